using BusinessDb.Objects;

namespace BusinessDb.Reading;

/// <summary>Replaces an object's values with its row's, unless that would lose an edit.</summary>
internal static class Refetch
{
    public static async Task RunAsync(
        BusinessObject target, BusinessDatabase db, bool discardChanges, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(db);
        var state = target.State;
        ObjectUpdate update;
        state.Claim(target);
        try
        {
            BusinessObject before;
            lock (state)
            {
                before = discardChanges || !target.IsModified
                    ? target.CopyValues()
                    : throw new UnsavedChangesException(
                        $"{target.Identity} has unsaved changes to {string.Join(", ", target.GetChanges())}. " +
                        "Save it first, or pass discardChanges: true.");
            }

            // Back on the caller's context, where its PropertyChanged handlers expect to run.
            var row = await ByKey.FetchAsync(db, before, cancellationToken).ConfigureAwait(true);
            lock (state)
            {
                // Keeping such an edit over the new versions would overwrite values that the user has never seen.
                if (target.Class.AnyEdited(before, target))
                {
                    throw new UnsavedChangesException(
                        $"{target.Identity} was edited while it was being refetched, and is left as it is. Save or refetch it.");
                }

                update = new(target);
                update.TakeAll(row);
                state.Original = row;
                state.IsDeleted = false;
                state.Expectation = Expectation.None;
            }
        }
        finally
        {
            state.Release();
        }

        // Only a refetch that discards can be run again after a rollback, which makes the object modified again.
        db.Track(target, canRepeat: discardChanges);
        update.Announce();
        target.AfterFetch();
    }
}
