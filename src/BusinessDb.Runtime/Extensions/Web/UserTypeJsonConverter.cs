using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;
using BusinessDb.CompilerServices;
using BusinessDb.Extensions.Web;
using BusinessDb.Values;
using BusinessDb.Values.Users;

namespace BusinessDb;

/// <summary>
/// Shows wrappers and converted types in their column form: a <c>CustomerId</c> as its number. An object's fields do that by
/// themselves under reflection. List this among the converters of a <see cref="JsonSerializerContext"/>, which cannot see
/// generated code, or of any options that should treat plain rows alike.
/// </summary>
public class UserTypeJsonConverter : JsonConverter<object>
{
    private readonly Func<BusinessField>? _field;

    /// <summary>Converts the wrappers that fields and SQL methods use, and the types of an assembly's converters.</summary>
    public UserTypeJsonConverter()
    {
    }

    /// <summary>Converts one field. For generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected UserTypeJsonConverter(Func<BusinessField> field) => _field = field;

    /// <inheritdoc/>
    public sealed override bool CanConvert(Type typeToConvert) => _field is not null
        || (WithoutNull(typeToConvert) is var type && UserTypes.Knows(type)
            && !type.IsDefined(typeof(JsonConverterAttribute), inherit: false));

    /// <inheritdoc/>
    public sealed override object? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonValues.Read(JsonElement.ParseValue(ref reader), typeToConvert, options, UserOf(typeToConvert));

    /// <inheritdoc/>
    public sealed override void Write(Utf8JsonWriter writer, object value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(options);
        try
        {
            UserJson.Write(writer, value, UserOf(value.GetType()), options);
        }
        catch (ValueException error)
        {
            throw new JsonException($"{_field?.Invoke().QualifiedName ?? "A value"} cannot be written: {error.Message}");
        }
    }

    private static Type WithoutNull(Type type) => Nullable.GetUnderlyingType(type) ?? type;

    private IUserType? UserOf(Type type) => _field is null ? UserTypes.Find(WithoutNull(type)) : _field().UserType;
}
