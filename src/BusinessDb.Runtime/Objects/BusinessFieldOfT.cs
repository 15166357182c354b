using BusinessDb.CompilerServices;
using BusinessDb.Values;
using BusinessDb.Values.Users;
using Npgsql;

namespace BusinessDb;

/// <summary>A field whose values are <typeparamref name="TValue"/>.</summary>
public abstract class BusinessField<TValue> : BusinessField
{
    private readonly ValueMap<TValue> _map;

    private protected BusinessField(int index, string name, string columnName, ValueMap<TValue> map, FieldRoles roles)
        : base(index, name, columnName, roles) => _map = map;

    /// <inheritdoc/>
    public sealed override Type ValueType => typeof(TValue);

    /// <inheritdoc/>
    public sealed override bool IsNullable => _map.IsNullable;

    internal sealed override bool IsMutable => _map.IsMutable;

    internal sealed override bool NeedsColumnType => _map.NeedsColumnType;

    internal sealed override bool CanForget => _map.CanForget;

    internal sealed override IUserType? UserType => _map.UserType;

    /// <summary>Where a row keeps this field's value.</summary>
    internal abstract ref TValue In(BusinessObject row);

    /// <summary>Calls the property's setter.</summary>
    internal abstract void Assign(BusinessObject owner, TValue value);

    // A field that is not nullable can hold null all the same, until a save refuses it.
    internal bool Same(TValue left, TValue right) =>
        left is null || right is null ? left is null && right is null : _map.Same(left, right);

    internal TValue Read(Cell cell)
    {
        try
        {
            return _map.Read(cell);
        }
        catch (Exception error) when (ValueException.IsMisfit(error))
        {
            throw ValueException.Unreadable(QualifiedName, typeof(TValue), cell, error);
        }
    }

    internal NpgsqlParameter Parameter(TValue value, ValueMap<TValue>? recalled = null)
    {
        try
        {
            return (recalled ?? _map).WriteChecked(value, SeenAs);
        }
        catch (Exception error) when (error is ValueException or OverflowException)
        {
            throw ValueException.Unwritable($"{QualifiedName} (column \"{ColumnName}\")", error);
        }
    }

    internal sealed override object? ValueIn(BusinessObject row) => CopyOf(In(row));

    internal sealed override bool IsNullIn(BusinessObject row) => In(row) is null;

    // A unit test's object has no column, and must not behave by what another test has fetched.
    internal sealed override bool Same(BusinessObject left, BusinessObject right) => Identical(left, right)
        || (HasFixedScale && SameWhenStored(left, right) && !left.State.IsMadeUp && !right.State.IsMadeUp);

    internal sealed override bool Identical(BusinessObject left, BusinessObject right) => Same(In(left), In(right));

    internal sealed override bool SameWhenStored(BusinessObject left, BusinessObject right) =>
        IsNullIn(left) || IsNullIn(right) ? Identical(left, right) : _map.SameWhenStored(In(left), In(right));

    internal sealed override void Copy(BusinessObject from, BusinessObject to)
    {
        In(to) = CopyOf(In(from));
        Keep(to, RecalledIn(from));
    }

    internal sealed override void Put(BusinessObject row, object? value) => In(row) = value is null ? default! : (TValue)value;

    internal sealed override int HashIn(BusinessObject row) => typeof(TValue).IsPrimitive
        ? In(row)!.GetHashCode()
        : ColumnFormIn(row) switch
        {
            byte[] bytes => bytes.Length > 0 ? HashCode.Combine(bytes[0], bytes[bytes.Length / 2], bytes[^1]) : 0,

            // The server keeps microseconds.
            DateTime time => (time.Ticks / TimeSpan.TicksPerMicrosecond).GetHashCode(),
            DateTimeOffset time => (time.UtcTicks / TimeSpan.TicksPerMicrosecond).GetHashCode(),
            TimeOnly time => (time.Ticks / TimeSpan.TicksPerMicrosecond).GetHashCode(),
            TimeSpan span => (span.Ticks / TimeSpan.TicksPerMicrosecond).GetHashCode(),
            var plain when plain is string or System.ValueType && !IsMutable => plain.GetHashCode(),
            _ => 0,
        };

    internal sealed override void ReadInto(BusinessObject row, Cell cell)
    {
        In(row) = Read(cell);
        if (CanForget)
        {
            Recall(row, cell);
        }
    }

    internal sealed override void Recall(BusinessObject row, Cell cell)
    {
        try
        {
            Keep(row, _map.MayHaveForgotten(In(row)) ? _map.Recall(cell, Layout.Single) : null);
        }
        catch (InvalidOperationException error) when (error is not ObjectDisposedException && UserType?.Json is null)
        {
            // A reader with SequentialAccess gives no second look. Only a JSON column cannot be saved without one.
        }
        catch (Exception error) when (ValueException.IsMisfit(error))
        {
            throw ValueException.Unreadable(QualifiedName, typeof(TValue), cell, error);
        }
    }

    internal sealed override void RecallAsSent(BusinessObject original, BusinessObject sent, BusinessObject stored)
    {
        if (RecalledIn(sent) is { } recalled && recalled == RecalledIn(stored) && !Same(original, sent))
        {
            Keep(stored, recalled.AfterSending(In(sent)));
        }
    }

    internal sealed override NpgsqlParameter ParameterFrom(BusinessObject row) => Parameter(In(row), RecalledIn(row));

    internal sealed override NpgsqlParameter ParameterOf(object? value) =>
        value is null ? _map.WriteNull(SeenAs.GetValueOrDefault()) : Parameter((TValue)value);

    internal sealed override string? WhyNotStorable(ColumnType column) => _map.WhyNotStorable(column);

    internal sealed override object? GetBoxed(BusinessObject owner) => FieldAccess.Get(owner, this);

    internal sealed override void AssignBoxed(BusinessObject owner, object? value) => Assign(owner, value switch
    {
        TValue typed => typed,
        null when IsNullable => default!,
        _ => throw new ArgumentException(
            $"{QualifiedName} takes {TypeNames.Of(typeof(TValue))}, not " +
            $"{(value is null ? "null" : TypeNames.Of(value.GetType()))}. Convert the value first.",
            nameof(value)),
    });

    private ValueMap<TValue>? RecalledIn(BusinessObject row) => (ValueMap<TValue>?)row.Recalled?[Index];

    private void Keep(BusinessObject row, ValueMap<TValue>? recalled)
    {
        if (recalled != RecalledIn(row))
        {
            object?[] all = row.Recalled is { } shared ? [.. shared] : new object?[Class.Fields.Length];
            all[Index] = recalled;
            row.State.Recalled = all;
        }
    }

    private TValue CopyOf(TValue value) => value is null ? value : _map.Copy(value);
}

/// <summary>A field of <typeparamref name="TObject"/> whose values are <typeparamref name="TValue"/>.</summary>
public abstract class BusinessField<TObject, TValue> : BusinessField<TValue>
    where TObject : BusinessObject, IBusinessObject<TObject>
{
    private readonly FieldStorage<TObject, TValue> _storage;
    private readonly Action<TObject, TValue>? _setter;

    private protected BusinessField(
        int index,
        string name,
        string columnName,
        ValueMap<TValue> map,
        FieldStorage<TObject, TValue> storage,
        Action<TObject, TValue>? setter,
        FieldRoles roles)
        : base(index, name, columnName, map, roles)
    {
        _storage = storage;
        _setter = setter;
    }

    /// <inheritdoc/>
    public sealed override bool IsUpdatable => _setter is not null;

    internal sealed override BusinessClass Class => TObject.Class;

    internal sealed override ref TValue In(BusinessObject row) => ref _storage((TObject)row);

    internal sealed override void Assign(BusinessObject owner, TValue value) => _setter!((TObject)owner, value);
}
