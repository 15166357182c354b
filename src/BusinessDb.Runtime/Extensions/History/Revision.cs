using BusinessDb.Values;

namespace BusinessDb;

/// <summary>One state of a row, as an audit table has kept it.</summary>
public sealed class Revision
{
    internal Revision(string? who, DateTime? when, IReadOnlyDictionary<string, object?> values, Revision? previous)
    {
        Who = who;
        When = when;
        Values = values;
        Changes =
        [
            .. values
                .Select(column => new ColumnChange(column.Key, previous?.Values[column.Key], column.Value))
                .Where(change => !Same(change.Old, change.New)),
        ];
    }

    /// <summary>Who made it.</summary>
    public string? Who { get; }

    /// <summary>When it was made: in UTC if the column is a <c>timestamptz</c>.</summary>
    public DateTime? When { get; }

    /// <summary>The values of all columns that are not ignored, in the query's order.</summary>
    public IReadOnlyDictionary<string, object?> Values { get; }

    /// <summary>How it differs from the revision before. For the first: the columns that are not NULL.</summary>
    public IReadOnlyList<ColumnChange> Changes { get; }

    /// <summary>The names of the columns that changed, without their values.</summary>
    public override string ToString() => string.Join(", ", Changes);

    internal static bool Same(object? left, object? right) => (left, right) switch
    {
        (Array a, Array b) when a is not byte[] =>
            a.Rank == b.Rank
            && Enumerable.Range(0, a.Rank).All(dimension => a.GetLength(dimension) == b.GetLength(dimension))
            && a.Cast<object?>().Zip(b.Cast<object?>(), Same).All(same => same),
        (IDictionary<string, string?> a, IDictionary<string, string?> b) => a.Count == b.Count && !a.Except(b).Any(),
        _ => ValueSemantics.Same(left, right),
    };
}

/// <summary>A column with its value before and after a revision.</summary>
public sealed class ColumnChange
{
    internal ColumnChange(string column, object? before, object? after)
    {
        Column = column;
        Old = before;
        New = after;
    }

    /// <summary>The column's name in the query.</summary>
    public string Column { get; }

    /// <summary>The value before.</summary>
    public object? Old { get; }

    /// <summary>The value after.</summary>
    public object? New { get; }

    /// <summary>The column's name, without its values.</summary>
    public override string ToString() => Column;
}
