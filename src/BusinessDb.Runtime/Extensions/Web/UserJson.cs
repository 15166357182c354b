using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using BusinessDb.Objects;
using BusinessDb.Values.Users;

namespace BusinessDb.Extensions.Web;

/// <summary>
/// The form of a user's type in an object's JSON. That is its column form, unless it has a JSON converter of its own; a JSON
/// column shows as the serializer's options say.
/// </summary>
internal static class UserJson
{
    private static readonly ConditionalWeakTable<JsonSerializerOptions, JsonSerializerOptions[]> Strict = [];

    public static void Write(Utf8JsonWriter writer, object? value, IUserType? user, JsonSerializerOptions options)
    {
        if (value is null || user?.IsUnset(value) is true)
        {
            writer.WriteNullValue();
        }
        else if (value is Array values and not byte[] && user?.Type.IsInstanceOfType(value) is not true)
        {
            writer.WriteStartArray();
            foreach (var each in values)
            {
                Write(writer, each, user, options);
            }

            writer.WriteEndArray();
        }
        else if (user is null)
        {
            var type = value.GetType();
            JsonSerializer.Serialize(
                writer, value, Contract(type, options) ?? PlainJson.Default.GetTypeInfo(type) ?? options.GetTypeInfo(type));
        }
        else if ((OwnContract(user, options) ?? user.Json) is { } own)
        {
            JsonSerializer.Serialize(writer, value, own);
        }
        else
        {
            Write(writer, user.ToColumn(value), user.Inner, options);
        }
    }

    /// <summary>Takes whatever <see cref="Write"/> or a serializer that knows nothing of us has shown.</summary>
    public static object? Read(JsonElement json, IUserType user, JsonSerializerOptions? options)
    {
        try
        {
            if (user.Json is { } stored)
            {
                return ReadDocument(json, stored, options);
            }

            if (OwnContract(user, options) is { } own)
            {
                return json.Deserialize(own) ?? throw new JsonException();
            }

            if (json.ValueKind is JsonValueKind.Object && ReadMembers(json, user, options) is { } whole)
            {
                return whole;
            }

            return ReadColumnForm(json, user, options);
        }
        catch (Exception error) when (error is not (JsonException or NotSupportedException or OutOfMemoryException))
        {
            // A constructor or a JSON converter of the user's may refuse a value with any exception.
            throw new JsonException();
        }
    }

    private static object ReadColumnForm(JsonElement json, IUserType user, JsonSerializerOptions? options) =>
        user.FromColumn(JsonValues.Read(json, user.ColumnType, options, user.Inner) ?? throw new JsonException());

    // A serializer context cannot see the converter that we put on a property, and shows the type's members.
    private static object? ReadMembers(JsonElement json, IUserType user, JsonSerializerOptions? options)
    {
        if (user.Kind is UserKind.Wrapper && json.GetPropertyCount() == 1
            && json.EnumerateObject().First() is var only && FieldNames.Resemble(only.Name, "Value"))
        {
            return ReadColumnForm(only.Value, user, options);
        }

        // Where the members do not make the value, as with {} for an Instant, a default would be stored in its place.
        return json.GetPropertyCount() > 0
            && Contract(user.Type, options) is { Kind: JsonTypeInfoKind.Object } contract
            && json.Deserialize(contract) is { } value
            && JsonElement.DeepEquals(json, JsonSerializer.SerializeToElement(value, contract))
                ? value
                : null;
    }

    // A member that no setting knows is refused: were it passed over, its default would be stored.
    private static object? ReadDocument(JsonElement json, JsonTypeInfo stored, JsonSerializerOptions? options)
    {
        JsonSerializerOptions[] candidates =
        [
            .. options is not null && Contract(stored.Type, options) is not null ? StrictForms(options)[..1] : [],
            .. StrictForms(stored.Options),
        ];
        for (var i = 0; ; i++)
        {
            try
            {
                return json.Deserialize(candidates[i].GetTypeInfo(stored.Type));
            }
            catch (JsonException) when (i < candidates.Length - 1)
            {
                // It may have been written under the next settings.
            }
        }
    }

    private static JsonSerializerOptions[] StrictForms(JsonSerializerOptions given) => Strict.GetValue(given, static options =>
    [
        .. new[] { options.PropertyNamingPolicy, null }.Distinct().Select(naming => new JsonSerializerOptions(options)
        {
            PropertyNamingPolicy = naming,
            PropertyNameCaseInsensitive = true,
            AllowOutOfOrderMetadataProperties = true,
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
            RespectNullableAnnotations = true,
            TypeInfoResolver = options.TypeInfoResolver!.WithAddedModifier(RequireWhatWouldBeNull),
        }),
    ]);

    // The serializer's own switch would also require what may be null, which a writer may leave out.
    private static void RequireWhatWouldBeNull(JsonTypeInfo contract)
    {
        foreach (var property in contract.Properties.Where(static each => each.Set is not null && !each.IsExtensionData))
        {
            property.IsRequired |= property.AssociatedParameter is
            { IsNullable: false, HasDefaultValue: false, IsMemberInitializer: false, ParameterType.IsValueType: false };
        }
    }

    private static JsonTypeInfo? OwnContract(IUserType user, JsonSerializerOptions? options) =>
        options?.Converters.FirstOrDefault(converter => converter.CanConvert(user.Type)) switch
        {
            UserTypeJsonConverter => null,
            null when !user.Type.IsDefined(typeof(JsonConverterAttribute), inherit: false) => null,
            _ => Contract(user.Type, options),
        };

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "Trimming switches reflection off.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Trimming switches reflection off.")]
    private static JsonTypeInfo? Contract(Type type, JsonSerializerOptions? options)
    {
        if (JsonSerializer.IsReflectionEnabledByDefault)
        {
            options ??= JsonSerializerOptions.Web;
            options.MakeReadOnly(populateMissingResolver: true);
        }

        return options?.TypeInfoResolver is not null && options.TryGetTypeInfo(type, out var contract) ? contract : null;
    }
}
