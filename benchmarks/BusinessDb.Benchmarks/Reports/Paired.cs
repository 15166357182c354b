using BusinessDb.Benchmarks.Peers;
using BusinessDb.Benchmarks.Stage;

namespace BusinessDb.Benchmarks.Reports;

/// <summary>
/// Times Npgsql and BusinessDb in short alternating rounds. A shared machine drifts by more than the few percent that
/// separate them, and within one round both meet the same drift.
/// </summary>
internal static class Paired
{
    private const int WarmUpRounds = 30;
    private const int Rounds = 120;

    public static async Task RunAsync()
    {
        Console.WriteLine("| Work | Npgsql | Time ratio | Its quartiles | Npgsql allocates | Allocation ratio |");
        Console.WriteLine("|---|---:|---:|---:|---:|---:|");
        var key = 0;
        await CompareAsync("Fetch one by key", calls: 200, loaded: 0, async peer => await peer.FetchAsync((key++ % 10_000) + 1));
        await CompareAsync("Read 10,000", calls: 4, loaded: 0, async peer => await peer.ReadAsync(10_000));
        await CompareReadingAsync("Read 10,000 plain rows", connectionString => new PlainRowPeer(connectionString));
        await CompareReadingAsync("Read 10,000 with two typed ids", connectionString => new TypedIdPeer(connectionString));
        await CompareAsync("Save 1", calls: 200, loaded: 1, peer => peer.EditAndSaveAsync());
        await CompareAsync("Save 1,000", calls: 2, loaded: 1000, peer => peer.EditAndSaveAsync());
        await CompareAsync("Save 1, fsync on", calls: 100, loaded: 1, peer => peer.EditAndSaveAsync(), Route.Fsync);
    }

    private static async Task CompareReadingAsync(string name, Func<string, Peer> connect)
    {
        await using (var peer = connect(await Ledger.Current.PrepareAsync(Route.Direct)))
        {
            await Proof.OfReadingAsync(peer, 10_000);
        }

        await CompareAsync(name, calls: 4, loaded: 0, async peer => await peer.ReadAsync(10_000), connect: connect);
    }

    private static async Task CompareAsync(
        string name, int calls, int loaded, Func<Peer, Task> work, Route route = Route.Direct, Func<string, Peer>? connect = null)
    {
        var connectionString = await Ledger.Current.PrepareAsync(route);
        var samples = new[] { new List<Sample>(), [] };
        for (var round = -WarmUpRounds; round < Rounds; round++)
        {
            // Each goes first in every other round, on a new connection, so that neither keeps a lucky server process.
            foreach (var side in new[] { round & 1, ~round & 1 })
            {
                await using var peer = side == 0
                    ? Peer.Of(Library.Npgsql, connectionString)
                    : connect?.Invoke(connectionString) ?? Peer.Of(Library.BusinessDb, connectionString);
                await peer.LoadAsync(loaded);
                await Sample.OfAsync(() => work(peer), Math.Max(1, calls / 4));
                samples[side].Add(await Sample.OfAsync(() => work(peer), calls));
            }
        }

        var (theirs, ours) = (samples[0][WarmUpRounds..], samples[1][WarmUpRounds..]);
        var ratios = ours.Zip(theirs, (a, b) => a.Nanoseconds / b.Nanoseconds).ToList();
        var baseline = Sample.Median(theirs);
        Console.WriteLine(
            $"| {name} | {Units.Time(baseline.Nanoseconds)} | {Sample.Quantile(ratios, 0.5):F2} " +
            $"| {Sample.Quantile(ratios, 0.25):F2} to {Sample.Quantile(ratios, 0.75):F2} " +
            $"| {Units.Bytes(baseline.Bytes)} | {Sample.Median(ours).Bytes / baseline.Bytes:F2} |");
    }
}
