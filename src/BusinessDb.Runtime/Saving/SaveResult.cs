using System.Diagnostics.CodeAnalysis;

namespace BusinessDb;

/// <summary>What came of <c>TrySaveAsync</c>.</summary>
public sealed class SaveResult
{
    internal SaveResult(Conflict? conflict) => Conflict = conflict;

    /// <summary>Whether the object was saved, or had nothing to save.</summary>
    [MemberNotNullWhen(false, nameof(Conflict))]
    public bool Succeeded => Conflict is null;

    /// <summary>Why it was not.</summary>
    public Conflict? Conflict { get; }

    internal static SaveResult Success { get; } = new(null);
}
