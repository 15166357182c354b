using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Catalog;

namespace BusinessDb.Tool.Tracing;

/// <summary>One use of a table in a query. The same table joined twice has two paths.</summary>
internal sealed record TableUse(string Path, Relation Table);

/// <summary>The column of a table whose value a result column holds unchanged.</summary>
internal sealed record Origin(TableUse Use, RelationColumn Column);

/// <summary>What the parse trees show of a result column.</summary>
/// <param name="Nullability">The verdict.</param>
/// <param name="Why">Why it is not "never": a clause that follows "because".</param>
internal sealed record ColumnTrace(Nullability Nullability, string? Why)
{
    public static ColumnTrace Never { get; } = new(Nullability.Never, null);

    public static ColumnTrace Computed { get; } = Unknown("it is computed in a way that may or may not give NULL");

    public Origin? Origin { get; init; }

    /// <summary>Columns of other tables that a join holds equal to it wherever those tables have a row.</summary>
    /// <remarks>
    /// Worked out only when read, since a LATERAL subquery and the table to its left lead to each other.
    /// </remarks>
    public IEnumerable<Origin> JoinedTo { get; init; } = [];

    public bool IsNever => Nullability == Nullability.Never;

    public bool IsPossible => Nullability == Nullability.Possible;

    /// <summary>The verdict alone, for a value that is derived from this one.</summary>
    public ColumnTrace Derived => new(Nullability, Why);

    public static ColumnTrace Possible(string why) => new(Nullability.Possible, why);

    public static ColumnTrace Unknown(string why) => new(Nullability.Unknown, why);

    /// <summary>The verdict on a value that may be any of these.</summary>
    public static ColumnTrace AnyOf(IReadOnlyList<ColumnTrace> values) =>
        (values.FirstOrDefault(value => value.IsPossible) ?? values.FirstOrDefault(value => !value.IsNever))?.Derived
        ?? Never;

    /// <summary>The same column with another verdict.</summary>
    public ColumnTrace But(ColumnTrace verdict) => this with { Nullability = verdict.Nullability, Why = verdict.Why };
}
