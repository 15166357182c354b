using BusinessDb.Objects;
using BusinessDb.Saving;

namespace BusinessDb;

/// <summary>What became of the row while it was being edited.</summary>
public enum ConflictKind
{
    /// <summary>Someone else changed it.</summary>
    Changed,

    /// <summary>It is gone.</summary>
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
    private readonly BusinessObject _original;
    private readonly BusinessObject? _theirs;
    private readonly string? _whyNoMerge;

    internal Conflict(ObjectWrite write, ConflictKind kind, BusinessObject? theirs)
    {
        Target = write.Target;
        Kind = kind;
        _original = write.Original;
        _theirs = theirs;
        _whyNoMerge =
            kind is ConflictKind.Deleted ? "its row is gone"
            : kind is ConflictKind.Replaced ? "its key now belongs to another row"
            : theirs is null ? "this transaction's snapshot hides the other writer's values"
            : write.HasExpectation ? "it came from ExpectVersion, and what that client saw is unknown"
            : null;
        lock (Target.State)
        {
            Fields = kind is ConflictKind.Changed && theirs is null ? [] : FieldConflict.Between(_original, Target, theirs);
        }
    }

    /// <summary>The object that was not saved.</summary>
    public BusinessObject Target { get; }

    /// <summary>What became of its row.</summary>
    public ConflictKind Kind { get; }

    /// <summary>Each field that either side had changed when the conflict arose, versions aside.</summary>
    public IReadOnlyList<FieldConflict> Fields { get; }

    internal bool MayMerge => _whyNoMerge is null;

    /// <summary>Takes their changes and versions and keeps mine, so that the next save goes through.</summary>
    /// <returns>False, with nothing changed, if both changed one field or the conflict cannot merge.</returns>
    public bool TryMerge() => Attempt(choose: null) is null;

    /// <summary>Merges as <see cref="TryMerge"/> does, and asks about each field that both sides changed.</summary>
    /// <param name="choose">Decides one clash. If it throws, nothing changes.</param>
    /// <exception cref="InvalidOperationException">The conflict cannot merge. The message says why.</exception>
    public void Merge(Func<FieldConflict, MergeChoice> choose)
    {
        ArgumentNullException.ThrowIfNull(choose);
        if (Attempt(choose) is { } obstacle)
        {
            throw new InvalidOperationException(
                $"The conflict of {Target.Identity} cannot merge: {obstacle}. Fetch it anew, and make the edit again there.");
        }
    }

    /// <summary>The object, the kind and the names of the fields. It holds no value but the key.</summary>
    public override string ToString()
    {
        var changed = Fields.Where(field => field.IsTheirs).Select(field => field.Field.Name).ToList();
        return Kind switch
        {
            ConflictKind.Deleted => $"{Target.Identity} was deleted by someone else.",
            ConflictKind.Replaced => $"{Target.Identity} was replaced: its key now belongs to another row.",
            _ when changed.Count > 0 => $"{Target.Identity} was changed by someone else ({string.Join(", ", changed)}).",
            _ => $"{Target.Identity} was changed by someone else.",
        };
    }

    internal static Conflict BehindSnapshot(ObjectWrite write) => new(write, ConflictKind.Changed, theirs: null);

    /// <summary>Merges, or says what stands in the way.</summary>
    private string? Attempt(Func<FieldConflict, MergeChoice>? choose)
    {
        var state = Target.State;
        if (_whyNoMerge is not null || !state.TryClaim())
        {
            return _whyNoMerge ?? "it is being saved";
        }

        ObjectUpdate update = default;
        string? obstacle;
        try
        {
            obstacle = Decide(choose, ref update);
        }
        finally
        {
            state.Release();
        }

        update.Announce();
        return obstacle;
    }

    private string? Decide(Func<FieldConflict, MergeChoice>? choose, ref ObjectUpdate update)
    {
        var state = Target.State;
        BusinessObject mine;
        lock (state)
        {
            if (state.IsDeleted || Array.Exists(Target.Class.Versions, version => !version.Same(_original, Target)))
            {
                return "its versions have moved since";
            }

            mine = Target.CopyValues();
        }

        // The user's callback may show a dialog, so it runs outside the lock.
        var keep = new HashSet<BusinessField>();
        foreach (var field in FieldConflict.Between(_original, mine, _theirs).Where(field => field.IsMine))
        {
            if (field.Clashes && choose is null)
            {
                return "both sides changed one field";
            }

            if (!field.Clashes || Checked(choose!(field)) is MergeChoice.Mine)
            {
                keep.Add(field.Field);
            }
        }

        lock (state)
        {
            if (Target.Class.AnyEdited(mine, Target))
            {
                return "it was edited during the merge";
            }

            update = new(Target);
            foreach (var field in Target.Class.Fields.Except(keep))
            {
                update.Take(field, _theirs!);
            }

            state.Original = _theirs;
            return null;
        }
    }

    // Anything but a clear "theirs" must not drop an edit, and anything but a clear "mine" must not overwrite one.
    private static MergeChoice Checked(MergeChoice choice) =>
        Enum.IsDefined(choice) ? choice : throw new ArgumentOutOfRangeException(nameof(choice), "Choose Mine or Theirs.");
}
