using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;
using BusinessDb.AspNetCore.Json;

namespace BusinessDb.AspNetCore;

/// <summary>Reads request bodies. It is public for the code that a <see cref="JsonSerializerContext"/> generates.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RequestBodyConverter : JsonConverterFactory
{
    /// <inheritdoc/>
    public override bool CanConvert(Type typeToConvert) => typeof(RequestBody).IsAssignableFrom(typeToConvert);

    /// <inheritdoc/>
    public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
        Blanks.Of<RequestBody>(typeToConvert)!.NewConverter();
}
