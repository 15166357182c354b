namespace BusinessDb.Objects;

/// <summary>What a rollback did to an object that the user must hear of, so that its next save is a conflict.</summary>
/// <param name="HasNoRow">The transaction that created its row was rolled back.</param>
/// <param name="EditedTwice">
/// Otherwise it was edited after a save that was then found undone, perhaps by the same code run again. These fields were
/// edited both before and after.
/// </param>
/// <param name="NeedsLook">No merge can tell what the user meant, so someone must look.</param>
internal sealed record Setback(
    bool HasNoRow, IReadOnlySet<(ObjectState Owner, BusinessField Field)> EditedTwice, bool NeedsLook = false)
{
    /// <summary>The user has had its conflict.</summary>
    public bool IsTold { get; init; }
}
