using System.Numerics;
using BusinessDb.CompilerServices;
using Npgsql;

namespace BusinessDb.Values;

/// <summary>Any C# integer on any integer column. A value that does not fit is an error, never cut or rounded.</summary>
internal sealed class IntegerMap<T>(SqlType type) : ScalarMap<T>
    where T : struct, IBinaryInteger<T>
{
    internal override T Read(Cell cell) => cell.Type switch
    {
        // Some views cast xmin to integer, where the upper half of its range is negative.
        ColumnType.Int32 when typeof(T) == typeof(uint) && type.Kind is ColumnType.UInt32 =>
            T.CreateTruncating(cell.Get<int>()),
        ColumnType.Int32 => T.CreateChecked(cell.Get<int>()),
        ColumnType.Int64 => T.CreateChecked(cell.Get<long>()),
        ColumnType.Int16 => T.CreateChecked(cell.Get<short>()),
        ColumnType.UInt32 => T.CreateChecked(cell.Get<uint>()),
        ColumnType.UInt64 => T.CreateChecked(cell.Get<ulong>()),
        ColumnType.Numeric when typeof(T) != typeof(BigInteger) => Whole(WideNumerics.Read(cell)),
        _ => cell.Get<T>(),
    };

    internal override NpgsqlParameter Write(T value, ColumnType column) => type.Kind switch
    {
        ColumnType.Int32 => type.Parameter(int.CreateChecked(value)),
        ColumnType.Int16 => type.Parameter(short.CreateChecked(value)),
        ColumnType.UInt32 => type.Parameter(uint.CreateChecked(value)),
        ColumnType.UInt64 => type.Parameter(ulong.CreateChecked(value)),
        ColumnType.Numeric => type.Parameter(BigInteger.CreateChecked(value)),
        _ => type.Parameter(long.CreateChecked(value)),
    };

    internal override NpgsqlParameter WriteNull(ColumnType column) => type.Null();

    internal override bool Same(T left, T right) => left == right;

    internal override Element<T>[] ReadElements(Cell cell, bool isMultirange) => cell.Type switch
    {
        ColumnType.Int32 => ReadAs<int>(cell),
        ColumnType.Int64 => ReadAs<long>(cell),
        ColumnType.Int16 => ReadAs<short>(cell),
        ColumnType.UInt32 => ReadAs<uint>(cell),
        ColumnType.UInt64 => ReadAs<ulong>(cell),
        _ => ReadAs<BigInteger>(cell),
    };

    internal override NpgsqlParameter WriteElements(Element<T>[]? elements, ColumnType column, SqlType? multirange) =>
        type.Kind switch
        {
            ColumnType.Int32 => WriteAs<int>(elements),
            ColumnType.Int16 => WriteAs<short>(elements),
            ColumnType.UInt32 => WriteAs<uint>(elements),
            ColumnType.UInt64 => WriteAs<ulong>(elements),
            ColumnType.Numeric => WriteAs<BigInteger>(elements),
            _ => WriteAs<long>(elements),
        };

    private static T Whole(decimal value) => decimal.IsInteger(value)
        ? T.CreateChecked(value)
        : throw new ValueException("it is numeric and has a fraction. Declare the type as decimal.");

    private static Element<T>[] ReadAs<TStored>(Cell cell)
        where TStored : struct, IBinaryInteger<TStored> => System.Array.ConvertAll(
            cell.Get<TStored?[]>(),
            static value => value is { } some ? new Element<T>(T.CreateChecked(some)) : default);

    private NpgsqlParameter WriteAs<TStored>(Element<T>[]? elements)
        where TStored : struct, IBinaryInteger<TStored> =>
        StructMap<TStored>.WriteElementsAs(type.ArrayType, elements?.Convert(TStored.CreateChecked));
}
