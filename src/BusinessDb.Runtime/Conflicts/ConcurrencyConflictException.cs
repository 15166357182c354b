namespace BusinessDb;

/// <summary>Someone else was first, so nothing was written. The objects still hold their edits.</summary>
public sealed class ConcurrencyConflictException : BusinessDbException
{
    internal ConcurrencyConflictException(List<Conflict> conflicts)
        : base(
            $"{conflicts[0]}{(conflicts.Count > 1 ? $" There are {conflicts.Count} conflicts in all." : "")} " +
            "Nothing was written. Merge the Conflict and try again, or refetch.") => Conflicts = conflicts.AsReadOnly();

    /// <summary>The first conflict, which is the only one unless several objects were saved together.</summary>
    public Conflict Conflict => Conflicts[0];

    /// <summary>Every conflict, in the order of the objects.</summary>
    public IReadOnlyList<Conflict> Conflicts { get; }
}
