using System.Globalization;
using BusinessDb.Benchmarks.Reports;
using BusinessDb.Benchmarks.Stage;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
Func<Task>? report = args switch
{
    [] => () => Comparison.RunAsync(quick: false),
    ["quick"] => () => Comparison.RunAsync(quick: true),
    ["paired"] => () => Paired.RunAsync(rounds: 60, filter: ""),
    ["paired", var text, .. { Length: < 2 } filter] when int.TryParse(text, out var rounds) && rounds > 0 =>
        () => Paired.RunAsync(rounds, filter.FirstOrDefault("")),
    ["startup"] => () => Startup.RunAsync(rounds: 21),
    ["growth"] => Growth.RunAsync,
    ["growth", "documents"] => DocumentGrowth.RunAsync,
    _ => null,
};
if (report is null)
{
    Console.Error.WriteLine("""
        Usage: dotnet run -c Release --project benchmarks/BusinessDb.Benchmarks [quick | paired | startup | growth]
          (nothing)  compares all libraries
          quick      the same with fewer iterations
          paired     all libraries in alternating rounds, for a machine whose speed drifts
                     [ROUNDS [WORDS]] says how many (60), and only for the work whose name has these words
          startup    the time from a process's start to its first save, with and without Native AOT
          growth     time and memory per object as their number grows; add "documents" for only those
        """);
    return 2;
}

await using var ledger = await Ledger.StartAsync();
Console.WriteLine(await ledger.ScalarAsync<string>("SELECT version()"));
await report();
return 0;
