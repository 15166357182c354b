using BusinessDb.Benchmarks.Documents;
using BusinessDb.Benchmarks.Peers;
using BusinessDb.Benchmarks.Stage;

namespace BusinessDb.Benchmarks.Reports;

/// <summary>What is compared by <see cref="Pairing"/>, and with whom.</summary>
internal static class Paired
{
    private static readonly (string Name, Func<string, Peer> Connect) Npgsql = Named("Npgsql", Library.Npgsql);
    private static readonly (string Name, Func<string, Peer> Connect) Ours = Named("BusinessDb", Library.BusinessDb);

    private static readonly (string Name, Func<string, Peer> Connect)[] Others =
    [
        Named("Dapper", Library.Dapper), Named("Dapper.AOT", Library.DapperAot), Named("linq2db", Library.Linq2Db),
        Named("EF Core", Library.EfCore),
    ];

    public static async Task RunAsync(int rounds, string filter)
    {
        var pairing = new Pairing(rounds, filter);
        Pairing.PrintHeading();
        await ReadAsync(pairing);
        await SaveAsync(pairing);
        await DocumentsAsync(pairing);
    }

    private static async Task ReadAsync(Pairing pairing)
    {
        var key = 0;
        await CompareAsync(
            "Fetch one by key", calls: 200, [Npgsql, Ours, .. Others], async peer => await peer.FetchAsync((key++ % 10_000) + 1));
        await CompareAsync(
            "Read 10,000",
            calls: 4,
            [
                Npgsql, Ours, ("BusinessDb, plain rows", text => new PlainRowPeer(text)),
                ("BusinessDb, two typed ids", text => new TypedIdPeer(text)), .. Others,
            ],
            async peer => await peer.ReadAsync(10_000));

        Task CompareAsync(string work, int calls, (string Name, Func<string, Peer> Connect)[] peers, Func<Peer, Task> read) =>
            pairing.CompareAsync(work, calls, Route.Direct, Array.ConvertAll(peers, each => new Side(each.Name, text =>
            {
                var peer = each.Connect(text);
                return Task.FromResult(new Entrant(peer, () => read(peer), _ => Proof.OfReadingAsync(peer, 100)));
            })));
    }

    private static async Task SaveAsync(Pairing pairing)
    {
        var twoTrips = Named("BusinessDb, two trips", Library.BusinessDbTwoTrips);
        (string, Func<string, Peer>) unguarded = ("Npgsql, one trip", text => new NpgsqlPeer(text, commits: false));
        (string, Func<string, Peer>) inTransaction = ("BusinessDb", text => new TransactingPeer(text));
        (string, Func<string, Peer>) inSets = ("BusinessDb", text => new BusinessDbPeer(text, oneTripSaves: true, SaveOrder.Any));
        foreach (var (_, connect) in Others.Concat([Npgsql, Ours, twoTrips, inTransaction, inSets]))
        {
            await using var peer = connect(await Ledger.Current.PrepareAsync(Route.Direct));
            await Proof.OfCheckingAsync(peer);
        }

        await CompareAsync("Save one", 1, Route.Direct, [Npgsql, Ours, twoTrips, .. Others]);
        await CompareAsync("Save one, against no check at all", 1, Route.Direct, [unguarded, Ours]);
        await CompareAsync("Begin, save one and commit", 1, Route.Direct, [Npgsql, inTransaction]);
        await CompareAsync("Save one, `fsync` on", 1, Route.Fsync, [Npgsql, Ours, .. Others]);
        await CompareAsync("Save one, 1 ms away", 1, Route.Delayed, [Npgsql, Ours, .. Others]);
        await CompareAsync("Save 1,000 in the given order", 1000, Route.Direct, [Npgsql, Ours, .. Others]);
        await CompareAsync("Save 1,000 in any order", 1000, Route.Direct, [Npgsql, inSets, Others[^1]]);

        Task CompareAsync(string work, int count, Route route, (string Name, Func<string, Peer> Connect)[] peers) =>
            pairing.CompareAsync(
                work,
                count > 1 ? 2 : route switch { Route.Direct => 200, Route.Fsync => 100, _ => 12 },
                route,
                Array.ConvertAll(peers, each => new Side(each.Name, text => SavingAsync(each.Connect(text), count))));

        static async Task<Entrant> SavingAsync(Peer peer, int count)
        {
            await Proof.LoadAsync(peer, count);
            var before = await Proof.TotalAsync();
            return new(peer, peer.EditAndSaveAsync, saves => Proof.OfSavingAsync(peer, count, before, saves));
        }
    }

    private static async Task DocumentsAsync(Pairing pairing)
    {
        (string, Func<string, Billing>) byHand = ("Npgsql", text => new NpgsqlBilling(text));
        (string, Func<string, Billing>) ours = ("BusinessDb", text => new BusinessDbBilling(text));
        (string, Func<string, Billing>) efCore = ("EF Core", text => new EfCoreBilling(text, splits: false));
        (string, Func<string, Billing>) split = ("EF Core, split query", text => new EfCoreBilling(text, splits: true));

        await CompareAsync("Insert 1,000 new objects", 2, BillingWork.InsertAsync, byHand, ours, efCore);
        await CompareAsync("Fetch a document of 20 lines", 200, BillingWork.FetchAsync, byHand, ours, efCore, split);
        await CompareAsync("Query 100 such documents", 12, BillingWork.QueryAsync, byHand, ours, efCore, split);
        await CompareAsync("Save one with a line edited, added and removed", 100, BillingWork.SaveAsync, byHand, ours, efCore);

        Task CompareAsync(
            string work, int calls, Func<Billing, Task<Entrant>> start,
            params (string Name, Func<string, Billing> Connect)[] peers) => pairing.CompareAsync(
                work,
                calls,
                Route.Direct,
                Array.ConvertAll(peers, each => new Side(each.Name, text => start(each.Connect(text)))));
    }

    private static (string, Func<string, Peer>) Named(string name, Library library) =>
        (name, connectionString => Peer.Of(library, connectionString));
}
