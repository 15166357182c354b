using BenchmarkDotNet.Attributes;
using BusinessDb.Benchmarks.Peers;
using BusinessDb.Benchmarks.Stage;

namespace BusinessDb.Benchmarks.Work;

public class Saving
{
    private Peer _peer = null!;
    private decimal _totalBefore;
    private long _saves;

    [Params(1, 1000)]
    public int Objects { get; set; }

    [ParamsAllValues]
    public Route Route { get; set; }

    [ParamsAllValues]
    public Library Library { get; set; }

    [GlobalSetup]
    public async Task LoadAsync()
    {
        _peer = Peer.Of(Library, await Ledger.Current.PrepareAsync(Route));
        await Proof.OfCheckingAsync(_peer);
        await Proof.LoadAsync(_peer, Objects);
        (_totalBefore, _saves) = (await Proof.TotalAsync(), 0);
    }

    [GlobalCleanup]
    public async Task VerifyAsync()
    {
        await Proof.OfSavingAsync(_peer, Objects, _totalBefore, _saves);
        await _peer.DisposeAsync();
    }

    [Benchmark]
    public Task Save()
    {
        _saves++;
        return _peer.EditAndSaveAsync();
    }

    /// <summary>Counts the round trips of one save through the proxy, once its statements are prepared.</summary>
    internal static async Task<long> RoundTripsAsync(Library library, int objects)
    {
        var saving = new Saving { Library = library, Objects = objects, Route = Route.Delayed };
        await saving.LoadAsync();
        await saving.Save();
        var before = Ledger.Current.Proxy.RoundTrips;
        await saving.Save();
        var trips = Ledger.Current.Proxy.RoundTrips - before;
        await saving.VerifyAsync();
        return trips;
    }
}
