using System.Text.Json;
using BusinessDb.Values;

namespace BusinessDb.Extensions.Web;

/// <summary>
/// Reads a client's value for a field, and refuses what a save would: that is bad input too, and better told now.
/// </summary>
internal static class JsonFields
{
    /// <returns>Null if it fits. Otherwise the rest of a sentence about it, for the client and for the programmer.</returns>
    public static (string Reason, string Detail)? TryRead(
        JsonElement json, BusinessField field, JsonSerializerOptions? options, out object? value)
    {
        value = null;
        if (json.ValueKind is JsonValueKind.Null)
        {
            return field.IsNullable ? null : ("cannot be null.", "cannot be null.");
        }

        object? read = null;
        try
        {
            field.ParameterOf(read = JsonValues.Read(json, field.ValueType, options, field.UserType));
            value = read;
            return null;
        }
        catch (Exception error) when (error is FieldMappingException or NotSupportedException)
        {
            var why = read is string text ? StorableText.WhyNot(text)?.Split(',')[0] : null;
            return (why is null ? "cannot take this value." : $"cannot take this value: {why}.",
                $"does not fit. {error.Message}");
        }
        catch (NoOffsetException)
        {
            const string Why = "needs an offset, such as Z or +01:00.";
            return (Why, Why);
        }
        catch (Exception error) when (error is JsonException || ValueException.IsMisfit(error))
        {
            // The cause is left out, since a parser's message may quote the value.
            return ("cannot take this value.", $"takes {TypeNames.Of(field.ValueType)}, and this value is none.");
        }
    }
}
