namespace BusinessDb.Generators.Snapshots;

/// <summary>Each is spelled in lower case in a snapshot.</summary>
internal enum HazardKind
{
    /// <summary>The condition of an <c>UPDATE</c> or <c>DELETE</c> covers no unique key of its target.</summary>
    Keyless,

    /// <summary>The server may change a column of the row that is written.</summary>
    Rewritten,

    /// <summary>A trigger adds to a column of the row that is written.</summary>
    Counted,

    /// <summary>A column is converted to be compared with a parameter, in a way that changes what is equal.</summary>
    Converted,

    /// <summary>An <c>INSERT</c> leaves a <c>NOT NULL</c> column to a default that it does not have.</summary>
    Unfilled,
}

/// <summary>Something that the schema does to a statement, and that its text does not show.</summary>
internal sealed record Hazard(HazardKind Kind)
{
    /// <summary>The column's bare name; null for any column, or none in particular.</summary>
    public string? Column { get; init; }

    /// <summary>The column's type.</summary>
    public string? Type { get; init; }

    /// <summary>The <c>n</c> of <c>$n</c>.</summary>
    public int? Parameter { get; init; }

    /// <summary>The trigger that does it; null for a generated column.</summary>
    public string? Trigger { get; init; }
}
