using BusinessDb.CompilerServices;

namespace BusinessDb.Values.Users;

/// <summary>A type that holds nothing but its <c>Value</c>.</summary>
internal sealed class WrapperMap<T, TColumn>(
    ValueMap<TColumn> stored, Func<T, TColumn> unwrap, Func<TColumn, T> wrap, bool hasSetter) : UserMap<T, TColumn>(stored)
{
    // A constructor may trim a text or round an amount. An id is spared the second look, and so is as fast as its number.
    private static bool MayBeTidied => typeof(TColumn) == typeof(string) || typeof(TColumn) == typeof(decimal);

    public override UserKind Kind => UserKind.Wrapper;

    internal override bool IsMutable => hasSetter || Stored.IsMutable;

    internal override bool CanForget => MayBeTidied || Stored.CanForget;

    protected override TColumn ToColumn(T value) => typeof(T).IsValueType || value!.GetType() == typeof(T)
        ? unwrap(value)
        : throw new ValueException(
            $"it is a {TypeNames.Of(value.GetType())}, and would come back as a {TypeNames.Of(typeof(T))}. Give it a converter.");

    protected override T FromColumn(TColumn column) => wrap(column);

    protected override UserMap<T, TColumn> Over(ValueMap<TColumn> other) =>
        new WrapperMap<T, TColumn>(other, unwrap, wrap, hasSetter);

    protected override string Explain(Exception error, bool isReading) =>
        $"{(isReading ? "the constructor" : "the Value")} of {TypeNames.Of(typeof(T))} threw {error.GetType().Name}. " +
        "Correct the value, or let the type accept it.";
}

internal sealed class ConverterMap<T, TColumn, TConverter>(ValueMap<TColumn> stored) : UserMap<T, TColumn>(stored)
    where TConverter : IColumnConverter<T, TColumn>
{
    public override UserKind Kind => UserKind.Converter;

    protected override TColumn ToColumn(T value) => TConverter.ToColumn(value);

    protected override T FromColumn(TColumn column) => TConverter.FromColumn(column);

    protected override UserMap<T, TColumn> Over(ValueMap<TColumn> other) => new ConverterMap<T, TColumn, TConverter>(other);

    protected override string Explain(Exception error, bool isReading) =>
        $"{TypeNames.Of(typeof(TConverter))}.{(isReading ? "FromColumn" : "ToColumn")} threw {error.GetType().Name} " +
        $"for this {TypeNames.Of(typeof(T))}. Correct the value, or let the converter accept it.";
}
