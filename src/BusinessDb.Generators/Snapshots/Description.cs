namespace BusinessDb.Generators.Snapshots;

/// <summary>PostgreSQL's answer to one request.</summary>
internal sealed record Description(Request Request)
{
    /// <summary>If it is set, nothing else is.</summary>
    public Rejection? Rejection { get; init; }

    public IReadOnlyList<ResultColumn> Columns { get; init; } = [];

    public WriteTarget? Target { get; init; }

    public IReadOnlyList<StoredParameter> Stores { get; init; } = [];

    /// <summary>Recorded from revision 2 on.</summary>
    public IReadOnlyList<Hazard> Hazards { get; init; } = [];
}

/// <summary>Why PostgreSQL does not accept a statement.</summary>
/// <param name="Code">The SQLSTATE.</param>
/// <param name="Message">Its own words.</param>
/// <param name="Hint">Its own advice.</param>
/// <param name="Position">Counts code points of the request's SQL from 1; 0 if it names no place.</param>
internal sealed record Rejection(string Code, string Message, string? Hint, int Position);

internal enum Nullability
{
    Never,
    Possible,
    Unknown,
}

/// <summary>A column of a statement's result.</summary>
/// <param name="Name">Its name in the result.</param>
/// <param name="Type">Its type; for a domain, the type beneath.</param>
/// <param name="Nullability">Whether it can be NULL.</param>
internal sealed record ResultColumn(string Name, string Type, Nullability Nullability)
{
    /// <summary>Why it can be NULL, or why that is not known: a clause that follows "because".</summary>
    public string? Why { get; init; }

    /// <summary>The table that it comes from unchanged.</summary>
    public string? Table { get; init; }

    /// <summary>Its name in that table.</summary>
    public string? Column { get; init; }
}

/// <summary>What an <c>INSERT</c>, <c>UPDATE</c> or <c>DELETE</c> writes.</summary>
/// <param name="Name">The table, also where the statement names a view that passes the write on to it.</param>
/// <param name="IsDiverted">Whether an <c>INSTEAD OF</c> trigger or a <c>DO INSTEAD</c> rule writes instead.</param>
/// <param name="Relatives">The tables that share rows with it by inheritance.</param>
/// <param name="Comparisons">The parameters that the statement's condition compares with a column.</param>
internal sealed record WriteTarget(
    string Name, bool IsDiverted, IReadOnlyList<string> Relatives, IReadOnlyList<ComparedParameter> Comparisons);

/// <summary>A condition of the form <c>column = $n</c>, and whether the column is the target's own.</summary>
internal sealed record ComparedParameter(int Parameter, bool IsOwn);

/// <summary>A parameter that becomes a column's value as it is.</summary>
/// <param name="Parameter">The <c>n</c> of <c>$n</c>.</param>
/// <param name="SentType">The type that the server takes it for.</param>
/// <param name="Column">The column, with its table.</param>
/// <param name="Type">The column's type.</param>
internal sealed record StoredParameter(int Parameter, string SentType, string Column, string Type);
