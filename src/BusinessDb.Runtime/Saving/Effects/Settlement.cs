using BusinessDb.Connections;
using Npgsql;

namespace BusinessDb.Saving.Effects;

/// <summary>
/// Asks the server what became of writes whose end we did not see, and brings their objects in line: one that was rolled
/// back is pending again, and an insert that was committed after all is adopted. The caller has claimed the objects.
/// </summary>
internal sealed class Settlement(Fates fates)
{
    /// <param name="db">Where the objects are about to be saved.</param>
    /// <param name="objects">The objects.</param>
    /// <param name="adopted">Gets the writes that prove to be committed, whose hooks are still to run.</param>
    /// <param name="cancellation">The save's token.</param>
    /// <exception cref="SaveOutcomeUnknownException">An earlier write's fate is still open.</exception>
    public static Task BeforeSaveAsync(
        BusinessDatabase db, BusinessObject[] objects, List<WriteEffect> adopted, CancellationToken cancellation) =>
        RunAsync(db, objects, (settlement, target, told) => settlement.ForSaveAsync(target, told, adopted), cancellation);

    /// <summary>Settles what can be settled at once, for someone who only wants to show the objects.</summary>
    public static Task LookAsync(BusinessDatabase db, BusinessObject[] objects, CancellationToken cancellation) =>
        RunAsync(db, objects, (settlement, target, told) => settlement.UndoAbortedAsync(target, told), cancellation);

    /// <summary>
    /// After a refetch the object shows what the database holds, so only a rollback still to come may change it.
    /// </summary>
    public static Task AfterRefetchAsync(BusinessDatabase db, BusinessObject target, CancellationToken cancellation) =>
        RunAsync(db, [target], (settlement, each, _) => settlement.ForgetEndedAsync(each), cancellation);

    /// <summary>False if the write is known to be undone. It does not throw.</summary>
    public static async Task<bool> MayStandAsync(BusinessDatabase db, Receipt receipt)
    {
        if (receipt.IsCommitted)
        {
            return true;
        }

        try
        {
            var lease = await db.LeaseAsync(CancellationToken.None).ConfigureAwait(false);
            await using var leased = lease.ConfigureAwait(false);
            return await Receipt.AskAsync(lease, [receipt], CancellationToken.None).ConfigureAwait(false) is not [Fate.Aborted];
        }
        catch (Exception error) when (error is NpgsqlException or BusinessDbException or InvalidOperationException)
        {
            return true;
        }
    }

    private static async Task RunAsync(
        BusinessDatabase db,
        BusinessObject[] objects,
        Func<Settlement, BusinessObject, List<Effect>, Task> settle,
        CancellationToken cancellation)
    {
        var told = new List<Effect>();
        try
        {
            var lease = await db.LeaseAsync(cancellation).ConfigureAwait(true);
            await using var leased = lease.ConfigureAwait(true);
            var fates = new Fates(lease, cancellation);
            await fates.AskAsync([.. objects.Select(target => Effect.LatestOf(target)?.Receipt).OfType<Receipt>().Distinct()])
                .ConfigureAwait(true);
            var settlement = new Settlement(fates);
            foreach (var target in objects.Where(target => target.State.Unsettled is not null))
            {
                await settle(settlement, target, told).ConfigureAwait(true);
            }
        }
        finally
        {
            // On the caller's context, where PropertyChanged handlers expect to run.
            told.ForEach(effect => effect.Announce(db.Settings.Logger));
        }
    }

    private static SaveOutcomeUnknownException StillUnknown(Effect effect) => new(
        $"It is still not known whether an earlier save inserted {effect.Subject} or its new rows: that transaction has " +
        "not ended, or the rows are not there. Nothing was written now, and the edits are kept. Try again later, or look " +
        "for the rows.",
        effect.Doubt);

    private async Task ForSaveAsync(BusinessObject target, List<Effect> told, List<WriteEffect> adopted)
    {
        var committed = await AdoptCommittedAsync(target).ConfigureAwait(true);
        told.AddRange(committed);
        adopted.AddRange(committed);
        if (Effect.LatestOf(target) is { } latest
            && await fates.ToldAsync(latest.Receipt!, waits: true).ConfigureAwait(true) is Fate.Open)
        {
            throw new SaveOutcomeUnknownException(
                $"{target.Identity} was saved in another transaction, which has not ended, so it is not known whether those " +
                "edits are stored. Nothing was written now. End that transaction, or save in it.",
                cause: null);
        }

        // A write that follows would find out by its version check.
        if (await UndoAbortedAsync(target, told).ConfigureAwait(true) is Fate.Unproven && !target.IsModified)
        {
            throw StillUnknown(Effect.LatestOf(target)!);
        }
    }

    /// <returns>The fate of the last write that was looked at.</returns>
    private async Task<Fate> UndoAbortedAsync(BusinessObject target, List<Effect> told)
    {
        // A write that stands was made on top of those before it, so they stand too.
        var undone = new List<Effect>();
        var effect = Effect.LatestOf(target);
        var fate = Fate.Open;
        while (effect is { Doubt: null } && (fate = await fates.OfAsync(effect).ConfigureAwait(true)) is Fate.Aborted)
        {
            undone.Add(effect);
            effect = effect.Earlier;
        }

        lock (target.State)
        {
            var setback = undone.Count == 0 ? null : Repetition.Find(target, undone);
            undone.ForEach(each => each.Undo());
            told.AddRange(undone);

            // A new object has no row to compare with, so its conflict could not merge. It gets one only for good cause.
            var isHarmless = target.State.New is not null && setback is { NeedsLook: false };
            target.State.Setback ??= isHarmless ? null : setback;
            if (fate is Fate.Committed or Fate.Forgotten)
            {
                target.State.Unsettled = null;
            }
        }

        return fate;
    }

    private async Task<List<WriteEffect>> AdoptCommittedAsync(BusinessObject target)
    {
        var doubted = new List<Effect>();
        for (var effect = Effect.LatestOf(target); effect is { Doubt: not null }; effect = effect.Earlier)
        {
            doubted.Insert(0, effect);
        }

        var committed = new List<WriteEffect>();
        if (doubted.OfType<WriteEffect>().FirstOrDefault(effect => effect.Write.Inserts) is { } inserting)
        {
            foreach (var effect in doubted.OfType<WriteEffect>())
            {
                committed.AddRange(
                    await fates.ToldAsync(effect.Receipt ?? inserting.Receipt!, waits: true).ConfigureAwait(true) switch
                    {
                        Fate.Committed or Fate.Unproven => [effect],
                        Fate.Aborted => [],
                        _ => throw StillUnknown(effect),
                    });
            }
        }

        if (committed is [.., { Write: { IsDelete: false } last }]
            && !await fates.AreInsertsThereAsync(last).ConfigureAwait(true))
        {
            throw StillUnknown(committed[^1]);
        }

        lock (target.State)
        {
            doubted.Reverse();
            doubted.ForEach(effect => effect.Forget());
            committed.ForEach(effect => effect.Apply());

            // No standby may have it yet. Only another write can wait for one.
            target.State.IsRequired |= committed is [{ Doubt.InnerException: InDoubtException }, ..]
                && target.Class.CanStore && !target.State.IsDeleted;
        }

        return committed;
    }

    private async Task ForgetEndedAsync(BusinessObject target)
    {
        while (Effect.LatestOf(target) is { } effect && (effect.Doubt is not null
            || await fates.ToldAsync(effect.Receipt!, waits: false).ConfigureAwait(false) is not (Fate.Ours or Fate.Open)))
        {
            effect.Forget();
        }
    }
}
