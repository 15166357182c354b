using System.Text.Json;
using BusinessDb.Extensions.Web;
using BusinessDb.Values;

namespace BusinessDb;

/// <summary>Applies a client's edits, given as JSON, to an object.</summary>
public static class JsonEdits
{
    /// <summary>Sets the fields that a JSON object names, all or none. Names match as they do for the string indexer.</summary>
    /// <param name="target">The object.</param>
    /// <param name="json">A JSON object, such as <c>{ "name": "Ada" }</c>.</param>
    /// <param name="options">Its <c>Converters</c> are used for the types that they convert.</param>
    /// <exception cref="JsonException">A name is unknown, read-only or repeated, or a value does not fit its field.</exception>
    public static void ApplyJson(this BusinessObject target, JsonElement json, JsonSerializerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(target);
        if (json.ValueKind is not JsonValueKind.Object)
        {
            throw new JsonException($"The edits of a {target.Class.Name} must be a JSON object, not {json.ValueKind}.");
        }

        var edits = new OrderedDictionary<BusinessField, object?>();
        foreach (var property in json.EnumerateObject())
        {
            var (field, problem) = target.Class.Names.Find(NameOf(property, target), toSet: true);
            if (field is null || !edits.TryAdd(field, Read(property, field, options)))
            {
                throw Error(property, problem ?? $"\"{property.Name}\" names {field!.QualifiedName} a second time.");
            }
        }

        var before = target.CopyValues();
        try
        {
            foreach (var (field, value) in edits)
            {
                field.AssignBoxed(target, value);
            }
        }
        catch
        {
            // An OnXChanging refused a value.
            target.TakeValues(before);
            throw;
        }
    }

    private static string NameOf(JsonProperty property, BusinessObject target)
    {
        try
        {
            return property.Name;
        }
        catch (InvalidOperationException)
        {
            throw new JsonException($"A name in the edits of a {target.Class.Name} is not valid Unicode, so it names no field.");
        }
    }

    private static object? Read(JsonProperty property, BusinessField field, JsonSerializerOptions? options)
    {
        var subject = $"\"{property.Name}\" ({field.QualifiedName})";
        if (field.HasNonPublicSetter)
        {
            throw Error(property, $"{subject} is read-only in JSON, since its setter is not public.");
        }

        if (property.Value.ValueKind is JsonValueKind.Null)
        {
            return field.IsNullable ? null : throw Error(property, $"{subject} cannot be null.");
        }

        try
        {
            var value = JsonValues.Read(property.Value, field.ValueType, options, field.UserType);

            // What a save would refuse is bad input too, and better told now.
            field.ParameterOf(value);
            return value;
        }
        catch (Exception error) when (error is FieldMappingException or NotSupportedException)
        {
            throw Error(property, $"{subject} does not fit. {error.Message}");
        }
        catch (Exception error) when (error is JsonException || ValueException.IsMisfit(error))
        {
            // The cause is left out, since a parser's message may quote the value.
            throw Error(property, $"{subject} takes {TypeNames.Of(field.ValueType)}, and this value is none.");
        }
    }

    private static JsonException Error(JsonProperty property, string message) =>
        new(message, $"$.{property.Name}", lineNumber: null, bytePositionInLine: null);
}
