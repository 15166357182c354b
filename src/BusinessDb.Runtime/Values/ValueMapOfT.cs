using System.ComponentModel;
using System.Data.Common;
using BusinessDb.Values;
using BusinessDb.Values.Users;
using Npgsql;

namespace BusinessDb.CompilerServices;

/// <summary>How values of one C# type are read, sent, compared and copied. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ValueMap<T> : IRowSource<T>
{
    private protected ValueMap()
    {
    }

    internal virtual bool IsNullable => false;

    /// <summary>A value can change without a setter's knowing, as an array does.</summary>
    internal virtual bool IsMutable => false;

    /// <summary>What is sent depends on the type of the column, which only the database knows.</summary>
    internal virtual bool NeedsColumnType => false;

    /// <summary>Two values of the column can read as one, so that sending back what was read may change it.</summary>
    internal virtual bool CanForget => false;

    /// <summary>A column that is not NULL can read as null, as JSON's own <c>null</c> does.</summary>
    internal virtual bool CanReadAsNull => false;

    /// <summary>The user's type that values are, or are arrays of.</summary>
    internal virtual IUserType? UserType => null;

    internal abstract T Read(Cell cell);

    /// <summary>Reads a value, or an array's elements.</summary>
    internal Element<T>[] ReadAll(Cell cell, Layout layout) =>
        layout is Layout.Single ? [new(Read(cell))] : ((ScalarMap<T>)this).ReadElements(cell, layout is Layout.Multirange);

    /// <summary>Whether a value that was just read is worth the second look of <see cref="Recall"/>.</summary>
    internal virtual bool MayHaveForgotten(T value) => false;

    /// <summary>A map for sending this very cell's value back with nothing lost. Null if this map does that.</summary>
    internal virtual ValueMap<T>? Recall(Cell cell, Layout layout) => null;

    /// <summary>What a map from <see cref="Recall"/> becomes once another value has been sent through it.</summary>
    internal virtual ValueMap<T>? AfterSending(T value) => this;

    /// <summary>Makes a parameter of a value that is meant for a column of the given type, as far as known.</summary>
    internal abstract NpgsqlParameter Write(T value, ColumnType column);

    /// <summary>Like <see cref="Write"/>, for a value from user code, which may be null against its annotation.</summary>
    internal NpgsqlParameter WriteChecked(T value, ColumnType? column) => value is null && !IsNullable
        ? throw new ValueException($"it is null. Give it a value, or declare the type as {TypeNames.Of(typeof(T))}?.")
        : Write(value, column.GetValueOrDefault());

    internal abstract NpgsqlParameter WriteNull(ColumnType column);

    /// <summary>Whether replacing one value with the other is no edit at all.</summary>
    internal abstract bool Same(T left, T right);

    /// <summary>Whether one value may be the other after a trip to the database, which rounds and rescales.</summary>
    internal virtual bool SameWhenStored(T left, T right) => Same(left, right);

    internal virtual T Copy(T value) => value;

    /// <summary>Why a save would damage a value read from such a column, if it would.</summary>
    internal virtual string? WhyNotStorable(ColumnType column) => null;

    ResultColumns IRowSource<T>.Bind(DbDataReader reader, string caller) => ResultColumns.OfSingleValue(reader, caller);

    T IRowSource<T>.Read(DbDataReader reader, ResultColumns shape, BusinessDatabase? database)
    {
        var cell = shape.CellAt(reader, 0);
        try
        {
            return Read(cell);
        }
        catch (Exception error) when (ValueException.IsMisfit(error))
        {
            throw ValueException.Unreadable(shape.Owner, typeof(T), cell, error);
        }
    }
}

/// <summary>The map of a type that can be an array's element. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ScalarMap<T> : ValueMap<T>
{
    private protected ScalarMap()
    {
    }

    /// <summary>The map of a one-dimensional array of this type.</summary>
    public ValueMap<T[]> Array() => new ArrayMap<T>(this, multirange: null);

    /// <summary>The map of a multirange, which is an array of this range type in C#.</summary>
    public ValueMap<T[]> Multirange(string sqlType) => new ArrayMap<T>(this, new SqlType(sqlType));

    internal abstract Element<T>[] ReadElements(Cell cell, bool isMultirange);

    internal abstract NpgsqlParameter WriteElements(Element<T>[]? elements, ColumnType column, SqlType? multirange);
}
