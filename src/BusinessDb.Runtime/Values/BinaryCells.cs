using System.Buffers.Binary;
using NpgsqlTypes;

namespace BusinessDb.Values;

/// <summary>Takes PostgreSQL's binary form of an array, a multirange or a range apart, for values that Npgsql misreads.</summary>
internal static class BinaryCells
{
    public static Element<T>[] ReadAll<T>(Cell cell, Layout layout, Func<ReadOnlySpan<byte>, T> parse)
    {
        var all = new byte[cell.Reader.GetBytes(cell.Ordinal, 0, null, 0, 0)];
        cell.Reader.GetBytes(cell.Ordinal, 0, all, 0, all.Length);
        if (layout is Layout.Single)
        {
            return [new(parse(all))];
        }

        // An array's count follows its dimensions, flags and element type, and is followed by its lower bound.
        var elements = new Element<T>[BinaryPrimitives.ReadInt32BigEndian(all.AsSpan(layout is Layout.Array ? 12 : 0))];
        ReadOnlySpan<byte> rest = all.AsSpan(layout is Layout.Array ? 20 : 4);
        for (var i = 0; i < elements.Length; i++)
        {
            elements[i] = Next(ref rest) is { IsEmpty: false } bytes ? new(parse(bytes)) : default;
        }

        return elements;
    }

    public static NpgsqlRange<T> ParseRange<T>(ReadOnlySpan<byte> bytes, Func<ReadOnlySpan<byte>, T> parse)
        where T : struct
    {
        var flags = bytes[0];
        if (Has(1))
        {
            return NpgsqlRange<T>.Empty;
        }

        bytes = bytes[1..];
        var lower = Has(8) ? default : parse(Next(ref bytes));
        var upper = Has(16) ? default : parse(Next(ref bytes));
        return new(lower, lowerBoundIsInclusive: Has(2), lowerBoundInfinite: Has(8), upper, Has(4), Has(16));

        bool Has(int flag) => (flags & flag) != 0;
    }

    /// <summary>Takes one value that follows its length. NULL is empty.</summary>
    private static ReadOnlySpan<byte> Next(scoped ref ReadOnlySpan<byte> rest)
    {
        var value = rest.Slice(4, Math.Max(BinaryPrimitives.ReadInt32BigEndian(rest), 0));
        rest = rest[(4 + value.Length)..];
        return value;
    }
}
