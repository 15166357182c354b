// Measures the generator and the analyzers, once warm; parsing and compiling are the compiler's own work.
//   dotnet run -c Release --project benchmarks/BusinessDb.BuildTime [class counts]
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using BusinessDb.BuildTime;
using BusinessDb.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
var counts = args.Length == 0
    ? [500, 5000]
    : Array.ConvertAll(args, text => int.TryParse(text, out var count) ? count : 0);
if (counts.Any(count => count < 1))
{
    Console.Error.WriteLine("Give the numbers of classes to measure, such as: 500 5000");
    return 2;
}

// Twice, so that the JIT has finished optimizing.
Measure(300);
Measure(300);

Console.WriteLine("| Classes of 20 fields | Generate all | Edit one class | Edit an enum that all use |");
Console.WriteLine("|---:|---:|---:|---:|");
foreach (var count in counts)
{
    Console.WriteLine($"| {count:N0} | {string.Join(" | ", Measure(count))} |");
}

Console.WriteLine();
Console.WriteLine("Medians of elapsed time, with CPU time in parentheses.");
Console.WriteLine();

await Analysis.MeasureAsync(300);
Console.WriteLine("| Classes of 20 fields, with a snapshot | Analyze the first class | Each further class | An edited class |");
Console.WriteLine("|---:|---:|---:|---:|");
foreach (var count in counts)
{
    var (first, each, edited) = await Analysis.MeasureAsync(count);
    Console.WriteLine(
        $"| {count:N0} | {first.TotalMilliseconds:N1} ms | {each.TotalMilliseconds:N1} ms | {edited.TotalMilliseconds:N1} ms |");
}

Console.WriteLine();
Console.WriteLine("The analyzers' own time, as the compiler reports it. The first class includes reading the snapshot.");
return 0;

static string[] Measure(int classes)
{
    Compilation project = null!;
    GeneratorDriver driver = null!;
    return
    [
        Median(runs: 3, _ =>
            (project, driver) =
                (SampleProject.Create(classes), CSharpGeneratorDriver.Create(new BusinessObjectGenerator()))),
        Median(runs: 31, revision => project = SampleProject.EditClass(project, revision)),
        Median(runs: 3, revision => project = SampleProject.EditEnum(project, revision)),
    ];

    string Median(int runs, Action<int> prepare)
    {
        var (elapsed, cpu) = (new double[runs], new double[runs]);
        for (var run = 0; run < runs; run++)
        {
            prepare(run + 1);
            var (started, used) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
            driver = driver.RunGenerators(project);
            elapsed[run] = Stopwatch.GetElapsedTime(started).TotalMilliseconds;
            cpu[run] = (Environment.CpuUsage.TotalTime - used).TotalMilliseconds;
        }

        var files = driver.GetRunResult().Results[0].GeneratedSources;
        return files.Sum(file => Regex.Count(file.SourceText.ToString(), @"StatementKind\.Checked")) == 2 * classes
            ? $"{elapsed.Order().ElementAt(runs / 2):N1} ms ({cpu.Order().ElementAt(runs / 2):N1})"
            : throw new InvalidOperationException("The generator did not write the statements of every class.");
    }
}
