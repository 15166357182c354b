using BusinessDb.Objects.Documents;

namespace BusinessDb.Saving.Conflicts;

/// <summary>Merges another writer's row into an object: asks about each clash first, and then changes all or nothing.</summary>
/// <param name="db">Where the row was read.</param>
/// <param name="write">The write that was refused.</param>
/// <param name="theirs">The row, with its children.</param>
internal sealed class Merger(BusinessDatabase db, ObjectWrite write, BusinessObject theirs)
{
    // Their additions have become the object's children, and so no longer show their rows.
    private bool _hasMerged;

    /// <summary>Merges, or says what stands in the way. With no callback, a clash of that kind does.</summary>
    public string? Attempt(Func<FieldConflict, MergeChoice>? chooseField, Func<ChildConflict, MergeChoice>? chooseChild)
    {
        var state = write.Target.State;
        if (!state.TryClaim())
        {
            return "it is being saved. Await that first";
        }

        var rebase = new Rebase();
        try
        {
            if (Decide(rebase, chooseField, chooseChild) is { } obstacle)
            {
                return obstacle;
            }
        }
        finally
        {
            state.Release();
        }

        write.Target.WithDescendants().ForEach(item => db.Track(item, canRepeat: false));
        rebase.Announcements.Raise();
        rebase.Arrivals.ForEach(child => child.AfterFetch());
        return null;
    }

    // Anything but a clear "theirs" must not drop an edit, and anything but a clear "mine" must not overwrite one.
    private static bool IsMine(MergeChoice choice) => Enum.IsDefined(choice)
        ? choice is MergeChoice.Mine
        : throw new ArgumentOutOfRangeException(nameof(choice), "Choose Mine or Theirs.");

    private static string? WhyMineCannotWin(ChildConflict clash) => clash switch
    {
        { HasMoved: true } => $"someone else has moved {clash} out of {clash.ListName}, and your change cannot follow it",
        { Theirs: ChildChange.Removed, Child.Class.CanInsert: false } =>
            $"{clash} was removed by someone else, and its class has no [InsertSql] to bring it back",
        { Theirs: ChildChange.Removed }
            when clash.Child.WithDescendants().Find(each => !each.Class.CanInsert && each.IsModified) is { } stranded =>
            $"{clash} was removed by someone else, and {stranded.Class.Name} has no [InsertSql] to bring your edit of " +
            $"{stranded.Identity} back with it",
        { Mine: ChildChange.Added } when Rebase.Irreplaceable(clash.Child, clash.Row!) is { } row =>
            $"someone else added {row.Identity} too, and its class has no [DeleteSql] to replace that",
        _ => null,
    };

    private string? Decide(
        Rebase rebase, Func<FieldConflict, MergeChoice>? chooseField, Func<ChildConflict, MergeChoice>? chooseChild)
    {
        var (target, state) = (write.Target, write.Target.State);
        Imprint before;
        IReadOnlyList<FieldConflict> fields;
        List<ChildConflict> children;
        lock (state)
        {
            if (_hasMerged || state.IsDeleted || state.New is not null
                || Array.Exists(target.Class.Versions, version => !version.Same(write.Original, target)))
            {
                return "its versions have moved since. Save it again, and merge the conflict that this gives";
            }

            before = new(target);
            fields = FieldConflict.Between(target.Original, target, theirs, state.Setback);
            children = ChildConflict.Beneath(target, theirs, state.Setback, isDeleting: false);
        }

        var wholes = children.FindAll(child => child.ClashesAsAWhole);
        List<(BusinessObject Owner, FieldConflict Field)> clashes =
        [
            .. fields.Where(field => field.Clashes).Select(field => (target, field)),
            .. children.Where(child => !child.ClashesAsAWhole)
                .SelectMany(child => child.Fields.Where(field => field.Clashes), (child, field) => (child.Child, field)),
        ];
        if (chooseChild is null && wholes is [var whole, ..])
        {
            var how = whole.Mine is ChildChange.Added ? "added by both sides" : "removed by one side and changed by the other";
            return $"{whole} was {how}, which only Merge(chooseField, chooseChild) can decide. Call that";
        }

        // Someone must look if an edit may have been made twice, or if a decision rested on the row as it was.
        var needsLook = write.Setback is { NeedsLook: true } || (write.Written.Any(each => each.IsRequired)
            && (fields.Any(field => field.IsTheirs) || children.Exists(child => child.Theirs is not ChildChange.None)));
        if (chooseField is null && (clashes.Count > 0 || needsLook))
        {
            return "both sides changed one field";
        }

        // The user's callbacks may show a dialog, so they run outside the lock.
        foreach (var (owner, field) in clashes.Where(clash => !IsMine(chooseField!(clash.Field))))
        {
            rebase.GiveUp(owner, field.Field);
        }

        foreach (var clash in wholes)
        {
            var mineWins = IsMine(chooseChild!(clash));
            if (mineWins && WhyMineCannotWin(clash) is { } why)
            {
                return $"{why}. Choose theirs for it";
            }

            rebase.Decide(clash.Child, mineWins);
        }

        lock (state)
        {
            if (!before.IsCurrent())
            {
                return "it was edited during the merge. Merge again";
            }

            rebase.Onto(target, theirs, keepsEdits: true);
            _hasMerged = true;
            return null;
        }
    }
}
