using System.Buffers.Binary;
using System.Numerics;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Values;

/// <summary>A <see cref="decimal"/>, <see cref="double"/> or <see cref="float"/>, which may stand on a numeric.</summary>
internal sealed class FractionMap<T>(SqlType type) : StructMap<T>(type)
    where T : struct, INumber<T>
{
    // Learning the columns is also what checks the server's currency.
    internal override bool NeedsColumnType => Type.Kind is ColumnType.Money;

    internal override T Read(Cell cell) =>
        cell.Type is ColumnType.Numeric ? T.CreateChecked(WideNumerics.Read(cell)) : cell.Get<T>();

    internal override Element<T>[] ReadElements(Cell cell, bool isMultirange)
    {
        try
        {
            return base.ReadElements(cell, isMultirange);
        }
        catch (Exception error) when (WideNumerics.MayFitAllTheSame(cell, error))
        {
            return BinaryCells.ReadAll(cell, Layout.Array, static bytes => T.CreateChecked(WideNumerics.Parse(bytes)));
        }
    }
}

internal sealed class NumericRangeMap(SqlType type) : StructMap<NpgsqlRange<decimal>>(type)
{
    internal override NpgsqlRange<decimal> Read(Cell cell)
    {
        try
        {
            return base.Read(cell);
        }
        catch (Exception error) when (WideNumerics.MayFitAllTheSame(cell, error))
        {
            return BinaryCells.ReadAll(cell, Layout.Single, WideNumerics.ParseRange)[0].Value;
        }
    }

    internal override Element<NpgsqlRange<decimal>>[] ReadElements(Cell cell, bool isMultirange)
    {
        try
        {
            return base.ReadElements(cell, isMultirange);
        }
        catch (Exception error) when (WideNumerics.MayFitAllTheSame(cell, error))
        {
            return BinaryCells.ReadAll(cell, isMultirange ? Layout.Multirange : Layout.Array, WideNumerics.ParseRange);
        }
    }
}

/// <summary>
/// Reads a numeric from PostgreSQL's binary form. Npgsql refuses any with more than 28 digits after the point, though they
/// be zeros, as nearly all are in a <c>numeric(65,30)</c>. Here only zeros are dropped, and nothing is rounded.
/// </summary>
internal static class WideNumerics
{
    private const int Header = 8;
    private const int MaxScale = 28;

    // A group is four decimal digits, and the 29 of a decimal lie in at most this many.
    private const int MaxGroups = 8;

    [ThreadStatic]
    private static byte[]? _buffer;

    public static decimal Read(Cell cell)
    {
        if (cell.Reader is NpgsqlDataReader reader)
        {
            var buffer = _buffer ??= new byte[Header + (2 * MaxGroups) + 1];
            var bytes = buffer.AsSpan(0, (int)reader.GetBytes(cell.Ordinal, 0, buffer, 0, buffer.Length));
            if (bytes.Length >= Header && bytes.Length == Header + (2 * Int16(bytes, 0)))
            {
                return Parse(bytes);
            }
        }

        // It is too long, or an array or a range of numerics. Npgsql says which.
        return cell.Get<decimal>();
    }

    /// <summary>Whether Npgsql has accepted the column's type, and failed only at a number's digits.</summary>
    public static bool MayFitAllTheSame(Cell cell, Exception error) =>
        cell is { Type: ColumnType.Numeric, Reader: NpgsqlDataReader } && error is OverflowException or IndexOutOfRangeException;

    public static NpgsqlRange<decimal> ParseRange(ReadOnlySpan<byte> bytes) => BinaryCells.ParseRange(bytes, Parse);

    public static decimal Parse(ReadOnlySpan<byte> bytes)
    {
        var (groups, weight, sign) = (Int16(bytes, 0), Int16(bytes, 1), (ushort)Int16(bytes, 2));
        if (sign is not (0 or 0x4000))
        {
            throw new InvalidCastException("A decimal holds neither NaN nor infinity.");
        }

        UInt128 digits = groups <= MaxGroups ? 0u : throw new OverflowException();
        for (var i = 0; i < groups; i++)
        {
            digits = (digits * 10_000) + (ushort)Int16(bytes, 4 + i);
        }

        var wanted = Math.Clamp((int)Int16(bytes, 3), 0, MaxScale);
        var scale = groups == 0 ? wanted : 4 * (groups - 1 - weight);
        for (; scale > 0 && (scale > wanted || !Fits(digits)); scale--)
        {
            (digits, var dropped) = UInt128.DivRem(digits, 10);
            if (dropped != 0)
            {
                throw new OverflowException();
            }
        }

        for (; scale < wanted && Fits(digits * 10); scale++)
        {
            digits *= 10;
        }

        return scale >= 0 && Fits(digits)
            ? new((int)digits, (int)(digits >> 32), (int)(digits >> 64), isNegative: sign != 0, (byte)scale)
            : throw new OverflowException();

        static bool Fits(UInt128 digits) => digits >> 96 == 0;
    }

    private static short Int16(ReadOnlySpan<byte> bytes, int index) => BinaryPrimitives.ReadInt16BigEndian(bytes[(2 * index)..]);
}
