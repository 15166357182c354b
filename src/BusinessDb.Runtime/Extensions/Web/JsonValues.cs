using System.Globalization;
using System.Net;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;
using BusinessDb.Objects;
using BusinessDb.Values;
using BusinessDb.Values.Users;
using NpgsqlTypes;

namespace BusinessDb.Extensions.Web;

/// <summary>Reads a field's value in the form that System.Text.Json writes it, without reflection on its type.</summary>
internal static class JsonValues
{
    public static object? Read(JsonElement json, Type declared, JsonSerializerOptions? options, IUserType? user = null)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (json.ValueKind is JsonValueKind.Null)
        {
            return type.IsValueType && type == declared ? throw new JsonException() : null;
        }

        if (user?.Type == type)
        {
            return UserJson.Read(json, user, options);
        }

        if (options?.Converters.Any(converter => converter.CanConvert(type)) is true)
        {
            return InRange(json, json.Deserialize(options.GetTypeInfo(type)));
        }

        if (json.ValueKind is JsonValueKind.String
            && !type.IsEnum && Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.Decimal
            && options?.NumberHandling.HasFlag(JsonNumberHandling.AllowReadingFromString) is true
            && json.GetString() is [>= '0' and <= '9', ..] or ['-', >= '0' and <= '9', ..])
        {
            json = JsonElement.Parse(json.GetString()!);
        }

        if (PlainJson.Default.GetTypeInfo(type) is { } plain)
        {
            // In both cases this machine's zone has come into it, which must not count.
            return InRange(json, json.Deserialize(plain)) switch
            {
                DateTime { Kind: DateTimeKind.Local } => json.GetDateTimeOffset().UtcDateTime,
                DateTimeOffset when json.GetDateTime().Kind is DateTimeKind.Unspecified => throw new NoOffsetException(),
                var value => value,
            };
        }

        return type.IsArray ? ReadArray(json, type, options, user)
            : type.IsEnum ? ReadEnum(json, type)
            : type == typeof(BigInteger) ? BigInteger.Parse(json.GetRawText(), CultureInfo.InvariantCulture)
            : type == typeof(IPAddress) ? IPAddress.Parse(json.GetString()!)
            : type == typeof(IPNetwork) ? IPNetwork.Parse(json.GetString()!)
            : type == typeof(NpgsqlInet) ? new NpgsqlInet(json.GetString()!)
            : type == typeof(NpgsqlPoint) ? new NpgsqlPoint(Coordinate(json, "X"), Coordinate(json, "Y"))
            : type == typeof(NpgsqlInterval) ? new NpgsqlInterval(
                Member(json, "Months").GetInt32(), Member(json, "Days").GetInt32(), Member(json, "Time").GetInt64())
            : type == typeof(NpgsqlRange<int>) ? ReadRange<int>(json)
            : type == typeof(NpgsqlRange<long>) ? ReadRange<long>(json)
            : type == typeof(NpgsqlRange<decimal>) ? ReadRange<decimal>(json)
            : type == typeof(NpgsqlRange<DateOnly>) ? ReadRange<DateOnly>(json)
            : type == typeof(NpgsqlRange<DateTime>) ? ReadRange<DateTime>(json)
            : type == typeof(NpgsqlRange<DateTimeOffset>) ? ReadRange<DateTimeOffset>(json)
            : throw new NotSupportedException(
                $"{TypeNames.Of(type)} has no standard JSON form. Pass ApplyJson options that have a converter for it.");
    }

    // A number that is too large is parsed as infinity. Who means that writes "Infinity".
    private static object? InRange(JsonElement json, object? value) =>
        value is float.PositiveInfinity or float.NegativeInfinity or double.PositiveInfinity or double.NegativeInfinity
        && json.GetRawText().Any(char.IsAsciiDigit)
            ? throw new JsonException()
            : value;

    private static double Coordinate(JsonElement json, string name) => (double)Read(Member(json, name), typeof(double), null)!;

    private static Array ReadArray(JsonElement json, Type type, JsonSerializerOptions? options, IUserType? user)
    {
        var array = Array.CreateInstanceFromArrayType(type, json.GetArrayLength());
        foreach (var (index, item) in json.EnumerateArray().Index())
        {
            array.SetValue(Read(item, type.GetElementType()!, options, user), index);
        }

        return array;
    }

    private static object ReadEnum(JsonElement json, Type type)
    {
        if (json.ValueKind is JsonValueKind.String)
        {
            var text = json.GetString()!;
            var names = Enum.GetNames(type);
            return Enum.Parse(type, names.Contains(text) ? text : names.Single(name => FieldNames.Resemble(name, text)));
        }

        var value = Enum.Parse(type, json.ValueKind is JsonValueKind.Number ? json.GetRawText() : throw new JsonException());
        return Enum.IsDefined(type, value) || type.IsDefined(typeof(FlagsAttribute), inherit: false)
            ? value
            : throw new JsonException();
    }

    private static NpgsqlRange<T> ReadRange<T>(JsonElement json)
        where T : struct
    {
        if (Member(json, "IsEmpty") is { ValueKind: JsonValueKind.True })
        {
            return NpgsqlRange<T>.Empty;
        }

        var (lower, upper) = (Bound("Lower"), Bound("Upper"));
        return new(lower.Value, lower.IsInclusive, lower.IsInfinite, upper.Value, upper.IsInclusive, upper.IsInfinite);

        (T Value, bool IsInclusive, bool IsInfinite) Bound(string side) =>
            Member(json, $"{side}BoundInfinite") is { ValueKind: JsonValueKind.True }
                ? (default, false, true)
                : ((T)Read(Member(json, $"{side}Bound"), typeof(T), null)!,
                    Member(json, $"{side}BoundIsInclusive").GetBoolean(),
                    false);
    }

    /// <summary>A member in any letter case. A missing one is undefined, and fails when it is read.</summary>
    private static JsonElement Member(JsonElement json, string name) =>
        json.EnumerateObject().FirstOrDefault(member => FieldNames.Resemble(member.Name, name)).Value;
}

/// <summary>A time that names no offset was given for an instant.</summary>
internal sealed class NoOffsetException : JsonException;

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata, NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
[JsonSerializable(typeof(bool))]
[JsonSerializable(typeof(sbyte))]
[JsonSerializable(typeof(byte))]
[JsonSerializable(typeof(short))]
[JsonSerializable(typeof(ushort))]
[JsonSerializable(typeof(int))]
[JsonSerializable(typeof(uint))]
[JsonSerializable(typeof(long))]
[JsonSerializable(typeof(ulong))]
[JsonSerializable(typeof(float))]
[JsonSerializable(typeof(double))]
[JsonSerializable(typeof(decimal))]
[JsonSerializable(typeof(char))]
[JsonSerializable(typeof(string))]
[JsonSerializable(typeof(Guid))]
[JsonSerializable(typeof(byte[]))]
[JsonSerializable(typeof(DateOnly))]
[JsonSerializable(typeof(TimeOnly))]
[JsonSerializable(typeof(DateTime))]
[JsonSerializable(typeof(DateTimeOffset))]
[JsonSerializable(typeof(TimeSpan))]
internal sealed partial class PlainJson : JsonSerializerContext;
