using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace BusinessDb.Values.Users;

/// <summary>The settings with which a column's JSON is read and written.</summary>
internal static class JsonText
{
    public const string NeedsReflection = "Name a JsonSerializerContext, as in [JsonColumn(typeof(MyJsonContext))].";

    private const int MaxDepth = 1000;

    private static JsonSerializerOptions? _byReflection;

    public static bool IsTree(Type type) => type == typeof(JsonElement) || type.IsAssignableTo(typeof(JsonNode));

    public static JsonElement Parse(string json) => JsonElement.Parse(json, new() { MaxDepth = MaxDepth });

    public static string Write(Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            write(writer);
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    /// <summary>The JSON with its members as <c>jsonb</c> will give them back: the shortest name first.</summary>
    public static string InBinaryOrder(string json) => Write(writer => WriteInBinaryOrder(writer, Parse(json)));

    [RequiresUnreferencedCode(NeedsReflection)]
    [RequiresDynamicCode(NeedsReflection)]
    public static JsonTypeInfo<T> Contract<T>() => Contract<T>(_byReflection ??= ForColumns(new()
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver().WithAddedModifier(static contract => RefuseIfOpaque(
            contract, hasState: contract.Type.GetFields(BindingFlags.Instance | BindingFlags.NonPublic).Length > 0)),
        PropertyNameCaseInsensitive = true,

        // A tuple or a struct may keep its all in fields, and would be stored as {}.
        IncludeFields = true,
    }));

    public static JsonTypeInfo<T> Contract<T>(JsonSerializerContext? context) => Contract<T>(
        ForColumns(context?.Options ?? new() { TypeInfoResolver = JsonTrees.Default, MaxDepth = MaxDepth }));

    private static JsonTypeInfo<T> Contract<T>(JsonSerializerOptions options) => options.TryGetTypeInfo(typeof(T), out var info)
        ? (JsonTypeInfo<T>)info
        : throw new ValueException(
            $"its JsonSerializerContext does not know the type. Add [JsonSerializable(typeof({TypeNames.Of(typeof(T))}))].");

    private static JsonSerializerOptions ForColumns(JsonSerializerOptions settings)
    {
        var options = new JsonSerializerOptions(settings)
        {
            // jsonb moves a "$type" behind the shorter names.
            AllowOutOfOrderMetadataProperties = true,
            Encoder = settings.Encoder ?? JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            TypeInfoResolver = settings.TypeInfoResolver!.WithAddedModifier(
                static contract => RefuseIfOpaque(contract, hasState: contract.Type.IsValueType))
                .WithAddedModifier(RefuseSubclasses),
        };
        options.MakeReadOnly();
        return options;
    }

    // Each value of such a type would be {}, which reads back without complaint and hides every edit.
    private static void RefuseIfOpaque(JsonTypeInfo contract, bool hasState)
    {
        if (hasState && contract is { Kind: JsonTypeInfoKind.Object, Properties.Count: 0, PolymorphismOptions: null }
            && Nullable.GetUnderlyingType(contract.Type) is null)
        {
            throw new ValueException(
                $"{TypeNames.Of(contract.Type)} shows none of its state to the JSON serializer. Give it a JsonConverter, " +
                "through a JsonSerializerContext if the type is not yours.");
        }
    }

    // The serializer would write the declared type's members alone.
    private static void RefuseSubclasses(JsonTypeInfo contract)
    {
        if (contract is { Kind: JsonTypeInfoKind.Object, Type.IsSealed: false, PolymorphismOptions: null })
        {
            contract.OnSerializing += value =>
            {
                if (value.GetType() != contract.Type)
                {
                    var (declared, actual) = (TypeNames.Of(contract.Type), TypeNames.Of(value.GetType()));
                    throw new ValueException(
                        $"it holds a {actual}, which would be stored as a mere {declared}. Give {declared} a " +
                        $"[JsonDerivedType(typeof({actual}), \"{actual}\")].");
                }
            };
        }
    }

    private static void WriteInBinaryOrder(Utf8JsonWriter writer, JsonElement json)
    {
        if (json.ValueKind is JsonValueKind.Object)
        {
            writer.WriteStartObject();
            var members = json.EnumerateObject().OrderBy(static member => Encoding.UTF8.GetByteCount(member.Name));
            foreach (var member in members.ThenBy(static member => member.Name, StringComparer.Ordinal))
            {
                writer.WritePropertyName(member.Name);
                WriteInBinaryOrder(writer, member.Value);
            }

            writer.WriteEndObject();
        }
        else if (json.ValueKind is JsonValueKind.Array)
        {
            writer.WriteStartArray();
            foreach (var element in json.EnumerateArray())
            {
                WriteInBinaryOrder(writer, element);
            }

            writer.WriteEndArray();
        }
        else
        {
            json.WriteTo(writer);
        }
    }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(JsonElement))]
[JsonSerializable(typeof(JsonNode))]
[JsonSerializable(typeof(JsonObject))]
[JsonSerializable(typeof(JsonArray))]
internal sealed partial class JsonTrees : JsonSerializerContext;
