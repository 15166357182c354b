using System.Text.Json;
using System.Text.Json.Serialization;

namespace BusinessDb.AspNetCore.Json;

/// <summary>Keeps a body's JSON with the options that it came under, which say what its names mean.</summary>
internal sealed class BodyConverter<TBody>(Func<JsonElement, JsonSerializerOptions, TBody> make) : JsonConverter<TBody>
    where TBody : RequestBody
{
    public override TBody Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        make(JsonElement.ParseValue(ref reader), options);

    public override void Write(Utf8JsonWriter writer, TBody value, JsonSerializerOptions options) => value.Json.WriteTo(writer);
}
