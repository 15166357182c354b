using BusinessDb.Objects.Documents;
using BusinessDb.Reading;
using BusinessDb.Saving.Effects;

namespace BusinessDb.Saving;

/// <summary>Replaces the values of an object and its children with their rows', unless that would lose an edit.</summary>
internal static class Refetch
{
    public static async Task RunAsync(
        BusinessObject target, BusinessDatabase db, bool discardChanges, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(db);
        var state = target.State;
        var rebase = new Rebase();
        state.Claim(target);
        try
        {
            Imprint before;
            lock (state)
            {
                before = state.New is not null ? throw target.HasNoRowYet("refetched")
                    : target.Parent() is not null ? throw new InvalidOperationException(
                        $"{target.Identity} is a child, and is read with its root. Refetch {target.Root().Identity}.")
                    : discardChanges || !target.IsModified ? new(target)
                    : throw new UnsavedChangesException(
                        $"{target.Identity} has unsaved changes to {target.NamesOfChanges}. " +
                        "Save it first, or pass discardChanges: true.");
            }

            // Back on the caller's context, where its PropertyChanged handlers expect to run.
            var row = await ByKey.FetchAsync(db, before.Values, cancellationToken).ConfigureAwait(true);
            if (state.Unsettled is not null)
            {
                await Settlement.AfterRefetchAsync(db, target, cancellationToken).ConfigureAwait(true);
            }

            lock (state)
            {
                // Keeping such an edit over the new versions would overwrite values that the user has never seen.
                if (!before.IsCurrent())
                {
                    throw new UnsavedChangesException(
                        $"{target.Identity} was edited while it was being refetched, and is left as it is. Save or refetch it.");
                }

                rebase.Onto(target, row, keepsEdits: false);
            }
        }
        finally
        {
            state.Release();
        }

        // Only a refetch that discards can be run again after a rollback, which makes the object modified again.
        var all = target.WithDescendants();
        all.ForEach(item => db.Track(item, canRepeat: discardChanges));
        rebase.Announcements.Raise();
        all.ForEach(item => item.AfterFetch());
    }
}
