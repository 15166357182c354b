using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using BusinessDb.Benchmarks.Peers;
using BusinessDb.Benchmarks.Stage;
using BusinessDb.Benchmarks.Work;
using Perfolizer.Horology;

namespace BusinessDb.Benchmarks.Reports;

/// <summary>Runs every library through BenchmarkDotNet on one server, and prints each as a ratio to Npgsql.</summary>
internal static class Comparison
{
    private static readonly Library[] Libraries = Enum.GetValues<Library>();

    public static async Task RunAsync(bool quick)
    {
        await WarmUpAsync();
        var scale = quick ? 1 : 4;
        var config = DefaultConfig.Instance.AddDiagnoser(MemoryDiagnoser.Default).WithOptions(ConfigOptions.StopOnFirstError);

        // A save that mostly waits, for the disk or the proxy, needs few iterations.
        List<BenchmarkReport> reports =
        [
            .. Run(config, iterations: 20 * scale, benchmark => benchmark.Parameters["Route"] is null or Route.Direct),
            .. Run(config, iterations: 4 * scale, benchmark => benchmark.Parameters["Route"] is Route.Fsync or Route.Delayed),
        ];
        if (reports.Find(report => !report.Success) is { } failed)
        {
            throw new InvalidOperationException($"{failed.BenchmarkCase.DisplayInfo} failed. Its error is above.");
        }

        var works = reports.GroupBy(report => WorkOf(report.BenchmarkCase)).ToList();
        Table("Median time", works, report => report.ResultStatistics!.Median, Units.Time);
        Table(
            "Allocation",
            works.FindAll(work => work.First().BenchmarkCase.Parameters["Route"] is null or Route.Direct),
            report => report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase) ?? 0,
            Units.Bytes);

        Heading("Round trips");
        foreach (var objects in new[] { 1, 1000 })
        {
            Console.Write($"| Save {objects:N0} |");
            foreach (var library in Libraries)
            {
                Console.Write($" {await Work.Saving.RoundTripsAsync(library, objects):N0} |");
            }

            Console.WriteLine();
        }
    }

    /// <summary>
    /// All libraries share Npgsql's code, so none may be timed before the JIT has optimized it for all of them.
    /// </summary>
    private static async Task WarmUpAsync()
    {
        var connectionString = await Ledger.Current.PrepareAsync(Route.Direct);
        foreach (var library in Libraries.Concat(Libraries))
        {
            await using var peer = Peer.Of(library, connectionString);
            await peer.LoadAsync(1);
            for (var i = 1; i <= 1500; i++)
            {
                await peer.FetchAsync(i);
                await peer.ReadAsync(20);
                await peer.EditAndSaveAsync();
            }
        }
    }

    private static IEnumerable<BenchmarkReport> Run(IConfig config, int iterations, Func<BenchmarkCase, bool> includes)
    {
        var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithEvaluateOverhead(false).WithUnrollFactor(1)
            .WithMinInvokeCount(1).WithIterationTime(TimeInterval.FromMilliseconds(150))
            .WithWarmupCount(iterations / 4).WithIterationCount(iterations);
        var filtered = ManualConfig.Create(config).AddJob(job).AddFilter(new SimpleFilter(includes));
        BenchmarkRunInfo[] runs = [.. new[] { typeof(Work.Reading), typeof(Work.Saving) }
            .Select(type => BenchmarkConverter.TypeToBenchmarks(type, filtered)).Where(run => run.BenchmarksCases.Length > 0)];
        return BenchmarkRunner.Run(runs).SelectMany(summary => summary.Reports);
    }

    private static string WorkOf(BenchmarkCase benchmark) =>
        (benchmark.Parameters["Objects"], benchmark.Parameters["Route"]) switch
        {
            (int objects, Route.Fsync) => $"Save {objects:N0}, fsync on",
            (int objects, Route.Delayed) => $"Save {objects:N0}, 1 ms away",
            (int objects, _) => $"Save {objects:N0}",
            _ => benchmark.Descriptor.WorkloadMethodDisplayInfo.Trim('\''),
        };

    private static void Heading(string title)
    {
        Console.WriteLine($"\n| {title} | {string.Join(" | ", Libraries)} |");
        Console.WriteLine($"|---|{string.Concat(Libraries.Select(_ => "---:|"))}");
    }

    private static void Table(
        string title,
        List<IGrouping<string, BenchmarkReport>> works,
        Func<BenchmarkReport, double> measure,
        Func<double, string> unit)
    {
        Heading(title);
        foreach (var work in works)
        {
            var measured = work.ToDictionary(report => (Library)report.BenchmarkCase.Parameters["Library"], measure);
            var baseline = measured[Library.Npgsql];
            var ratios =
                Libraries[1..].Select(library => measured.TryGetValue(library, out var value) ? $"{value / baseline:F2}" : "");
            Console.WriteLine($"| {work.Key} | {unit(baseline)} | {string.Join(" | ", ratios)} |");
        }
    }
}
