using System.Reflection;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Checking;
using BusinessDb.Tool.Projects;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Tool.Tests.Released;

/// <summary>
/// Holds today's code to a program that was written for a release, and to what that release made of it. The files in a
/// release's folder are never edited: a failure here is a failure for its users.
/// </summary>
[TestFixture("0.1.0")]
[Parallelizable(ParallelScope.Children)]
internal sealed class ReleasedTests
{
    private readonly string _folder;
    private readonly MemoryProject _project;
    private readonly Lazy<Assembly> _generatedThen;

    public ReleasedTests(string release)
    {
        _folder = Path.Combine(AppContext.BaseDirectory, "Released", release);
        _project = new([MemoryProject.Usings, .. SourcesIn("")]);
        _generatedThen = new(CompileWithoutGenerator);
    }

    [Test]
    public async Task Code_that_its_generator_wrote_does_the_same_on_todays_runtime() => Assert.That(
        await CallAsync<string[]>(_generatedThen.Value, "RunAsync", await CreateDatabaseAsync()),
        Is.EqualTo(Lines("output.txt")));

    [Test]
    public async Task Its_program_does_the_same_with_todays_generator() => Assert.That(
        await CallAsync<string[]>(_project.Load(), "RunAsync", await CreateDatabaseAsync()),
        Is.EqualTo(Lines("output.txt")));

    [Test]
    public async Task Its_snapshot_builds_without_a_warning_and_is_up_to_date()
    {
        Assert.That(await _project.BuildAsync(Text(Snapshot.FileName)), Is.Empty);
        Assert.That(Staleness.Find(await _project.SurveyAsync(await CreateDatabaseAsync()), PathOf(Snapshot.FileName)), Is.Empty);
    }

    [Test]
    public async Task Its_version_tags_are_good_until_the_row_changes()
    {
        var (database, tags) = (await CreateDatabaseAsync(), Lines("tags.txt"));

        Assert.That(await CallAsync<string[]>(_generatedThen.Value, "TagsAsync", database), Is.EqualTo(tags));
        Assert.That(await CallAsync<bool>(_generatedThen.Value, "SaveUnderTagAsync", database, tags[0]), Is.True);
        Assert.That(await CallAsync<bool>(_generatedThen.Value, "SaveUnderTagAsync", database, tags[0]), Is.False);
    }

    [Test]
    public async Task Its_fingerprint_matches_until_the_schema_changes()
    {
        var database = await CreateDatabaseAsync();
        string[] command = ["fingerprint", "--connection", database, "--expect", PathOf("fingerprint.txt")];

        Assert.That(await ToolRun.OfAsync(command), Is.EqualTo(new ToolRun(0, Text("hash.txt"), "")));

        await Sql.ExecuteAsync(database, "DROP TABLE audit");
        Assert.That((await ToolRun.OfAsync(command)).Lines, Does.Contain("  missing:    public.audit (table)"));
    }

    [Test]
    public async Task Its_journal_keeps_a_fix_from_running_twice_and_takes_new_entries()
    {
        using var scripts = new ScratchFolder();
        scripts.Write("v1/fixups/1_count.sql", "UPDATE counter SET fixes = fixes + 1");
        scripts.Write("v1/fixups/2_count.sql", "UPDATE counter SET fixes = fixes + 10");
        var restored = await SharedServer.CreateDatabaseAsync(Text("journal.sql"));
        var name = Sql.NameOf(restored);
        await Sql.ExecuteAsync(Sql.WithDatabase(restored, "postgres"), $"ALTER DATABASE {name} RENAME TO {name}_v1");
        var database = Sql.WithDatabase(restored, $"{name}_v1");

        var run = await ToolRun.OfAsync("upgrade", "--connection", database, "--scripts", scripts.Root, "--fixups");

        Assert.That((run.ExitCode, run.Error), Is.EqualTo((0, "")));
        Assert.That(await Sql.ScalarAsync(database, "TABLE counter"), Is.EqualTo(11));
        Assert.That(await Sql.ScalarAsync(database, "SELECT count(*) FROM businessdb_upgrade.journal"), Is.EqualTo(3));
    }

    [Test]
    public async Task The_notifications_of_its_trigger_are_read()
    {
        var database = await SharedServer.CreateDatabaseAsync(Text("schema.sql") + Text("trigger.sql"));
        await using var db = BusinessDatabase.Create(database);
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        await using var changes = db.WatchAsync("changes", cancellationToken: patience.Token).GetAsyncEnumerator();
        await changes.MoveNextAsync();

        await Sql.ExecuteAsync(database, """
            INSERT INTO ticket VALUES (2, true, '{}', 8); UPDATE ticket SET is_new = false WHERE id = 1;
            DELETE FROM ticket WHERE id = 2; TRUNCATE ticket
            """);

        foreach (var expected in (string[])["Insert [id, 2]", "Update [id, 1]", "Delete [id, 2]", "Truncate "])
        {
            await changes.MoveNextAsync();
            var change = changes.Current;
            Assert.That(change.Table, Is.EqualTo("public.ticket"));
            Assert.That($"{change.Operation} {string.Concat(change.Key)}", Is.EqualTo(expected));
        }
    }

    private static Task<T> CallAsync<T>(Assembly program, string method, params string[] arguments) =>
        (Task<T>)program.GetType("Clinic.Program")!.GetMethod(method)!.Invoke(null, arguments)!;

    private Assembly CompileWithoutGenerator()
    {
        string[] sources = [MemoryProject.Usings, .. SourcesIn(""), .. SourcesIn("Generated")];
        var compilation = CSharpCompilation.Create(
            "Released",
            sources.Select(source => CSharpSyntaxTree.ParseText(source)),
            Libraries.Own,
            new(OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable));
        using var image = new MemoryStream();
        Assert.That(compilation.Emit(image).Diagnostics.Where(each => each.Severity >= DiagnosticSeverity.Warning), Is.Empty);
        return Assembly.Load(image.ToArray());
    }

    private Task<string> CreateDatabaseAsync() => SharedServer.CreateDatabaseAsync(Text("schema.sql"));

    private IEnumerable<string> SourcesIn(string folder) => Directory.GetFiles(PathOf(folder), "*.cs").Select(File.ReadAllText);

    private string[] Lines(string file) => File.ReadAllLines(PathOf(file));

    private string Text(string file) => File.ReadAllText(PathOf(file));

    private string PathOf(string file) => Path.Combine(_folder, file);
}
