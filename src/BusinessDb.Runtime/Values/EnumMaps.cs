using System.Runtime.CompilerServices;
using BusinessDb.CompilerServices;
using Npgsql;

namespace BusinessDb.Values;

/// <summary>C# enums, as labels or as numbers. Neither way needs the enum to be registered with Npgsql.</summary>
internal static class EnumMaps
{
    public static ScalarMap<T> Labels<T>(string? sqlType, (T Value, string Label)[] labels)
        where T : struct, Enum
    {
        var labelOf = labels.DistinctBy(pair => pair.Value).ToDictionary(pair => pair.Value, pair => pair.Label);
        var valueOf = labels.DistinctBy(pair => pair.Label).ToDictionary(pair => pair.Label, pair => pair.Value);
        return new ConvertedMap<T, string>(
            sqlType is null ? UntypedLabels.Map : new ClassMap<string>(new SqlType(sqlType)),
            value => labelOf.TryGetValue(value, out var label)
                ? label
                : throw new ValueException($"the value is no member of {typeof(T).Name}. Set it to one that is."),
            // A char(n) column pads its labels.
            label => valueOf.TryGetValue(label, out var value) || valueOf.TryGetValue(label.TrimEnd(' '), out value)
                ? value
                : throw new ValueException(
                    $"its label is none of {typeof(T).Name}'s ({string.Join(", ", valueOf.Keys)}). " +
                    "Add a member to the enum, or give one a [PgName]."));
    }

    public static ScalarMap<T> Numbers<T>(SqlType type)
        where T : struct, Enum => Type.GetTypeCode(typeof(T)) switch
        {
            TypeCode.SByte => Numbers<T, sbyte>(new IntegerMap<sbyte>(type)),
            TypeCode.Byte => Numbers<T, byte>(new IntegerMap<byte>(type)),
            TypeCode.Int16 => Numbers<T, short>(new IntegerMap<short>(type)),
            TypeCode.UInt16 => Numbers<T, ushort>(new IntegerMap<ushort>(type)),
            TypeCode.Int32 => Numbers<T, int>(new IntegerMap<int>(type)),
            TypeCode.UInt32 => Numbers<T, uint>(new IntegerMap<uint>(type)),
            TypeCode.Int64 => Numbers<T, long>(new IntegerMap<long>(type)),
            _ => Numbers<T, ulong>(new IntegerMap<ulong>(type)),
        };

    private static ConvertedMap<T, TNumber> Numbers<T, TNumber>(ScalarMap<TNumber> number) =>
        new(number, Unsafe.BitCast<T, TNumber>, Unsafe.BitCast<TNumber, T>);
}

/// <summary>Labels for a column that may be an enum or text. They go as literals, and the server picks the type.</summary>
internal sealed class UntypedLabels() : ClassMap<string>(SqlType.Unknown)
{
    public static UntypedLabels Map { get; } = new();

    internal override NpgsqlParameter WriteElements(Element<string>[]? elements, ColumnType column, SqlType? multirange) =>
        elements is null ? Type.Null() : Type.Parameter($"{{{string.Join(',', elements.Select(Literal))}}}");

    private static string Literal(Element<string> element) =>
        element.HasValue ? $"\"{element.Value.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"" : "NULL";
}
