using BusinessDb.CompilerServices;
using BusinessDb.Values.Users;
using Npgsql;

namespace BusinessDb.Values;

/// <summary>A one-dimensional array, or a multirange, of any scalar.</summary>
internal sealed class ArrayMap<T>(ScalarMap<T> element, SqlType? multirange) : ValueMap<T[]>
{
    internal override bool IsMutable => true;

    internal override bool NeedsColumnType => element.NeedsColumnType;

    internal override bool CanForget => element.CanForget;

    internal override IUserType? UserType => element.UserType;

    internal override T[] Read(Cell cell) => Array.ConvertAll(
        element.ReadElements(cell, multirange is not null),
        item => item.HasValue || element.IsNullable ? item.Value : throw NullElement());

    internal override bool MayHaveForgotten(T[] value) => Array.Exists(value, element.MayHaveForgotten);

    internal override ValueMap<T[]>? Recall(Cell cell, Layout layout) =>
        element.Recall(cell, multirange is null ? Layout.Array : Layout.Multirange) is ScalarMap<T> recalled
            ? new ArrayMap<T>(recalled, multirange)
            : null;

    internal override NpgsqlParameter Write(T[] value, ColumnType column) => element.WriteElements(
        Array.ConvertAll(
            value, item => item is not null ? new Element<T>(item) : element.IsNullable ? default : throw NullElement()),
        column,
        multirange);

    internal override NpgsqlParameter WriteNull(ColumnType column) => element.WriteElements(null, column, multirange);

    internal override bool Same(T[] left, T[] right) => Pairwise(left, right, element.Same);

    internal override bool SameWhenStored(T[] left, T[] right) => Pairwise(left, right, element.SameWhenStored);

    internal override T[] Copy(T[] value) =>
        element.IsMutable ? Array.ConvertAll(value, item => item is null ? item : element.Copy(item)) : [.. value];

    internal override string? WhyNotStorable(ColumnType column) => element.WhyNotStorable(column);

    private static bool Pairwise(T[] left, T[] right, Func<T, T, bool> same)
    {
        if (left.Length != right.Length)
        {
            return false;
        }

        for (var i = 0; i < left.Length; i++)
        {
            if (!same(left[i], right[i]))
            {
                return false;
            }
        }

        return true;
    }

    private static ValueException NullElement() =>
        new($"the array holds a NULL. Declare the type as {TypeNames.Of(typeof(T))}?[], or remove the NULL.");
}
