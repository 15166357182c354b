using BenchmarkDotNet.Attributes;
using BusinessDb.Benchmarks.Peers;
using BusinessDb.Benchmarks.Stage;

namespace BusinessDb.Benchmarks.Work;

public class Reading
{
    private const int Many = 10_000;
    private Peer _peer = null!;
    private int _key;

    [Params(Library.Npgsql, Library.BusinessDb, Library.Dapper, Library.DapperAot, Library.Linq2Db, Library.EfCore)]
    public Library Library { get; set; }

    [GlobalSetup]
    public async Task ConnectAsync()
    {
        _peer = Peer.Of(Library, await Ledger.Current.PrepareAsync(Route.Direct));
        await Proof.OfReadingAsync(_peer, Many);
    }

    [GlobalCleanup]
    public async Task DisconnectAsync() => await _peer.DisposeAsync();

    [Benchmark(Description = "Fetch one by key")]
    public async Task<object> FetchOne() => await _peer.FetchAsync((_key++ % Many) + 1);

    [Benchmark(Description = "Read 10,000")]
    public async Task<object> ReadMany() => await _peer.ReadAsync(Many);
}
