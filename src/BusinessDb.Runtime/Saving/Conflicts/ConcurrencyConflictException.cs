namespace BusinessDb;

/// <summary>Someone else was first, so nothing was written. The objects still hold their edits.</summary>
public sealed class ConcurrencyConflictException : BusinessDbException
{
    internal ConcurrencyConflictException(List<Conflict> conflicts)
        : base(
            $"{conflicts[0]}{(conflicts.Count > 1 ? $" There are {conflicts.Count} conflicts in all." : "")} " +
            $"Nothing was written. {Advice(conflicts[0])}") => Conflicts = conflicts.AsReadOnly();

    /// <summary>The first conflict, which is the only one unless several objects were saved together.</summary>
    public Conflict Conflict => Conflicts[0];

    /// <summary>Every conflict, in the order of the objects.</summary>
    public IReadOnlyList<Conflict> Conflicts { get; }

    private static string Advice(Conflict conflict) => conflict switch
    {
        { MayMerge: true } => "Merge the Conflict and try again, or refetch.",
        { Kind: ConflictKind.Deleted } => "The object still holds its edits.",
        _ => "This conflict cannot merge: fetch the object anew, and make the edit again there.",
    };
}
