using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using BusinessDb.CompilerServices;
using Npgsql;

namespace BusinessDb.Values.Users;

/// <summary>
/// A type of the user's. Nothing is assumed of its <c>Equals</c> or of whether it can change: it is compared and copied in its
/// column form.
/// </summary>
internal abstract class UserMap<T, TColumn>(ValueMap<TColumn> stored) : ScalarMap<T>, IUserType
{
    public abstract UserKind Kind { get; }

    Type IUserType.Type => typeof(T);

    Type IUserType.ColumnType => typeof(TColumn);

    IUserType? IUserType.Inner => stored.UserType;

    /// <summary>The type is converted for one property alone, and keeps its own form in text, JSON and holes.</summary>
    public bool IsBuiltIn { get; set; }

    internal sealed override IUserType? UserType => IsBuiltIn ? null : this;

    internal override bool IsMutable => RuntimeHelpers.IsReferenceOrContainsReferences<T>() && typeof(T) != typeof(string);

    internal sealed override bool NeedsColumnType => stored.NeedsColumnType;

    internal override bool CanForget => true;

    protected ValueMap<TColumn> Stored => stored;

    // The generator offers only a scalar as an array's element.
    private ScalarMap<TColumn> Scalar => (ScalarMap<TColumn>)stored;

    bool IUserType.IsUnset(object value) => RuntimeHelpers.Equals(value, default(T)) && !TryStore((T)value, out _);

    object IUserType.ToColumn(object value) => Store((T)value)!;

    object IUserType.FromColumn(object column) => Load((TColumn)column)!;

    NpgsqlParameter IUserType.Parameter(object? value) => value is null ? WriteNull(default) : Write((T)value, default);

    NpgsqlParameter IUserType.ArrayParameter(Array? values) => stored is ScalarMap<TColumn>
        ? WriteElements(
            values is null ? null : [.. values.Cast<object?>().Select(each => each is null ? default : new Element<T>((T)each))],
            default,
            multirange: null)
        : throw new ValueException($"{TypeNames.Of(typeof(T))} is stored as an array, and arrays do not nest. Send one value.");

    internal override T Read(Cell cell) => Load(stored.Read(cell));

    internal override NpgsqlParameter Write(T value, ColumnType column) => stored.Write(Store(value), column);

    internal override NpgsqlParameter WriteNull(ColumnType column) => stored.WriteNull(column);

    internal sealed override Element<T>[] ReadElements(Cell cell, bool isMultirange) =>
        Scalar.ReadElements(cell, isMultirange).Convert(Load);

    internal sealed override NpgsqlParameter WriteElements(Element<T>[]? elements, ColumnType column, SqlType? multirange) =>
        Scalar.WriteElements(elements?.Convert(Store), column, multirange);

    internal sealed override string? WhyNotStorable(ColumnType column) => stored.WhyNotStorable(column);

    internal sealed override bool Same(T left, T right) => Compare(left, right, whenStored: false);

    internal sealed override bool SameWhenStored(T left, T right) => Compare(left, right, whenStored: true);

    // A copy that differs would be saved in the value's place. So such a value stays itself, and counts as edited.
    internal sealed override T Copy(T value) =>
        IsMutable && TryStore(value, out var column) && Survives(column, out var copy) ? copy : value;

    internal override bool MayHaveForgotten(T value) => true;

    internal override ValueMap<T>? Recall(Cell cell, Layout layout)
    {
        // Nearly every value is as it was read, and finding that allocates nothing.
        if (layout is Layout.Single && stored.Read(cell) is var one
            && !stored.MayHaveForgotten(one) && stored.Same(one, RoundTrip(one)))
        {
            return null;
        }

        var read = stored.ReadAll(cell, layout);
        var exact = stored.CanForget && System.Array.Exists(read, each => each.HasValue && stored.MayHaveForgotten(each.Value))
            ? stored.Recall(cell, layout)
            : null;
        exact = RecalledMap<TColumn>.Of(exact ?? stored, read, RoundTrip, ReadAlike) ?? exact;
        return exact is null ? null : Over(exact);
    }

    protected abstract TColumn ToColumn(T value);

    protected abstract T FromColumn(TColumn column);

    /// <summary>The same conversion, over another map of the column.</summary>
    protected abstract UserMap<T, TColumn> Over(ValueMap<TColumn> other);

    /// <summary>What is wrong and what to do, when the user's code has thrown.</summary>
    protected abstract string Explain(Exception error, bool isReading);

    protected virtual bool SameColumn(TColumn left, TColumn right, bool whenStored) =>
        whenStored ? stored.SameWhenStored(left, right) : stored.Same(left, right);

    // What the user's code throws may quote the value, so it is not kept as a cause.
    protected TColumn Store(T value)
    {
        try
        {
            return ToColumn(value) ?? throw new ValueException(
                $"this {TypeNames.Of(typeof(T))} converts to null, as a default one may. Give it a value.");
        }
        catch (Exception error) when (error is not (ValueException or OutOfMemoryException))
        {
            throw new ValueException(Explain(error, isReading: false));
        }
    }

    protected T Load(TColumn column)
    {
        try
        {
            var value = FromColumn(column);
            return value is not null || CanReadAsNull ? value : throw new ValueException(
                $"its value converts to null, which is no {TypeNames.Of(typeof(T))}. Correct the value, or the conversion.");
        }
        catch (Exception error) when (error is not (ValueException or OutOfMemoryException))
        {
            throw new ValueException(Explain(error, isReading: true));
        }
    }

    protected bool Survives(TColumn column, [MaybeNullWhen(false)] out T copy)
    {
        try
        {
            copy = Load(stored.Copy(column));
            return copy is not null && SameColumn(column, Store(copy), whenStored: false);
        }
        catch (ValueException)
        {
            copy = default;
            return false;
        }
    }

    private static bool AreIdentical(T left, T right) => RuntimeHelpers.IsReferenceOrContainsReferences<T>()
        ? left is string text && text.Equals(right)
        : Bytes(ref left).SequenceEqual(Bytes(ref right));

    private static ReadOnlySpan<byte> Bytes(ref T value) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<T, byte>(ref value), Unsafe.SizeOf<T>());

    private bool Compare(T left, T right, bool whenStored)
    {
        // This also serves a converter that never gives the same column twice, as one that encrypts.
        if (AreIdentical(left, right))
        {
            return true;
        }

        // A value that has no column form fails the save, and not the setter or IsModified.
        var (hasLeft, hasRight) = (TryStore(left, out var leftColumn), TryStore(right, out var rightColumn));
        if (!hasLeft || !hasRight)
        {
            return hasLeft == hasRight && RuntimeHelpers.Equals(left, right);
        }

        // Two rows share a value only where it could not be copied, and nothing then shows whether it was edited in place.
        return SameColumn(leftColumn!, rightColumn!, whenStored)
            && !(IsMutable && RuntimeHelpers.Equals(left, right) && !Survives(leftColumn!, out _));
    }

    private bool TryStore(T value, [MaybeNullWhen(false)] out TColumn column)
    {
        try
        {
            column = Store(value);
            return true;
        }
        catch (ValueException)
        {
            column = default;
            return false;
        }
    }

    // Two ciphertexts of one value have nothing else in common.
    private bool ReadAlike(TColumn read, TColumn sent) => !IsMutable && AreIdentical(Load(read), Load(sent));

    // A converter may serve for reading alone.
    private TColumn RoundTrip(TColumn read) =>
        Load(stored.Copy(read)) is { } value && TryStore(value, out var sent) ? sent : read;
}
