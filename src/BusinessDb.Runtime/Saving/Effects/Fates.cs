using BusinessDb.Connections;
using BusinessDb.Reading;

namespace BusinessDb.Saving.Effects;

/// <summary>What has become of writes, by the server's word and, where that is not enough, by their rows.</summary>
internal sealed class Fates(Lease lease, CancellationToken cancellation)
{
    /// <summary>How long a save waits for the server to notice that the other end of a transaction is gone.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly Dictionary<Receipt, Fate> _told = [];
    private readonly HashSet<(ulong, string)> _lost = [];

    /// <summary>Asks in one round trip what would else take one for each receipt.</summary>
    public async Task AskAsync(List<Receipt> receipts)
    {
        var fates = receipts is [] ? [] : await Receipt.AskAsync(lease, receipts, cancellation).ConfigureAwait(false);
        foreach (var (receipt, fate) in receipts.Zip(fates))
        {
            _told[receipt] = fate;
        }
    }

    /// <summary>The server's word.</summary>
    /// <param name="receipt">The write.</param>
    /// <param name="waits">Whether to give another transaction a little time to end.</param>
    public async Task<Fate> ToldAsync(Receipt receipt, bool waits)
    {
        await AskAsync(_told.ContainsKey(receipt) ? [] : [receipt]).ConfigureAwait(false);
        for (var pause = TimeSpan.FromMilliseconds(5); waits && _told[receipt] is Fate.Open && pause < Patience / 2; pause *= 2)
        {
            await Task.Delay(pause, cancellation).ConfigureAwait(false);
            await AskAsync([receipt]).ConfigureAwait(false);
        }

        return _told[receipt];
    }

    /// <summary>The fate of a write that its object shows. It stays unproven only if the row does not tell either.</summary>
    public async Task<Fate> OfAsync(Effect effect)
    {
        var transaction = effect.Receipt!.Transaction;
        var fate = _lost.Contains(transaction)
            ? Fate.Aborted
            : await ToldAsync(effect.Receipt, waits: false).ConfigureAwait(false);
        if (fate is not Fate.Unproven)
        {
            return fate;
        }

        // A transaction that is lost leaves the row as its first write found it.
        var first = effect;
        while (first.Earlier is { } earlier && earlier.Receipt?.Transaction == transaction)
        {
            first = earlier;
        }

        fate = ShownBy(await RowAsync(effect.Target.Original).ConfigureAwait(false), first);
        if (fate is Fate.Aborted)
        {
            _lost.Add(transaction);
        }

        return fate;
    }

    /// <summary>Whether the rows that a write inserted are there.</summary>
    public async Task<bool> AreInsertsThereAsync(ObjectWrite write) =>
        ShowsInserts(write, await RowAsync(write.Result.Stored).ConfigureAwait(false));

    // A row that is absent may never have been inserted, or have been deleted since.
    private static Fate ShownBy(BusinessObject? row, Effect first)
    {
        if (first is not WriteEffect { Write: { Kind: not WriteKind.Insert } write })
        {
            return row is not null || first.Target.State.IsDeleted ? Fate.Committed : Fate.Unproven;
        }

        var versions = Array.FindAll(write.Target.Class.Versions, write.Checks);
        return row is null || versions is [] || Array.Exists(versions, version => !version.Same(write.Original, row))
            ? Fate.Committed
            : Array.TrueForAll(versions, version => version.IsNullIn(row)) ? Fate.Unproven : Fate.Aborted;
    }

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

    private async Task<BusinessObject?> RowAsync(BusinessObject key) =>
        (await DocumentReader.FindAsync(lease, [key], cancellation).ConfigureAwait(false))[0];
}
