namespace BusinessDb.Saving.Hooks;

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

    public static void AfterSave(BusinessDatabase db, List<WriteEffect> effects)
    {
        foreach (var effect in effects)
        {
            var write = effect.Write;
            effect.Announce(db.Settings.Logger);
            try
            {
                if (!write.IsDelete)
                {
                    write.Target.AfterSave();
                }
            }
            catch (Exception error)
            {
                SaveLog.HookFailed(db.Settings.Logger, error, "OnAfterSave", write.Target.Identity);
            }
        }
    }

    public static async ValueTask AfterCommitAsync(BusinessDatabase db, ObjectWrite write)
    {
        SaveEvent? save = null;
        foreach (var hook in db.Settings.Hooks)
        {
            try
            {
                save ??= new(db, write.Target, write.IsDelete, FieldChange.Between(write.Original, write.Sent));
                await hook.AfterCommitAsync(save).ConfigureAwait(true);
            }
            catch (Exception error)
            {
                SaveLog.HookFailed(db.Settings.Logger, error, hook.GetType().Name, write.Target.Identity);
            }
        }
    }
}
