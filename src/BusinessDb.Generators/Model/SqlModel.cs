namespace BusinessDb.Generators.Model;

/// <summary>Each is an attribute's name, less its <c>Sql</c>.</summary>
internal enum SqlRole
{
    Fetch,
    Insert,
    Store,
    Delete,
    Child,
    Query,
    Execute,
    Create,
}

/// <summary>One SQL attribute.</summary>
/// <param name="Role">Which attribute it is.</param>
/// <param name="Text">The SQL as written; null if the compiler cannot evaluate the attribute.</param>
internal sealed record SqlModel(SqlRole Role, string? Text)
{
    public bool Unchecked { get; init; }

    public bool SelfChecked { get; init; }

    public bool OnlyWhenChanged { get; init; }

    public bool AllColumns { get; init; }

    /// <summary>Whether it stands on another part of the class than the first attribute of its kind.</summary>
    public bool IsOnAnotherPart { get; init; }

    public string Attribute => $"[{Role}Sql]";
}
