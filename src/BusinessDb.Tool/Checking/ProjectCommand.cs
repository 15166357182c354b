using System.CommandLine;
using System.Globalization;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Describing;
using BusinessDb.Tool.Projects;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Tool.Checking;

/// <summary>A command that begins by having PostgreSQL describe each statement of a project.</summary>
internal abstract class ProjectCommand : ToolCommand
{
    private readonly Option<string> _project = new("--project")
    {
        HelpName = "folder, project or solution",
        Description = "The project or solution whose SQL attributes are read. Without it, the one in the current folder.",
    };

    private readonly Option<string[]> _configurations = new("--configuration")
    {
        HelpName = "name",
        Description = "Also reads the project in this build configuration, such as Staging. May be repeated.",
    };

    protected ProjectCommand(string name, string description)
        : base(name, description, $"businessdb {name} --project src/Clinic --connection postgres://localhost/clinic")
    {
        Options.Add(_project);
        Options.Add(_configurations);
    }

    public sealed override async Task<ExitCode> RunAsync(Invocation invocation, CancellationToken cancellationToken)
    {
        var given = invocation.Arguments.GetValue(_project) ?? ".";
        var configurations = invocation.Arguments.GetValue(_configurations) ?? [];
        if (configurations.Any(name => string.IsNullOrWhiteSpace(name) || name[0] == '-' || name.AsSpan().ContainsAny(",;=")))
        {
            throw new ToolException("--configuration needs one name, such as Staging. Repeat it for each further one.");
        }

        var solution = Solution.Locate(given);
        var projects = solution is null ? [ProjectFile.Locate(given)] : await Solution.ProjectsAsync(solution, cancellationToken);

        // Connecting is quicker than reading a project, so it is the first to be allowed to fail.
        await (await invocation.Database.OpenAsync(cancellationToken)).DisposeAsync();
        var loader = new ProjectLoader(invocation.Terminal, configurations);
        var surveys = new List<(string Project, Survey Survey)>();
        foreach (var project in projects)
        {
            var survey = await SurveyAsync(await loader.LoadAsync(project, cancellationToken), invocation, cancellationToken);
            if (solution is null || survey.Snapshot.Statements.Count + survey.Undescribed.Count > 0
                || File.Exists(SnapshotOf(project)))
            {
                surveys.Add((project, survey));
            }
        }

        if (surveys.Count == 0)
        {
            throw new ToolException($"No project of {solution} has an SQL attribute.");
        }

        if (surveys.CountBy(each => SnapshotOf(each.Project)).FirstOrDefault(file => file.Value > 1).Key is { } shared)
        {
            throw new ToolException($"Several projects would share {shared}. Give each a folder of its own.");
        }

        var outcomes = new List<ExitCode>();
        foreach (var (project, survey) in surveys)
        {
            if (solution is not null)
            {
                invocation.Terminal.WriteLine($"{Path.GetFileName(project)}:");
            }

            outcomes.Add(await ConcludeAsync(survey, SnapshotOf(project), invocation.Terminal, cancellationToken));
        }

        return outcomes.Max();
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

    private static string SnapshotOf(string project) => Path.Combine(Path.GetDirectoryName(project)!, Snapshot.FileName);

    private static async Task<Survey> SurveyAsync(
        CSharpCompilation[] compilations, Invocation invocation, CancellationToken cancellationToken)
    {
        await using var session = await DescribingSession.OpenAsync(invocation.Database, cancellationToken);
        var survey = await Survey.TakeAsync(compilations, session, invocation.Terminal, cancellationToken);
        if (session.Untraced > 0)
        {
            invocation.Terminal.WriteError(
                $"Neither NULLs nor writes are checked in {Counted(session.Untraced, "statement")}, because " +
                $"{DescribingSession.NoTree}. Connect without a proxy, or update the tool.");
        }

        return survey;
    }
}
