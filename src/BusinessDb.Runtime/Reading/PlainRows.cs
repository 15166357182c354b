using System.ComponentModel;
using System.Data.Common;
using BusinessDb.Reading;
using BusinessDb.Values;

namespace BusinessDb.CompilerServices;

/// <summary>Turns rows into records, tuples or other types that are no business objects. For generated code.</summary>
/// <param name="members">What takes a column, in the order of the indexes that <paramref name="read"/> uses.</param>
/// <param name="read">Makes the current row.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class PlainRows<T>(RowMember[] members, RowFactory<T> read) : IRowSource<T>
{
    private readonly RecentResults<ResultColumns> _recent = new();

    ResultColumns IRowSource<T>.Bind(DbDataReader reader, string caller) =>
        _recent.Find(reader) ?? _recent.Add(reader, Match(reader, caller));

    // One handler for the whole row lets the JIT inline each member's read.
    T IRowSource<T>.Read(DbDataReader reader, ResultColumns shape, BusinessDatabase? database)
    {
        try
        {
            return read(new RowReader(reader, shape));
        }
        catch (Exception error) when (ValueException.IsMisfit(error))
        {
            for (var index = 0; index < members.Length; index++)
            {
                members[index].ThrowIfUnreadable(shape.CellAt(reader, index), shape.Owner);
            }

            // Every column fits, so this came from the user's constructor or setter.
            throw;
        }
    }

    private ResultColumns Match(DbDataReader reader, string caller)
    {
        var names = new ColumnNames(reader, members.Select(member => member.Column));
        return new(caller, Array.ConvertAll(members, member =>
            names.OrdinalOf(member.Column, member.In(caller)) is >= 0 and var ordinal
                ? (ordinal, ColumnTypes.Of(reader, ordinal))
                : throw names.Missing(member.Column, member.In(caller), "Select it under that name, with AS.")));
    }
}

/// <summary>A part of a plain row that takes a column. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class RowMember
{
    private readonly string _name;

    private RowMember(string name, string column) => (_name, Column) = (name, column);

    internal string Column { get; }

    /// <summary>Describes a member.</summary>
    /// <param name="name">Its name, for messages.</param>
    /// <param name="column">Its column's name.</param>
    /// <param name="map">How it is read.</param>
    public static RowMember Of<T>(string name, string column, ValueMap<T> map) => new Typed<T>(name, column, map);

    internal string In(string caller) => $"{_name} (in {caller})";

    internal abstract void ThrowIfUnreadable(Cell cell, string caller);

    private sealed class Typed<T>(string name, string column, ValueMap<T> map) : RowMember(name, column)
    {
        internal override void ThrowIfUnreadable(Cell cell, string caller)
        {
            try
            {
                map.Read(cell);
            }
            catch (Exception error) when (ValueException.IsMisfit(error))
            {
                throw ValueException.Unreadable(In(caller), typeof(T), cell, error);
            }
        }
    }
}
