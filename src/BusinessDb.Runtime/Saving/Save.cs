using BusinessDb.Connections;
using BusinessDb.Saving.Effects;
using BusinessDb.Saving.Hooks;
using BusinessDb.Saving.Validation;

namespace BusinessDb.Saving;

internal enum SaveMode
{
    Store,
    StoreInAnyOrder,
    TryStore,
    Delete,
}

/// <summary>
/// The course of a save or delete, as the objects see it: reserve, settle, run hooks, check, write, apply, announce.
/// </summary>
internal static class Save
{
    // The awaits here return to the caller's context, where hooks and PropertyChanged handlers expect to run.
    public static async Task<SaveResult> RunAsync(
        BusinessDatabase db, BusinessObject[] objects, SaveMode mode, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(db);
        var isDelete = mode is SaveMode.Delete;
        SaveOutcome outcome;
        List<WriteEffect>? adopted = null;
        var claimed = 0;
        try
        {
            for (; claimed < objects.Length; claimed++)
            {
                objects[claimed].State.Claim(objects[claimed]);
            }

            if (Array.Exists(objects, target => target.State.Unsettled is not null))
            {
                await Settlement.BeforeSaveAsync(db, objects, adopted = [], cancellation).ConfigureAwait(true);
            }

            foreach (var target in objects)
            {
                if (KindFor(target, isDelete) is not WriteKind.None && (isDelete || target.IsModified || target.State.IsRequired))
                {
                    WriteScope.RefuseAmbientTransaction();
                    await SaveHooks.BeforeAsync(db, target, isDelete, cancellation).ConfigureAwait(true);
                }
            }

            Checks.Require(isDelete ? [] : objects);
            var writes = Plan(db, objects, isDelete);
            if (writes.Count == 0)
            {
                return SaveResult.Success;
            }

            outcome = await SaveTransaction.RunAsync(db, writes, mode, cancellation).ConfigureAwait(true);
            if (outcome is { Effects: { } standing, Unreadable: null })
            {
                var isCommitted = outcome.Transaction?.Changes.Keep(standing) ?? Apply(standing, outcome.IsCommitted);
                outcome = outcome with { IsCommitted = isCommitted };
            }
        }
        catch (ValidationFailedException invalid)
        {
            invalid.Show();
            throw;
        }
        finally
        {
            foreach (var target in objects.AsSpan(0, claimed))
            {
                target.State.Release();
            }

            if (adopted is not null)
            {
                SaveHooks.AfterSave(db, adopted);
                await SaveHooks.AfterCommitAsync(db, adopted).ConfigureAwait(true);
            }
        }

        if (outcome.Conflicts is { } conflicts)
        {
            // A new object has nothing to merge with. Now that the user has been told, it may be saved as it is.
            foreach (var state in conflicts.Select(each => each.Target.State))
            {
                state.Setback = state is { New: null, Setback: { } setback } ? setback with { IsTold = true } : null;
            }

            return mode is SaveMode.TryStore ? new(conflicts[0]) : throw new ConcurrencyConflictException(conflicts);
        }

        if (outcome.Unreadable is null)
        {
            SaveHooks.AfterSave(db, outcome.Effects!);
        }

        if (outcome.IsCommitted)
        {
            await SaveHooks.AfterCommitAsync(db, outcome.Effects!).ConfigureAwait(true);
        }

        return outcome.Unreadable is null ? SaveResult.Success : throw outcome.Unreadable;
    }

    private static bool Apply(List<WriteEffect> effects, bool isCommitted)
    {
        effects.ForEach(effect => effect.Apply());
        return isCommitted;
    }

    private static WriteKind KindFor(BusinessObject target, bool isDelete) => target switch
    {
        { Class.IsChild: true } => throw new InvalidOperationException(
            $"{target.Identity} is a child, and is saved and deleted only through its root, whose version guards it. " +
            "Edit it or remove it in its list, and save the root."),
        { State.IsDeleted: true } => throw new InvalidOperationException(
            $"{target.Identity} was deleted, so it cannot be saved or deleted again."),
        { State.New: not null } when isDelete => throw target.HasNoRowYet("deleted"),
        _ => isDelete ? WriteKind.Delete : ObjectWrite.KindFor(target),
    };

    private static List<ObjectWrite> Plan(BusinessDatabase db, BusinessObject[] objects, bool isDelete)
    {
        var writes = new List<ObjectWrite>(objects.Length);
        var attempt = db.Shared?.Transaction?.Attempt;
        foreach (var target in objects)
        {
            lock (target.State)
            {
                // With its edits taken back, an object has none that were made twice. But two toggles look like that too.
                if (target.State.Setback is { HasNoRow: false } setback
                    && (isDelete || (!target.IsModified && (setback.IsTold || !setback.NeedsLook))))
                {
                    target.State.Setback = null;
                }

                if (KindFor(target, isDelete) is not WriteKind.None and var kind)
                {
                    writes.Add(new(target, kind));
                }
            }
        }

        foreach (var write in writes)
        {
            Admit(write, attempt);
            if (write is { Kind: not WriteKind.Insert, IsForbidden: false } && !HasCheck(write))
            {
                throw new InvalidOperationException(write.Declared.Length == 0
                    ? $"{write.Target.Identity} cannot be saved, since {write.Target.Class.Name} has no [StoreSql]. Give it one."
                    : $"{write.Target.Identity} has no statement to run: each checks a version that is NULL, so its row is " +
                        "absent.");
            }
        }

        return writes;
    }

    // Only a check of the root guards its children.
    private static bool HasCheck(ObjectWrite write) => write.Lists.Length == 0
        ? write.Statements.Length > 0
        : Array.Exists(write.Statements, statement => statement.Versions.Length > 0);

    /// <summary>Refuses what cannot be stored, and tells the attempt of <c>TransactAsync</c> what it writes.</summary>
    private static void Admit(ObjectWrite write, TransactionAttempt? attempt)
    {
        foreach (var field in write.Target.Class.MutableFields)
        {
            if (!field.IsUpdatable && !field.Same(write.Original, write.Sent)
                && !(write.Kind is WriteKind.Insert && write.Target.Class.NewParameters.Contains(field)))
            {
                throw new InvalidOperationException(
                    $"{field.QualifiedName} is read-only but was edited in place, and a save would lose that edit. " +
                    "Edit a copy of the value, or make the field [Updatable].");
            }
        }

        attempt?.Admit(write.Target.State.FetchedIn);
        foreach (var child in write.Lists.Length == 0 ? [] : write.Children.Where(child => child.Kind is not WriteKind.None))
        {
            // A child that has a row came with its root, or with a merge or a save of that.
            Admit(child, child.Kind is WriteKind.Insert ? attempt : null);
        }
    }
}
