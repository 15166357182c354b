using BusinessDb.Saving.Effects;

namespace BusinessDb.Saving.Hooks;

/// <summary>Runs users' code around a save. Before it, an exception stops the save. After it, nothing may.</summary>
internal static class SaveHooks
{
    /// <summary>Runs the hooks of each child that will be written, then the root's, which so sees what they did.</summary>
    public static async ValueTask BeforeAsync(
        BusinessDatabase db, BusinessObject root, bool isDelete, CancellationToken cancellation)
    {
        if (root.Lists.Length == 0)
        {
            await BeforeOneAsync(db, root, isDelete, cancellation).ConfigureAwait(true);
            return;
        }

        // A hook may edit a child that had no change, whose own hooks must then run too.
        var done = new HashSet<BusinessObject>(ReferenceEqualityComparer.Instance);
        while (ToWrite(root, isDelete).Where(each => done.Add(each.Target)).ToList() is [_, ..] waiting)
        {
            foreach (var (target, isDeleted) in waiting)
            {
                await BeforeOneAsync(db, target, isDeleted, cancellation).ConfigureAwait(true);
            }
        }
    }

    public static void AfterSave(BusinessDatabase db, List<WriteEffect> effects)
    {
        foreach (var effect in effects)
        {
            effect.Announce(db.Settings.Logger);
            if (effect.Write.Lists.Length > 0)
            {
                foreach (var arrival in effect.Arrivals)
                {
                    db.Track(arrival, canRepeat: false);
                    Run(db, arrival, "OnAfterFetch", static child => child.AfterFetch());
                }

                foreach (var child in effect.Write.Written.Skip(1).Where(write => !write.IsDelete))
                {
                    Run(db, child.Target, "OnAfterSave", static target => target.AfterSave());
                }
            }

            if (!effect.Write.IsDelete)
            {
                Run(db, effect.Target, "OnAfterSave", static target => target.AfterSave());
            }
        }
    }

    public static async ValueTask AfterCommitAsync(BusinessDatabase db, List<WriteEffect> effects)
    {
        foreach (var write in db.Settings.Hooks.Length == 0 ? [] : effects.SelectMany(effect => effect.Write.Written))
        {
            var save = new SaveEvent(db, write.Target, write.IsDelete, write.Changes());
            foreach (var hook in db.Settings.Hooks)
            {
                try
                {
                    await hook.AfterCommitAsync(save).ConfigureAwait(true);
                }
                catch (Exception error)
                {
                    SaveLog.HookFailed(db.Settings.Logger, error, hook.GetType().Name, write.Target.Identity);
                }
            }
        }
    }

    private static IEnumerable<(BusinessObject Target, bool IsDelete)> ToWrite(BusinessObject target, bool isDelete) =>
        target.Lists
            .SelectMany(list => (isDelete ? list.Stored : list.Removed).SelectMany(child => ToWrite(child, isDelete: true))
                .Concat(isDelete ? [] : list.Items.Where(child => child.IsModified).SelectMany(child => ToWrite(child, false))))
            .Append((target, isDelete));

    private static async ValueTask BeforeOneAsync(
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

    private static void Run(BusinessDatabase db, BusinessObject target, string name, Action<BusinessObject> hook)
    {
        try
        {
            hook(target);
        }
        catch (Exception error)
        {
            SaveLog.HookFailed(db.Settings.Logger, error, name, target.Identity);
        }
    }
}
