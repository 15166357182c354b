using System.Diagnostics;
using BusinessDb.Benchmarks.Stage;

namespace BusinessDb.Benchmarks.Reports;

/// <summary>Times a new process from its start until it has fetched, edited and saved one row.</summary>
internal static class Startup
{
    private const string Project = "benchmarks/BusinessDb.Startup";
    private static readonly string[] Libraries = ["Npgsql", "BusinessDb", "Dapper", "EF Core"];

    public static async Task RunAsync(int rounds)
    {
        var folder = Directory.CreateTempSubdirectory("businessdb-startup-");
        try
        {
            var (jit, native) = (await PublishAsync(folder, native: false), await PublishAsync(folder, native: true));
            await CompareAsync(
                [
                    .. Libraries.Select(library => (library, "JIT", jit)),
                    .. Libraries.SkipLast(1).Select(library => (library, "Native AOT", native)),
                ],
                rounds);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task CompareAsync((string Library, string Build, string Program)[] sides, int rounds)
    {
        var connectionString = await Ledger.Current.PrepareAsync(Route.Direct);
        var before = await Proof.TotalAsync();
        var times = Array.ConvertAll(sides, _ => new List<double>());
        for (var round = -1; round < rounds; round++)
        {
            for (var side = 0; side < sides.Length; side++)
            {
                var time = await TimeAsync(sides[side].Program, sides[side].Library, connectionString);
                times[side].AddRange(round < 0 ? [] : [time.TotalNanoseconds]);
            }
        }

        Proof.Expect("the sum of all balances", before + ((rounds + 1) * sides.Length), await Proof.TotalAsync());
        Console.WriteLine("| Library | Build | From start to the first save | Its quartiles |\n|---|---|---:|---:|");
        foreach (var ((library, build, _), all) in sides.Zip(times))
        {
            Console.WriteLine(
                $"| {library} | {build} | {Units.Time(Sample.Quantile(all, 0.5))} " +
                $"| {Units.Time(Sample.Quantile(all, 0.25))} to {Units.Time(Sample.Quantile(all, 0.75))} |");
        }
    }

    private static async Task<TimeSpan> TimeAsync(string program, string library, string connectionString)
    {
        var start = Stopwatch.GetTimestamp();
        using var process = Process.Start(
            new ProcessStartInfo(program, [library, connectionString]) { RedirectStandardOutput = true })!;
        var line = await process.StandardOutput.ReadLineAsync();
        var elapsed = Stopwatch.GetElapsedTime(start);
        await process.WaitForExitAsync();
        Proof.Expect($"the word of {library}", "saved", line);
        return elapsed;
    }

    private static async Task<string> PublishAsync(DirectoryInfo folder, bool native)
    {
        if (!Directory.Exists(Project))
        {
            throw new InvalidOperationException($"Run this from the repository's root, where {Project} is.");
        }

        var output = Path.Combine(folder.FullName, native ? "native" : "jit");
        using var publish = Process.Start(
            "dotnet",
            [
                "publish", Project, "--output", output, "--artifacts-path", Path.Combine(folder.FullName, "artifacts"),
                $"-p:Native={native}", "-p:RunAnalyzers=false", "--verbosity", "quiet",
            ]);
        await publish.WaitForExitAsync();
        Proof.Expect("the exit code of dotnet publish", 0, publish.ExitCode);
        return Path.Combine(output, "BusinessDb.Startup");
    }
}
