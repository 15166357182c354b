using System.Diagnostics;
using System.Runtime;
using BusinessDb.Benchmarks.Stage;

namespace BusinessDb.Benchmarks.Reports;

/// <summary>One library, connected and ready to do a piece of work again and again.</summary>
/// <param name="Owner">What holds its connections.</param>
/// <param name="RunAsync">Does the work once.</param>
/// <param name="ProveAsync">Throws unless the work was done so many times.</param>
internal sealed record Entrant(IAsyncDisposable Owner, Func<Task> RunAsync, Func<int, Task> ProveAsync);

/// <summary>One of those that are compared.</summary>
internal sealed record Side(string Name, Func<string, Task<Entrant>> StartAsync);

/// <summary>
/// Times libraries in short rounds in which they take turns. A shared machine drifts by more than the few percent that
/// separate them, and within one round all meet the same drift.
/// </summary>
internal sealed class Pairing(int rounds, string filter)
{
    public static void PrintHeading() => Console.WriteLine("""
        | Work | Library | Time | Ratio to the first | Its quartiles | The second's ratio to it | Allocation | Round trips |
        |---|---|---:|---:|---:|---:|---:|---:|
        """);

    /// <param name="work">Its name.</param>
    /// <param name="calls">How often each side does it in a round.</param>
    /// <param name="route">What lies between them and the disk.</param>
    /// <param name="sides">First the baseline, then BusinessDb, then any others.</param>
    public async Task CompareAsync(string work, int calls, Route route, params Side[] sides)
    {
        if (!work.Contains(filter, StringComparison.OrdinalIgnoreCase))
        {
            return;
        }

        var connectionString = await Ledger.Current.PrepareAsync(route);
        var samples = Array.ConvertAll(sides, _ => new List<Sample>());
        await WarmUpAsync(sides, connectionString, calls);
        for (var round = 0; round < rounds; round++)
        {
            // Each goes first in turn, on a new connection, so that none keeps a lucky server process.
            for (var turn = 0; turn < sides.Length; turn++)
            {
                var side = (round + turn) % sides.Length;
                samples[side].Add(await SampleAsync(sides[side], connectionString, calls));
            }
        }

        for (var side = 0; side < sides.Length; side++)
        {
            var (median, ratios) = (Sample.Median(samples[side]), Ratios(samples[side], samples[0]));
            Console.WriteLine(
                $"| {(side == 0 ? work : "")} | {sides[side].Name} | {Units.Time(median.Nanoseconds)} " +
                $"| {Sample.Quantile(ratios, 0.5):F2} " +
                $"| {Sample.Quantile(ratios, 0.25):F2} to {Sample.Quantile(ratios, 0.75):F2} " +
                $"| {Sample.Quantile(Ratios(samples[1], samples[side]), 0.5):F2} | {Units.Bytes(median.Bytes)} " +
                $"| {await RoundTripsAsync(sides[side]):N0} |");
        }
    }

    /// <summary>Runs all sides until the JIT has all but finished. Until then, whoever has more code looks slower.</summary>
    private static async Task WarmUpAsync(Side[] sides, string connectionString, int calls)
    {
        for (var spell = 0; spell < 15; spell++)
        {
            var (started, compiling) = (Stopwatch.GetTimestamp(), JitInfo.GetCompilationTime());
            while (Stopwatch.GetElapsedTime(started) < TimeSpan.FromSeconds(2))
            {
                foreach (var side in sides)
                {
                    await SampleAsync(side, connectionString, calls);
                }
            }

            if (JitInfo.GetCompilationTime() - compiling < Stopwatch.GetElapsedTime(started) / 25)
            {
                return;
            }
        }
    }

    private static List<double> Ratios(List<Sample> these, List<Sample> those) =>
        [.. these.Zip(those, (a, b) => a.Nanoseconds / b.Nanoseconds)];

    private static async Task<Sample> SampleAsync(Side side, string connectionString, int calls)
    {
        var entrant = await side.StartAsync(connectionString);
        await using var owner = entrant.Owner;

        // A statement is prepared at its second use.
        var warmUps = Math.Max(2, calls / 4);
        await Sample.OfAsync(entrant.RunAsync, warmUps);
        var sample = await Sample.OfAsync(entrant.RunAsync, calls);
        await entrant.ProveAsync(warmUps + calls);
        return sample;
    }

    private static async Task<long> RoundTripsAsync(Side side)
    {
        var proxy = Ledger.Current.Proxy;
        var entrant = await side.StartAsync(proxy.ConnectionString);
        await using var owner = entrant.Owner;
        await entrant.RunAsync();
        var before = proxy.RoundTrips;
        await entrant.RunAsync();
        return proxy.RoundTrips - before;
    }
}
