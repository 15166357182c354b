using BusinessDb.CompilerServices;
using Npgsql;

namespace BusinessDb.Values;

/// <summary>A type that travels as another.</summary>
internal sealed class ConvertedMap<T, TStored>(ScalarMap<TStored> stored, Func<T, TStored> store, Func<TStored, T> load)
    : ScalarMap<T>
{
    internal override bool CanForget => stored.CanForget;

    internal override T Read(Cell cell) => load(stored.Read(cell));

    internal override bool MayHaveForgotten(T value) => stored.MayHaveForgotten(store(value));

    internal override ValueMap<T>? Recall(Cell cell, Layout layout) =>
        stored.Recall(cell, layout) is ScalarMap<TStored> recalled ? new ConvertedMap<T, TStored>(recalled, store, load) : null;

    internal override NpgsqlParameter Write(T value, ColumnType column) => stored.Write(store(value), column);

    internal override NpgsqlParameter WriteNull(ColumnType column) => stored.WriteNull(column);

    internal override bool Same(T left, T right) => ValueSemantics.Same(left, right);

    internal override bool SameWhenStored(T left, T right) => ValueSemantics.SameWhenStored(left, right);

    internal override string? WhyNotStorable(ColumnType column) => stored.WhyNotStorable(column);

    internal override Element<T>[] ReadElements(Cell cell, bool isMultirange) =>
        stored.ReadElements(cell, isMultirange).Convert(load);

    internal override NpgsqlParameter WriteElements(Element<T>[]? elements, ColumnType column, SqlType? multirange) =>
        stored.WriteElements(elements?.Convert(store), column, multirange);
}

internal static class Elements
{
    public static Element<TTo>[] Convert<TFrom, TTo>(this Element<TFrom>[] elements, Func<TFrom, TTo> convert) =>
        Array.ConvertAll(elements, element => element.HasValue ? new Element<TTo>(convert(element.Value)) : default);
}
