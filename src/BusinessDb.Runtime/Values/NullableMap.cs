using BusinessDb.CompilerServices;
using BusinessDb.Values.Users;
using Npgsql;

namespace BusinessDb.Values;

/// <summary>
/// Adds NULL to a map. <typeparamref name="TNullable"/> is <c>T?</c>, which one generic class can only say for both
/// structs and classes by being told how to convert.
/// </summary>
internal sealed class NullableMap<T, TNullable>(ValueMap<T> inner, Func<T, TNullable> wrap, Func<TNullable, T> unwrap)
    : ScalarMap<TNullable>
{
    internal override bool IsNullable => true;

    internal override bool IsMutable => inner.IsMutable;

    internal override bool NeedsColumnType => inner.NeedsColumnType;

    internal override bool CanForget => inner.CanForget;

    internal override IUserType? UserType => inner.UserType;

    // Only a nullable scalar is offered as an array's element.
    private ScalarMap<T> Scalar => (ScalarMap<T>)inner;

    internal override TNullable Read(Cell cell) => cell.IsNull ? default! : wrap(inner.Read(cell));

    internal override bool MayHaveForgotten(TNullable value) =>
        value is null ? inner.CanReadAsNull : inner.MayHaveForgotten(unwrap(value));

    internal override ValueMap<TNullable>? Recall(Cell cell, Layout layout) =>
        !cell.IsNull && inner.Recall(cell, layout) is { } recalled ? new NullableMap<T, TNullable>(recalled, wrap, unwrap) : null;

    internal override ValueMap<TNullable>? AfterSending(TNullable value) =>
        value is not null && inner.AfterSending(unwrap(value)) is { } next
            ? new NullableMap<T, TNullable>(next, wrap, unwrap)
            : null;

    internal override NpgsqlParameter Write(TNullable value, ColumnType column) =>
        value is null ? inner.WriteNull(column) : inner.Write(unwrap(value), column);

    internal override NpgsqlParameter WriteNull(ColumnType column) => inner.WriteNull(column);

    internal override bool Same(TNullable left, TNullable right) =>
        left is null || right is null ? left is null && right is null : inner.Same(unwrap(left), unwrap(right));

    internal override bool SameWhenStored(TNullable left, TNullable right) =>
        left is null || right is null ? Same(left, right) : inner.SameWhenStored(unwrap(left), unwrap(right));

    internal override TNullable Copy(TNullable value) => value is null ? value : wrap(inner.Copy(unwrap(value)));

    internal override string? WhyNotStorable(ColumnType column) => inner.WhyNotStorable(column);

    internal override Element<TNullable>[] ReadElements(Cell cell, bool isMultirange) =>
        Scalar.ReadElements(cell, isMultirange).Convert(wrap);

    internal override NpgsqlParameter WriteElements(
        Element<TNullable>[]? elements, ColumnType column, SqlType? multirange) =>
        Scalar.WriteElements(elements?.Convert(unwrap), column, multirange);
}
