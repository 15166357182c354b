using BusinessDb.CompilerServices;
using Npgsql;

namespace BusinessDb.Values;

/// <summary>Sends a value as its column held it, unless it has been edited. In an array, that goes for each element.</summary>
/// <param name="stored">The map of the column's own form.</param>
/// <param name="read">What the column held.</param>
/// <param name="isUnedited">Whether what is about to be sent, the second, stands for what was read, the first.</param>
internal sealed class RecalledMap<T>(ValueMap<T> stored, Element<T>[] read, Func<T, T, bool> isUnedited) : RewritingMap<T>(stored)
{
    // An element is looked for among this many of those read, so that replacing a long array is not quadratic.
    private const int Candidates = 1000;

    /// <summary>Null if being read into the field and sent back changes nothing.</summary>
    public static RecalledMap<T>? Of(
        ValueMap<T> stored, Element<T>[] read, Func<T, T> roundTrip, Func<T, T, bool>? readAlike = null) =>
        System.Array.Exists(read, each => each.HasValue && !stored.Same(each.Value, roundTrip(each.Value)))
            ? new(stored, read, (was, sent) => stored.Same(roundTrip(was), sent) || readAlike?.Invoke(was, sent) is true)
            : null;

    internal override NpgsqlParameter Write(T value, ColumnType column) => Inner.Write(Restored([new(value)])[0].Value, column);

    internal override NpgsqlParameter WriteElements(Element<T>[]? elements, ColumnType column, SqlType? multirange) =>
        base.WriteElements(elements is null ? null : Restored(elements), column, multirange);

    private Element<T>[] Restored(Element<T>[] elements)
    {
        var left = new LinkedList<Element<T>>(read.Where(static each => each.HasValue));
        return System.Array.ConvertAll(elements, element =>
        {
            var tries = element.HasValue ? Candidates : 0;
            for (var node = left.First; node is not null && tries-- > 0; node = node.Next)
            {
                if (isUnedited(node.Value.Value, element.Value))
                {
                    left.Remove(node);
                    return node.Value;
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
