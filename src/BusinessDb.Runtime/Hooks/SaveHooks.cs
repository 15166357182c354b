namespace BusinessDb;

/// <summary>Runs users' code around a save. Before it, an exception stops the save. After it, nothing may.</summary>
internal static class SaveHooks
{
    public static async ValueTask BeforeAsync(
        BusinessDatabase db, BusinessObject target, bool isDelete, CancellationToken cancellation)
    {
        if (!isDelete)
        {
            await target.BeforeSaveAsync(db, cancellation).ConfigureAwait(true);
        }

        foreach (var hook in db.Settings.Hooks)
        {
            var save = new SaveEvent(db, target, isDelete, isDelete ? [] : target.GetChanges());
            await hook.BeforeSaveAsync(save, cancellation).ConfigureAwait(true);
        }
    }

    public static void AfterSave(BusinessDatabase db, ReadOnlySpan<ObjectWrite> writes)
    {
        foreach (var write in writes)
        {
            write.Announce(db.Settings.Logger);
            try
            {
                if (!write.IsDelete)
                {
                    write.Target.AfterSave();
                }
            }
            catch (Exception error)
            {
                Log.HookFailed(db.Settings.Logger, error, "OnAfterSave", write.Target.Identity);
            }
        }
    }

    public static async ValueTask AfterCommitAsync(BusinessDatabase db, List<ObjectWrite> writes)
    {
        if (db.Settings.Hooks.Length == 0)
        {
            return;
        }

        foreach (var write in writes)
        {
            var save = new SaveEvent(db, write.Target, write.IsDelete, FieldChange.Between(write.Original, write.Sent));
            foreach (var hook in db.Settings.Hooks)
            {
                try
                {
                    await hook.AfterCommitAsync(save).ConfigureAwait(true);
                }
                catch (Exception error)
                {
                    Log.HookFailed(db.Settings.Logger, error, hook.GetType().Name, write.Target.Identity);
                }
            }
        }
    }
}
