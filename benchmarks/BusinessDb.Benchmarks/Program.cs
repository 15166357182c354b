using System.Globalization;
using BusinessDb.Benchmarks.Reports;
using BusinessDb.Benchmarks.Stage;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
Func<Task>? report = args switch
{
    [] => () => Comparison.RunAsync(quick: false),
    ["quick"] => () => Comparison.RunAsync(quick: true),
    ["paired"] => Paired.RunAsync,
    ["growth"] => Growth.RunAsync,
    ["growth", "documents"] => DocumentGrowth.RunAsync,
    _ => null,
};
if (report is null)
{
    Console.Error.WriteLine("""
        Usage: dotnet run -c Release --project benchmarks/BusinessDb.Benchmarks [quick | paired | growth]
          (nothing)  compares all libraries
          quick      the same with fewer iterations
          paired     BusinessDb against Npgsql in alternating rounds, for a machine whose speed drifts
          growth     time and memory per object as their number grows; add "documents" for only those
        """);
    return 2;
}

await using var ledger = await Ledger.StartAsync();
Console.WriteLine(await ledger.ScalarAsync<string>("SELECT version()"));
await report();
return 0;
