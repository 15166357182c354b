using BusinessDb.CompilerServices;
using Npgsql;

namespace BusinessDb.Values;

/// <summary>A type that Npgsql reads and writes as it is.</summary>
internal abstract class DriverMap<T>(SqlType type) : ScalarMap<T>
    where T : notnull
{
    protected SqlType Type { get; } = type;

    internal override bool IsMutable => ValueSemantics.IsMutable<T>();

    internal override NpgsqlParameter WriteNull(ColumnType column) => Type.Null();

    internal override bool Same(T left, T right) => ValueSemantics.Same(left, right);

    internal override bool SameWhenStored(T left, T right) => ValueSemantics.SameWhenStored(left, right);

    internal override T Copy(T value) => ValueSemantics.Copy(value);

    internal override string? WhyNotStorable(ColumnType column) => column switch
    {
        ColumnType.Numeric when typeof(T) == typeof(double) || typeof(T) == typeof(float) =>
            "the column is numeric, and each save would round it. Declare the type as decimal.",
        ColumnType.Double when typeof(T) == typeof(float) =>
            "the column is double precision, and each save would round it. Declare the type as double.",
        ColumnType.Int64 when typeof(T) == typeof(double) || typeof(T) == typeof(float) =>
            "the column is bigint, and a save could round it. Declare the type as long.",
        ColumnType.TimeTz when typeof(T) == typeof(DateTimeOffset) && Type.Kind is not ColumnType.TimeTz =>
            "the column is timetz, and each save would change its zone. Say [Column(TypeName = \"timetz\")].",
        ColumnType.Text or ColumnType.PaddedText when typeof(T) == typeof(byte[]) && Type.Name is "bytea" =>
            "the column is text, and each save would write it in hex. Declare the type as string.",
        _ => null,
    };
}

internal class StructMap<T>(SqlType type) : DriverMap<T>(type)
    where T : struct
{
    internal override bool CanForget => CalendarEnds.Concern<T>();

    internal override T Read(Cell cell) => cell.Get<T>();

    internal override bool MayHaveForgotten(T value) => CalendarEnds.AreIn(value);

    internal override ValueMap<T>? Recall(Cell cell, Layout layout) =>
        CalendarEnds.Concern<T>() ? CalendarEnds.Recall(this, cell, layout) : null;

    internal override NpgsqlParameter Write(T value, ColumnType column) => Type.Parameter(value);

    internal override Element<T>[] ReadElements(Cell cell, bool isMultirange) => isMultirange
        ? System.Array.ConvertAll(cell.Get<T[]>(), static value => new Element<T>(value))
        : System.Array.ConvertAll(cell.Get<T?[]>(), static value => value is { } some ? new Element<T>(some) : default);

    internal override NpgsqlParameter WriteElements(Element<T>[]? elements, ColumnType column, SqlType? multirange) =>
        WriteElementsAs(multirange ?? Type.ArrayType, elements);

    internal static NpgsqlParameter WriteElementsAs(SqlType type, Element<T>[]? elements) => elements switch
    {
        null => type.Null(),
        _ when System.Array.TrueForAll(elements, static element => element.HasValue) =>
            type.Parameter(System.Array.ConvertAll(elements, static element => element.Value)),
        _ => type.Parameter(System.Array.ConvertAll(elements, static e => e.HasValue ? e.Value : (T?)null)),
    };
}

internal class ClassMap<T>(SqlType type) : DriverMap<T>(type)
    where T : class
{
    internal override T Read(Cell cell) => cell.Get<T>();

    // Sent as text, a value read from a char(n) would keep its padding, and so not equal the column that it came from.
    internal override NpgsqlParameter Write(T value, ColumnType column) =>
        (column is ColumnType.PaddedText && Type.Name is "text" ? SqlType.PaddedText : Type).Parameter(Sendable(value));

    internal override Element<T>[] ReadElements(Cell cell, bool isMultirange) =>
        System.Array.ConvertAll(cell.Get<T?[]>(), static value => value is null ? default : new Element<T>(value));

    internal override NpgsqlParameter WriteElements(Element<T>[]? elements, ColumnType column, SqlType? multirange) =>
        elements is null
            ? Type.ArrayType.Null()
            : Type.ArrayType.Parameter(System.Array.ConvertAll(elements, static element => Sendable(element.Value)));

    private static T Sendable(T value) => value is string text && StorableText.WhyNot(text) is { } why
        ? throw new ValueException(why)
        : value;
}
