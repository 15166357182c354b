using BusinessDb.Objects;
using BusinessDb.Saving;
using BusinessDb.Saving.Conflicts;

namespace BusinessDb;

/// <summary>What became of the row while it was being edited.</summary>
public enum ConflictKind
{
    /// <summary>Someone else changed it.</summary>
    Changed,

    /// <summary>It is gone, or a row policy now hides it.</summary>
    Deleted,

    /// <summary>Its key now belongs to a row with other <c>[Context]</c> values.</summary>
    Replaced,
}

/// <summary>Whose value a field keeps when both sides changed it.</summary>
public enum MergeChoice
{
    /// <summary>The object's value stays, and the next save stores it.</summary>
    Mine,

    /// <summary>The object takes the other writer's value.</summary>
    Theirs,
}

/// <summary>Why a save or delete was refused: someone else was first. The object still holds its edits.</summary>
public sealed class Conflict
{
    private readonly Merger? _merger;
    private readonly Setback? _setback;
    private readonly string? _whyNoMerge;
    private readonly bool _isNew;

    internal Conflict(BusinessDatabase db, ObjectWrite write, ConflictKind kind, BusinessObject? theirs)
    {
        Target = write.Target;
        Kind = kind;
        (_setback, _isNew) = (write.Setback, write.New is not null);
        _whyNoMerge =
            kind is ConflictKind.Deleted ? "its row is gone"
            : kind is ConflictKind.Replaced ? "its key now belongs to another row"
            : theirs is null ? "this transaction's snapshot hides the other writer's values"
            : write.Written.Any(each => each.Expectation is not Expectation.None)
                ? "it came from ExpectVersion, and what that client saw is unknown"
            : null;
        _merger = _whyNoMerge is null ? new(db, write, theirs!) : null;
        var isHidden = kind is ConflictKind.Changed && theirs is null;
        lock (Target.State)
        {
            Fields = isHidden ? [] : FieldConflict.Between(write.Original, Target, theirs, _setback);
            Children = isHidden ? [] : ChildConflict.Beneath(Target, theirs, _setback, write.IsDelete).AsReadOnly();
        }
    }

    /// <summary>The object that was not saved.</summary>
    public BusinessObject Target { get; }

    /// <summary>What became of its row.</summary>
    public ConflictKind Kind { get; }

    /// <summary>Each field that either side had changed when the conflict arose, versions aside.</summary>
    public IReadOnlyList<FieldConflict> Fields { get; }

    /// <summary>Each child that either side had touched when the conflict arose, followed by those of its own.</summary>
    public IReadOnlyList<ChildConflict> Children { get; }

    internal bool MayMerge => _whyNoMerge is null;

    /// <summary>Takes their changes and versions and keeps mine, so that the next save goes through.</summary>
    /// <returns>False, with nothing changed, if a field or a child clashes or the conflict cannot merge.</returns>
    public bool TryMerge() => _merger is not null && _merger.Attempt(chooseField: null, chooseChild: null) is null;

    /// <summary>Merges as <see cref="TryMerge"/> does, and asks about each field that both sides changed.</summary>
    /// <param name="choose">Decides one clash. If it throws, nothing changes.</param>
    /// <exception cref="InvalidOperationException">
    /// The conflict cannot merge, or a child clashes as a whole. The message says why.
    /// </exception>
    public void Merge(Func<FieldConflict, MergeChoice> choose)
    {
        ArgumentNullException.ThrowIfNull(choose);
        MergeOrThrow(choose, chooseChild: null);
    }

    /// <summary>Merges a document, and asks about each clash. If a callback throws, nothing changes.</summary>
    /// <param name="chooseField">Decides a field that both sides changed, in the root or in a child.</param>
    /// <param name="chooseChild">
    /// Decides a child that one side removed and the other changed, or that both added. Keeping my edit of one that they
    /// removed makes it new.
    /// </param>
    /// <exception cref="InvalidOperationException">The conflict cannot merge. The message says why.</exception>
    public void Merge(Func<FieldConflict, MergeChoice> chooseField, Func<ChildConflict, MergeChoice> chooseChild)
    {
        ArgumentNullException.ThrowIfNull(chooseField);
        ArgumentNullException.ThrowIfNull(chooseChild);
        MergeOrThrow(chooseField, chooseChild);
    }

    /// <summary>The object, the kind and the names of the fields and lists. It holds no value but the key.</summary>
    public override string ToString()
    {
        List<string> changed =
        [
            .. Fields.Where(field => field.IsTheirs).Select(field => field.Field.Name),
            .. Children.Where(child => child.Theirs is not ChildChange.None).Select(child => child.ListName).Distinct(),
        ];
        return Target.Identity + (Kind, _setback) switch
        {
            (_, { HasNoRow: true }) => " has no row: the transaction that created it was rolled back.",
            (_, not null) => " was edited after a save that was then rolled back, so an edit may have been made twice, or " +
                "been meant to be rejected." + (_isNew ? " Look it over, and save it again." : ""),
            (ConflictKind.Deleted, _) => " was deleted by someone else, or a row policy now hides it.",
            (ConflictKind.Replaced, _) => " was replaced: its key now belongs to another row.",
            _ when changed.Count > 0 => $" was changed by someone else ({string.Join(", ", changed)}).",
            _ => " was changed by someone else.",
        };
    }

    private void MergeOrThrow(Func<FieldConflict, MergeChoice> chooseField, Func<ChildConflict, MergeChoice>? chooseChild)
    {
        var obstacle = _merger is not null ? _merger.Attempt(chooseField, chooseChild)
            : _isNew ? "it has no row to merge with. Look it over, and save it again"
            : $"{_whyNoMerge}. Fetch it anew, and make the edit again there";
        if (obstacle is not null)
        {
            throw new InvalidOperationException($"The conflict of {Target.Identity} cannot merge: {obstacle}.");
        }
    }
}
