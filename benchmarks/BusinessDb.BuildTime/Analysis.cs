using System.Collections.Immutable;
using BusinessDb.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace BusinessDb.BuildTime;

/// <summary>Runs the analyzers on the user's files, one at a time, as an editor does.</summary>
internal static class Analysis
{
    private const int Edits = 7;

    // The compiler's own cost for each file grows with the project, so a sample stands for all.
    private const int Sample = 50;

    public static async Task<(TimeSpan First, TimeSpan Each, TimeSpan Edited)> MeasureAsync(int classes)
    {
        var project = SampleProject.Create(classes);
        var options = new AnalyzerOptions([new SampleSnapshot(classes)]);
        var driver = CSharpGeneratorDriver.Create(new BusinessObjectGenerator())
            .RunGeneratorsAndUpdateCompilation(project, out var generated, out _);
        var first = await AnalyzeAsync(generated, project.SyntaxTrees.Take(1), options);
        var sample = project.SyntaxTrees.SkipLast(1).TakeLast(Sample).ToList();
        var each = await AnalyzeAsync(generated, sample, options) / sample.Count;

        var edited = new List<TimeSpan>();
        while (edited.Count < Edits)
        {
            project = SampleProject.TouchClass(project);
            driver = driver.RunGeneratorsAndUpdateCompilation(project, out generated, out _);
            edited.Add(await AnalyzeAsync(generated, project.SyntaxTrees.Take(1), options));
        }

        return (first, each, edited.Order().ElementAt(Edits / 2));
    }

    private static async Task<TimeSpan> AnalyzeAsync(
        Compilation compilation, IEnumerable<SyntaxTree> files, AnalyzerOptions options)
    {
        ImmutableArray<DiagnosticAnalyzer> analyzers = [new DeclarationAnalyzer(), new SchemaAnalyzer(), new UsageAnalyzer()];
        var analysis = compilation.WithAnalyzers(
            analyzers,
            new CompilationWithAnalyzersOptions(options, null, concurrentAnalysis: false, logAnalyzerExecutionTime: true));
        foreach (var file in files)
        {
            // A finding would mean that some rules were cut short, as by a statement that the snapshot lacks.
            var findings = await analysis.GetAnalyzerSemanticDiagnosticsAsync(compilation.GetSemanticModel(file), null, default);
            if (findings is [var finding, ..])
            {
                throw new InvalidOperationException($"The sample project is not clean: {finding}");
            }
        }

        var time = TimeSpan.Zero;
        foreach (var analyzer in analyzers)
        {
            time += (await analysis.GetAnalyzerTelemetryInfoAsync(analyzer, default)).ExecutionTime;
        }

        return time;
    }
}
