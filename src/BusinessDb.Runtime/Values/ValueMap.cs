using System.ComponentModel;
using System.Numerics;
using BusinessDb.Values;
using NpgsqlTypes;

namespace BusinessDb.CompilerServices;

/// <summary>Builds value maps. For generated code, which names the PostgreSQL type to send.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ValueMap
{
    /// <summary>The map of a value type. Only a <see cref="DateTime"/> and its range may lack a type name.</summary>
    public static ScalarMap<T> Struct<T>(string? sqlType)
        where T : struct
    {
        var type = sqlType is null ? SqlType.Unknown : new SqlType(sqlType);

        // The compiler drops the branches of other types, so a trimmed program holds only the maps that it uses.
        object map =
            typeof(T) == typeof(sbyte) ? new IntegerMap<sbyte>(type) :
            typeof(T) == typeof(byte) ? new IntegerMap<byte>(type) :
            typeof(T) == typeof(short) ? new IntegerMap<short>(type) :
            typeof(T) == typeof(ushort) ? new IntegerMap<ushort>(type) :
            typeof(T) == typeof(int) ? new IntegerMap<int>(type) :
            typeof(T) == typeof(uint) ? new IntegerMap<uint>(type) :
            typeof(T) == typeof(long) ? new IntegerMap<long>(type) :
            typeof(T) == typeof(ulong) ? new IntegerMap<ulong>(type) :
            typeof(T) == typeof(BigInteger) ? new IntegerMap<BigInteger>(type) :
            typeof(T) == typeof(decimal) ? new FractionMap<decimal>(type) :
            typeof(T) == typeof(double) ? new FractionMap<double>(type) :
            typeof(T) == typeof(float) ? new FractionMap<float>(type) :
            typeof(T) == typeof(NpgsqlRange<decimal>) ? new NumericRangeMap(type) :
            typeof(T) == typeof(TimeSpan) ? new TimeSpanMap(type) :
            typeof(T) == typeof(char) ? Characters(type) :
            typeof(T) == typeof(DateTime) ? DateTimeMaps.Plain(type) :
            typeof(T) == typeof(NpgsqlRange<DateTime>) ? DateTimeMaps.Range(type) :
            typeof(T) == typeof(DateTimeOffset) ? DateTimeMaps.Instant(type) :
            typeof(T) == typeof(NpgsqlRange<DateTimeOffset>) ? DateTimeMaps.InstantRange(type) :
            new StructMap<T>(type);
        return (ScalarMap<T>)map;
    }

    /// <summary>The map of a reference type.</summary>
    public static ScalarMap<T> Class<T>(string sqlType)
        where T : class => new ClassMap<T>(new SqlType(sqlType));

    /// <summary>The map of an enum that is stored as a PostgreSQL enum or as text.</summary>
    public static ScalarMap<T> Labels<T>(string? sqlType, params (T Value, string Label)[] labels)
        where T : struct, Enum => EnumMaps.Labels(sqlType, labels);

    /// <summary>The map of an enum that is stored as an integer.</summary>
    public static ScalarMap<T> Numbers<T>(string sqlType)
        where T : struct, Enum => EnumMaps.Numbers<T>(new SqlType(sqlType));

    /// <summary>Lets a value type be NULL.</summary>
    public static ScalarMap<T?> NullableStruct<T>(ScalarMap<T> map)
        where T : struct =>
        new NullableMap<T, T?>(map, static value => value, static value => value.GetValueOrDefault());

    /// <summary>Lets a reference type be NULL.</summary>
    public static ScalarMap<T?> NullableClass<T>(ScalarMap<T> map)
        where T : class => new NullableMap<T, T?>(map, static value => value, static value => value!);

    /// <summary>Lets an array be NULL.</summary>
    public static ValueMap<T[]?> NullableArray<T>(ValueMap<T[]> map) =>
        new NullableMap<T[], T[]?>(map, static value => value, static value => value!);

    // Npgsql would read the first character of a longer string, and a save would then cut the string short.
    private static ConvertedMap<char, string> Characters(SqlType type) => new(
        new ClassMap<string>(type),
        static character => character.ToString(),
        static text => text is [var only]
            ? only
            : throw new ValueException("it does not hold exactly one character. Declare the type as string."));
}
