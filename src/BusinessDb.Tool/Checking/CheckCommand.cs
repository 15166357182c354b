using BusinessDb.Generators;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.CommandLine;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace BusinessDb.Tool.Checking;

internal sealed class CheckCommand() : ProjectCommand(
    "check", "Checks a project's SQL against a live database, and that its snapshot is up to date. Writes nothing.")
{
    protected override async Task<ExitCode> ConcludeAsync(
        Survey survey, string snapshotPath, Terminal terminal, CancellationToken cancellationToken)
    {
        terminal.ShowProgress("Checking");
        List<Diagnostic> diagnostics = [.. survey.Undescribed, .. Staleness.Find(survey, snapshotPath)];

        // The build's own analyzers, so that the verdicts are the same and #pragma and NoWarn count.
        var live = survey.Snapshot.AsOf(Staleness.RevisionOf(snapshotPath));
        var options = new AnalyzerOptions([new SnapshotText(snapshotPath, SnapshotWriter.Write(live))]);
        foreach (var compilation in survey.Compilations)
        {
            var analysis = compilation.WithAnalyzers([new DeclarationAnalyzer(), new SchemaAnalyzer()], options);
            diagnostics.AddRange(await analysis.GetAnalyzerDiagnosticsAsync(cancellationToken));
        }

        var problems = Print(
            diagnostics.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning), terminal);
        PrintVerdicts(survey.Snapshot, terminal);
        if (live.Revision < Snapshot.LatestRevision)
        {
            terminal.WriteLine("An earlier version wrote the snapshot. Run 'businessdb snapshot' to switch on the newer rules.");
        }

        terminal.WriteLine(
            $"Checked {Counted(survey.Snapshot.Statements.Count, "statement")}: " +
            $"{(problems == 0 ? "no problems" : Counted(problems, "problem"))}.");
        return problems == 0 ? ExitCode.Fine : ExitCode.ProblemsFound;
    }
}
