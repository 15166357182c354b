using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace BusinessDb.Values.Users;

/// <summary>Refuses half of a surrogate pair, for which the serializer would write U+FFFD without a word.</summary>
internal sealed class WholeTextConverter : JsonConverter<string>
{
    private static readonly ConditionalWeakTable<JsonSerializerOptions, JsonSerializerOptions> Watching = [];

    /// <summary>The same contract, with this converter for its strings.</summary>
    public static JsonTypeInfo<T> In<T>(JsonTypeInfo<T> contract) => (JsonTypeInfo<T>)Watching
        .GetValue(contract.Options, static usual =>
        {
            var options = new JsonSerializerOptions(usual) { Converters = { new WholeTextConverter() } };
            options.MakeReadOnly();
            return options;
        })
        .GetTypeInfo(typeof(T));

    public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.GetString();

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
        writer.WriteStringValue(Whole(value));

    public override void WriteAsPropertyName(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
        writer.WritePropertyName(Whole(options.DictionaryKeyPolicy?.ConvertName(value) ?? value));

    private static string Whole(string text) =>
        StorableText.HasHalfAPair(text) ? throw new ValueException(StorableText.HalfAPair) : text;
}
