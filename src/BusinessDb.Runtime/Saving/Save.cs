using BusinessDb.Connections;
using BusinessDb.Objects;
using BusinessDb.Saving.Hooks;

namespace BusinessDb.Saving;

internal enum SaveMode
{
    Store,
    TryStore,
    Delete,
}

/// <summary>The course of a save or delete, as the objects see it: reserve, run hooks, write, apply, announce.</summary>
internal static class Save
{
    // The awaits here return to the caller's context, where hooks and PropertyChanged handlers expect to run.
    public static async Task<SaveResult> RunAsync(
        BusinessDatabase db, BusinessObject[] objects, SaveMode mode, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(db);
        var isDelete = mode is SaveMode.Delete;
        var writes = new List<ObjectWrite>(objects.Length);
        List<WriteEffect> effects;
        SaveOutcome outcome;
        var claimed = 0;
        try
        {
            for (; claimed < objects.Length; claimed++)
            {
                objects[claimed].State.Claim(objects[claimed]);
            }

            foreach (var target in objects)
            {
                if (NeedsWriting(target, isDelete))
                {
                    WriteScope.RefuseAmbientTransaction();
                    await SaveHooks.BeforeAsync(db, target, isDelete, cancellation).ConfigureAwait(true);
                }
            }

            Plan(db, objects, isDelete, writes);
            if (writes.Count == 0)
            {
                return SaveResult.Success;
            }

            outcome = await SaveTransaction.RunAsync(db, writes, cancellation).ConfigureAwait(true);
            effects = writes.ConvertAll(write => new WriteEffect(write));
            if (outcome.Transaction is { } transaction)
            {
                outcome = outcome with { IsCommitted = transaction.Keep(effects) };
            }
            else if (outcome is { Conflicts: null, Unreadable: null })
            {
                effects.ForEach(effect => effect.Apply());
            }
        }
        finally
        {
            foreach (var target in objects.AsSpan(0, claimed))
            {
                target.State.Release();
            }
        }

        if (outcome.Conflicts is { } conflicts)
        {
            return mode is SaveMode.TryStore ? new(conflicts[0]) : throw new ConcurrencyConflictException(conflicts);
        }

        if (outcome.Unreadable is null)
        {
            SaveHooks.AfterSave(db, effects);
        }

        if (outcome.IsCommitted && db.Settings.Hooks.Length > 0)
        {
            foreach (var effect in effects)
            {
                await effect.AfterCommitAsync(db).ConfigureAwait(true);
            }
        }

        return outcome.Unreadable is null ? SaveResult.Success : throw outcome.Unreadable;
    }

    private static bool NeedsWriting(BusinessObject target, bool isDelete) => target.State.IsDeleted
        ? throw new InvalidOperationException($"{target.Identity} was deleted, so it cannot be saved or deleted again.")
        : isDelete || target.IsModified;

    private static void Plan(BusinessDatabase db, BusinessObject[] objects, bool isDelete, List<ObjectWrite> writes)
    {
        foreach (var target in objects)
        {
            ObjectWrite write;
            lock (target.State)
            {
                // A client's stale tag is a conflict even if its values happen to be the row's.
                if (!NeedsWriting(target, isDelete) && target.State.Expectation is not Expectation.Stale)
                {
                    continue;
                }

                write = new(target, isDelete);
            }

            RefuseWhatCannotBeStored(write);
            db.Shared?.Transaction?.Attempt?.Admit(target.State.FetchedIn);
            writes.Add(write);
        }
    }

    private static void RefuseWhatCannotBeStored(ObjectWrite write)
    {
        foreach (var field in write.Target.Class.MutableFields)
        {
            if (!field.IsUpdatable && !field.Same(write.Original, write.Sent))
            {
                throw new InvalidOperationException(
                    $"{field.QualifiedName} is read-only but was edited in place, and a save would lose that edit. " +
                    "Edit a copy of the value, or make the field [Updatable].");
            }
        }

        if (write.Statements.Length == 0 && !write.IsExpectationStale)
        {
            throw new InvalidOperationException(
                $"{write.Target.Identity} has no statement to run: each checks a version that is NULL, so its row is absent.");
        }
    }
}
