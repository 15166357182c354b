using System.CommandLine;
using System.Globalization;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Describing;
using BusinessDb.Tool.Projects;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Tool.Checking;

/// <summary>A command that begins by having PostgreSQL describe each statement of a project.</summary>
internal abstract class ProjectCommand : ToolCommand
{
    private readonly Option<string> _project = new("--project")
    {
        HelpName = "folder or .csproj",
        Description = "The project whose SQL attributes are read. Without it, the one in the current folder.",
    };

    protected ProjectCommand(string name, string description)
        : base(name, description, $"businessdb {name} --project src/Clinic --connection postgres://localhost/clinic") =>
        Options.Add(_project);

    public sealed override async Task<ExitCode> RunAsync(Invocation invocation, CancellationToken cancellationToken)
    {
        var project = ProjectFile.Locate(invocation.Arguments.GetValue(_project) ?? ".");
        var terminal = invocation.Terminal;

        // Connecting is quicker than reading the project, so it is the first to be allowed to fail.
        await (await invocation.Database.OpenAsync(cancellationToken)).DisposeAsync();
        var compilations = await ProjectLoader.LoadAsync(project, terminal, cancellationToken);
        Survey survey;
        await using (var session = await DescribingSession.OpenAsync(invocation.Database, cancellationToken))
        {
            survey = await Survey.TakeAsync(compilations, session, terminal, cancellationToken);
            if (session.Untraced > 0)
            {
                terminal.WriteError(
                    $"Neither NULLs nor writes are checked in {Counted(session.Untraced, "statement")}, because " +
                    $"{DescribingSession.NoTree}. Connect without a proxy, or update the tool.");
            }
        }

        var path = Path.Combine(Path.GetDirectoryName(project)!, Snapshot.FileName);
        return await ConcludeAsync(survey, path, terminal, cancellationToken);
    }

    /// <summary>Prints diagnostics as the compiler does, which editors and CI services link to the source.</summary>
    /// <returns>How many there are.</returns>
    protected static int Print(IEnumerable<Diagnostic> diagnostics, Terminal terminal)
    {
        var lines = diagnostics
            .OrderBy(diagnostic => diagnostic.Location.GetLineSpan().Path, StringComparer.Ordinal)
            .ThenBy(diagnostic => diagnostic.Location.SourceSpan.Start)
            .ThenBy(diagnostic => diagnostic.Id, StringComparer.Ordinal)
            .Select(diagnostic => new DiagnosticFormatter().Format(diagnostic, CultureInfo.InvariantCulture))
            .Distinct()
            .ToList();
        lines.ForEach(line => terminal.WriteLine(line.ReplaceLineEndings(" ")));
        return lines.Count;
    }

    protected static string Counted(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Says how many verdicts are "unknown", and why, since those columns are not checked for NULL.</summary>
    protected static void PrintVerdicts(Snapshot snapshot, Terminal terminal)
    {
        var columns = snapshot.Statements.SelectMany(statement => statement.Columns)
            .ToLookup(column => column.Nullability);
        if (columns.Count > 0)
        {
            terminal.WriteLine(
                $"Columns: {columns[Nullability.Never].Count()} never NULL, {columns[Nullability.Possible].Count()} " +
                $"can be NULL, {columns[Nullability.Unknown].Count()} unknown.");
        }

        foreach (var (why, count) in
            columns[Nullability.Unknown].CountBy(column => column.Why!).OrderBy(pair => -pair.Value))
        {
            terminal.WriteLine($"  {count} unknown, and not checked for NULL, because {why}.");
        }
    }

    protected abstract Task<ExitCode> ConcludeAsync(
        Survey survey, string snapshotPath, Terminal terminal, CancellationToken cancellationToken);
}
