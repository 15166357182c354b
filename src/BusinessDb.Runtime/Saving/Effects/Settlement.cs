using BusinessDb.Connections;
using BusinessDb.Objects;
using BusinessDb.Objects.Documents;
using BusinessDb.Reading;
using Npgsql;

namespace BusinessDb.Saving.Effects;

/// <summary>
/// Asks the server what became of writes whose end we did not see, and brings their objects in line: one that was rolled
/// back is pending again, and an insert that was committed after all is adopted. The caller has claimed the objects.
/// </summary>
internal sealed class Settlement(Lease lease, CancellationToken cancellation)
{
    /// <summary>How long a save waits for the server to notice that the other end of a transaction is gone.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly Dictionary<Receipt, Fate> _fates = [];

    /// <exception cref="SaveOutcomeUnknownException">An earlier write's fate is still open.</exception>
    public static Task BeforeSaveAsync(BusinessDatabase db, BusinessObject[] objects, CancellationToken cancellation) =>
        RunAsync(db, objects, (settlement, target, told) => settlement.ForSaveAsync(target, told), cancellation);

    /// <summary>Settles what can be settled at once, for someone who only wants to show the objects.</summary>
    public static Task LookAsync(BusinessDatabase db, BusinessObject[] objects, CancellationToken cancellation) =>
        RunAsync(db, objects, (settlement, target, told) => settlement.UndoAbortedAsync(target, told), cancellation);

    /// <summary>After a refetch the object shows what the database holds, so only a rollback still to come may change it.</summary>
    public static Task AfterRefetchAsync(BusinessDatabase db, BusinessObject target, CancellationToken cancellation) =>
        RunAsync(db, [target], (settlement, each, _) => settlement.ForgetEndedAsync(each), cancellation);

    /// <summary>False if the write is known to be undone. It does not throw.</summary>
    public static async Task<bool> MayStandAsync(BusinessDatabase db, Effect effect)
    {
        try
        {
            var lease = await db.LeaseAsync(CancellationToken.None).ConfigureAwait(false);
            await using var leased = lease.ConfigureAwait(false);
            return await effect.Receipt!.AskAsync(lease, CancellationToken.None).ConfigureAwait(false) is not Fate.Aborted;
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
            var settlement = new Settlement(lease, cancellation);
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

    private static HashSet<(ObjectState, BusinessField)> EditsIn(
        IEnumerable<(BusinessObject Target, BusinessObject Before, BusinessObject After)> objects) =>
    [
        .. objects.SelectMany(each => each.Target.Class.UpdatableFieldList
            .Where(field => !field.Same(each.Before, each.After))
            .Select(field => (each.Target.State, field))),
    ];

    /// <summary>After a crash the server gives a lost transaction's id to another, so its word alone is not enough.</summary>
    private static bool ShowsInserts(ObjectWrite write, BusinessObject? row) => row is not null
        && (write.Kind is not WriteKind.Insert
            || Array.Exists(row.Class.Versions, version => !version.Same(write.Result.Stored, row))
            || Array.TrueForAll(row.Class.NewParameters, field => field.SameWhenStored(write.Result.Stored, row)))
        && Array.TrueForAll(write.Lists, list =>
        {
            var rows = list.List.Relation.Child.Siblings.Index(row.Lists[list.List.Relation.Index].Stored, each => each);
            return list.Kept.Where(child => child.Inserts)
                .All(child => ShowsInserts(child, rows.GetValueOrDefault(child.Result.Stored)));
        });

    private async Task ForSaveAsync(BusinessObject target, List<Effect> told)
    {
        await AdoptCommittedAsync(target, told).ConfigureAwait(true);
        if (Effect.LatestOf(target) is { } latest && await FateAsync(latest.Receipt!, waits: true).ConfigureAwait(true) is Fate.Open)
        {
            throw new SaveOutcomeUnknownException(
                $"{target.Identity} was saved in another transaction, which has not ended, so it is not known whether those " +
                "edits are stored. Nothing was written now. End that transaction, or save in it.",
                cause: null);
        }

        // For the same reason as with inserts. A write that follows would find this out by its version check.
        if (Effect.LatestOf(target) is WriteEffect { Write: { Kind: WriteKind.Update } write } effect
            && _fates[effect.Receipt!] is not Fate.Aborted && !target.IsModified
            && await RowAsync(write.Original).ConfigureAwait(true) is { } row
            && target.Class.Versions.Where(write.Checks).ToList() is [_, ..] versions
            && versions.TrueForAll(version => version.Same(write.Original, row)))
        {
            _fates[effect.Receipt!] = Fate.Aborted;
        }

        await UndoAbortedAsync(target, told).ConfigureAwait(true);
    }

    private async Task UndoAbortedAsync(BusinessObject target, List<Effect> told)
    {
        // A write that stands was made on top of those before it, so they stand too.
        var undone = new List<Effect>();
        var effect = Effect.LatestOf(target);
        var fate = Fate.Open;
        while (effect is { Doubt: null } && (fate = await FateAsync(effect.Receipt!, waits: false).ConfigureAwait(true)) is Fate.Aborted)
        {
            undone.Add(effect);
            effect = effect.Earlier;
        }

        lock (target.State)
        {
            var wasEdited = undone.Count > 0 && target.IsModified && !target.State.IsDeleted;
            var twice = EditsIn(wasEdited ? target.WithDescendants().Select(each => (each, each.Original, each)) : []);
            twice.IntersectWith(EditsIn(
                undone.OfType<WriteEffect>().SelectMany(each => each.Write.Written).Select(each => (each.Target, each.Original, each.Sent))));
            undone.ForEach(each => each.Undo());
            told.AddRange(undone);
            target.State.Setback ??= wasEdited ? new(HasNoRow: false, twice) : null;
            if (fate is Fate.Committed or Fate.Forgotten)
            {
                target.State.Unsettled = null;
            }
        }
    }

    private async Task AdoptCommittedAsync(BusinessObject target, List<Effect> told)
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
                var fate = await FateAsync(effect.Receipt ?? inserting.Receipt!, waits: true).ConfigureAwait(true);
                committed.AddRange(fate is Fate.Committed ? [effect] : fate is Fate.Aborted ? [] : throw StillUnknown(effect));
            }
        }

        if (committed is [.., { Write: { IsDelete: false } last }]
            && !ShowsInserts(last, await RowAsync(last.Result.Stored).ConfigureAwait(true)))
        {
            throw StillUnknown(committed[^1]);
        }

        lock (target.State)
        {
            doubted.Reverse();
            doubted.ForEach(effect => effect.Forget());
            committed.ForEach(effect => effect.Apply());
            told.AddRange(committed);

            // No standby may have it yet. Only another write can wait for one.
            target.State.IsRequired |= committed is [{ Doubt.InnerException: InDoubtException }, ..]
                && target.Class.CanStore && !target.State.IsDeleted;
        }
    }

    private async Task ForgetEndedAsync(BusinessObject target)
    {
        while (Effect.LatestOf(target) is { } effect
            && (effect.Doubt is not null || await FateAsync(effect.Receipt!, waits: false).ConfigureAwait(false) is not (Fate.Ours or Fate.Open)))
        {
            effect.Forget();
        }
    }

    private static SaveOutcomeUnknownException StillUnknown(Effect effect) => new(
        $"It is still not known whether an earlier save inserted {effect.Subject} or its new children: that transaction has " +
        "not ended, or its rows are not there. Nothing was written now, and the edits are kept. Try again later, or look " +
        "for the rows.",
        effect.Doubt);

    private async Task<BusinessObject?> RowAsync(BusinessObject key) =>
        (await DocumentReader.FindAsync(lease, [key], cancellation).ConfigureAwait(false))[0];

    private async Task<Fate> FateAsync(Receipt receipt, bool waits)
    {
        if (_fates.TryGetValue(receipt, out var fate))
        {
            return fate;
        }

        var pause = TimeSpan.FromMilliseconds(5);
        while ((fate = await receipt.AskAsync(lease, cancellation).ConfigureAwait(false)) is Fate.Open && waits && pause < Patience / 2)
        {
            await Task.Delay(pause, cancellation).ConfigureAwait(false);
            pause *= 2;
        }

        return _fates[receipt] = fate;
    }
}
