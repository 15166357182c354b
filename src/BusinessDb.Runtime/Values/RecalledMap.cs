using BusinessDb.CompilerServices;
using Npgsql;

namespace BusinessDb.Values;

/// <summary>Sends a value as its column held it, unless it has been edited. In an array, that goes for each element.</summary>
/// <param name="stored">The map of the column's own form.</param>
/// <param name="read">What the column held.</param>
/// <param name="roundTrip">What that becomes when it is read into the field and sent back.</param>
internal sealed class RecalledMap<T>(ValueMap<T> stored, Element<T>[] read, Func<T, T> roundTrip) : RewritingMap<T>(stored)
{
    /// <summary>Null if the round trip changes nothing.</summary>
    public static RecalledMap<T>? Of(ValueMap<T> stored, Element<T>[] read, Func<T, T> roundTrip)
    {
        foreach (var (value, hasValue) in read)
        {
            if (hasValue && !stored.Same(value, roundTrip(value)))
            {
                return new(stored, read, roundTrip);
            }
        }

        return null;
    }

    internal override NpgsqlParameter Write(T value, ColumnType column) => Inner.Write(Restored([new(value)])[0].Value, column);

    internal override NpgsqlParameter WriteElements(Element<T>[]? elements, ColumnType column, SqlType? multirange) =>
        base.WriteElements(elements is null ? null : Restored(elements), column, multirange);

    private Element<T>[] Restored(Element<T>[] elements)
    {
        var unclaimed = read.Where(static each => each.HasValue).Select(each => (Read: each, Sent: roundTrip(each.Value)));
        var left = new LinkedList<(Element<T> Read, T Sent)>(unclaimed);
        return System.Array.ConvertAll(elements, element =>
        {
            for (var node = left.First; element.HasValue && node is not null; node = node.Next)
            {
                if (Inner.Same(node.Value.Sent, element.Value))
                {
                    left.Remove(node);
                    return node.Value.Read;
                }
            }

            return element;
        });
    }
}

/// <summary>A map that is another in all but what it sends.</summary>
internal abstract class RewritingMap<T>(ValueMap<T> inner) : ScalarMap<T>
{
    protected ValueMap<T> Inner => inner;

    internal sealed override T Read(Cell cell) => inner.Read(cell);

    internal sealed override bool Same(T left, T right) => inner.Same(left, right);

    internal override NpgsqlParameter WriteNull(ColumnType column) => inner.WriteNull(column);

    internal sealed override Element<T>[] ReadElements(Cell cell, bool isMultirange) =>
        ((ScalarMap<T>)inner).ReadElements(cell, isMultirange);

    internal override NpgsqlParameter WriteElements(Element<T>[]? elements, ColumnType column, SqlType? multirange) =>
        ((ScalarMap<T>)inner).WriteElements(elements, column, multirange);
}
