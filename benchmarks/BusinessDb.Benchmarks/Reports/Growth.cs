using BusinessDb.Benchmarks.Peers;
using BusinessDb.Benchmarks.Stage;

namespace BusinessDb.Benchmarks.Reports;

/// <summary>Shows whether the cost of an object stays the same as their number grows.</summary>
internal static class Growth
{
    private const int Repeats = 7;

    public static async Task RunAsync()
    {
        var connectionString = await Ledger.Current.PrepareAsync(Route.Direct);
        await using var peer = Peer.Of(Library.BusinessDb, connectionString);
        Console.WriteLine("| Work | Objects | Time per object | Allocated per object |\n|---|---:|---:|---:|");
        foreach (var count in new[] { 10_000, Ledger.Rows })
        {
            await ReportAsync("Read", count, async () => await peer.ReadAsync(count));
        }

        foreach (var order in Enum.GetValues<SaveOrder>())
        {
            foreach (var count in new[] { 10_000, Ledger.Rows })
            {
                await using var saving = new BusinessDbPeer(connectionString, oneTripSaves: true, order);
                await Proof.LoadAsync(saving, count);
                var before = await Proof.TotalAsync();
                await ReportAsync($"`SaveAllAsync`, `SaveOrder.{order}`", count, saving.EditAndSaveAsync);
                await Proof.OfSavingAsync(saving, count, before, 2 * Repeats);
            }
        }

        await StreamAsync(connectionString);
        await DocumentGrowth.RunAsync();
    }

    private static async Task ReportAsync(string name, int count, Func<Task> work)
    {
        await Sample.OfAsync(work, Repeats);
        var samples = new List<Sample>();
        while (samples.Count < Repeats)
        {
            samples.Add(await Sample.OfAsync(work));
        }

        var median = Sample.Median(samples);
        Console.WriteLine(
            $"| {name} | {count:N0} | {Units.Time(median.Nanoseconds / count)} | {Units.Bytes(median.Bytes / count)} |");
    }

    private static async Task StreamAsync(string connectionString)
    {
        await using var db = BusinessDatabase.Create(connectionString);
        Console.WriteLine("\n| Rows streamed | Live heap |\n|---:|---:|");
        var rows = 0;
        await foreach (var _ in Patient.AllRepeatedAsync(db, times: 10))
        {
            if (++rows is 1000 or 100_000 or 1_000_000)
            {
                Console.WriteLine($"| {rows:N0} | {Units.Bytes(GC.GetTotalMemory(forceFullCollection: true))} |");
            }
        }

        Proof.Expect("the rows streamed", 1_000_000, rows);
    }
}
