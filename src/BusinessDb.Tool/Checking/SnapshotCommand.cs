using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Projects;

namespace BusinessDb.Tool.Checking;

internal sealed class SnapshotCommand() : ProjectCommand(
    "snapshot",
    $"Has PostgreSQL describe a project's SQL, and writes {Snapshot.FileName} for the build to check it by.")
{
    protected override async Task<ExitCode> ConcludeAsync(
        Survey survey, string snapshotPath, Terminal terminal, CancellationToken cancellationToken)
    {
        // A file that is left alone does not make the project build again.
        var text = SnapshotWriter.Write(survey.Snapshot);
        var isSame = File.Exists(snapshotPath)
            && (await File.ReadAllTextAsync(snapshotPath, cancellationToken)).Replace("\r\n", "\n") == text;
        if (!isSame)
        {
            AtomicFile.Write(snapshotPath, text, overwrite: true);
        }

        var problems = Print([.. survey.Rejected, .. survey.Undescribed], terminal);
        PrintVerdicts(survey.Snapshot, terminal);
        terminal.WriteLine(
            $"{(isSame ? $"{snapshotPath} is up to date" : $"Wrote {snapshotPath}")}: " +
            $"{Counted(survey.Snapshot.Statements.Count, "statement")}" +
            $"{(problems == 0 ? "" : $", {Counted(problems, "problem")}")}.");
        return problems == 0 ? ExitCode.Fine : ExitCode.ProblemsFound;
    }
}
