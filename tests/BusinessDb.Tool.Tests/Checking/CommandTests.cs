using System.Text;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Tool.Tests.Checking;

/// <summary>Runs <c>snapshot</c> and <c>check</c> on real project files, none of which is ever restored.</summary>
[Parallelizable(ParallelScope.Children)]
internal sealed class CommandTests
{
    private const string Schema = "CREATE TABLE person (pk int PRIMARY KEY, name text NOT NULL, born date)";

    private const string Person = """"
        using BusinessDb;

        [FetchSql("""
            SELECT * FROM person
            WHERE pk = @pk
            """)]
        public partial class Person
        {
            public partial int Pk { get; }
            public partial string Name { get; }
        }
        """";

    [Test]
    public async Task Check_passes_until_the_database_changes_and_writes_nothing()
    {
        using var folder = new ScratchFolder();
        var database = await SharedServer.CreateDatabaseAsync(Schema);
        folder.Write("App.csproj", Project());
        var source = folder.Write("Person.cs", Person);
        var snapshot = await RunAsync("snapshot", folder.Root, database);
        var path = folder.PathOf(Snapshot.FileName);
        Assert.That(snapshot, Is.EqualTo(new ToolRun(
            0, $"Columns: 2 never NULL, 1 can be NULL, 0 unknown.\nWrote {path}: 1 statement.\n", "")));

        // As a checkout on Windows, and PowerShell, would leave them.
        await File.WriteAllTextAsync(
            path, (await File.ReadAllTextAsync(path)).ReplaceLineEndings("\r\n"), Encoding.Unicode);
        await File.WriteAllTextAsync(source, Person.ReplaceLineEndings("\r\n"), Encoding.UTF8);
        var before = await File.ReadAllBytesAsync(path);
        var fine = await RunAsync("check", folder.Root, database);
        await Sql.ExecuteAsync(database, "ALTER TABLE person RENAME name TO names");
        var broken = await RunAsync("check", folder.Root, database);

        Assert.That((fine.ExitCode, fine.Lines[^1]), Is.EqualTo((0, "Checked 1 statement: no problems.")));
        Assert.That(broken.ExitCode, Is.EqualTo(1));
        Assert.That(broken.Lines[0], Does.StartWith($"{source}(3,2): error BDB120: ").And.Contain("\"names\""));
        Assert.That(broken.Lines[1], Does.StartWith($"{source}(10,27): error BDB102: "));
        Assert.That(await File.ReadAllBytesAsync(path), Is.EqualTo(before));
        Assert.That(Directory.GetFileSystemEntries(folder.Root), Has.Length.EqualTo(3));
    }

    [Test]
    public async Task The_project_file_decides_what_is_read_even_if_it_does_not_compile()
    {
        using var folder = new ScratchFolder();
        folder.Write(
            "Shared/Shared.csproj", Project("""<ItemGroup><InternalsVisibleTo Include="App" /></ItemGroup>"""));
        folder.Write(
            "Shared/Sql.cs", "namespace Shared; static class Sql { public const string Text = \"SELECT 'shared'\"; }");
        folder.Write("Linked.cs", Query("\"SELECT 'linked'\""));
        folder.Write("App/Removed.cs", Query("\"SELECT 'removed'\""));
        folder.Write("App/Broken.cs", "class Broken { int M( => Missing.Name; ");
        folder.Write("App/Queries.cs", $"""
            {Query("Text")}
            #if MINE && NET10_0_OR_GREATER
            {Query("\"SELECT 'defined'\"")}
            #else
            {Query("\"SELECT 'undefined'\"")}
            #endif
            #if !DEBUG
            {Query("\"SELECT 'release'\"")}
            #endif
            """);
        var project = folder.Write("App/App.csproj", Project("""
            <PropertyGroup><DefineConstants>$(DefineConstants);MINE</DefineConstants></PropertyGroup>
            <ItemGroup>
              <Compile Include="..\Linked.cs" /><Compile Remove="Removed.cs" />
              <Using Include="BusinessDb" /><Using Include="Shared.Sql" Static="true" />
              <ProjectReference Include="../Shared/Shared.csproj" />
            </ItemGroup>
            """));

        var run = await RunAsync("snapshot", project, await SharedServer.CreateDatabaseAsync());

        Assert.That(run.ExitCode, Is.Zero, run.Output + run.Error);
        Assert.That(
            Read(folder.PathOf("App")).Statements.Select(statement => statement.Request.Sql),
            Is.EqualTo(["SELECT 'defined'", "SELECT 'linked'", "SELECT 'release'", "SELECT 'shared'"]));
    }

    [Test]
    public async Task Check_knows_every_field_of_a_referenced_projects_class()
    {
        using var folder = new ScratchFolder();
        var database = await SharedServer.CreateDatabaseAsync(Schema);

        // A library that both load, as after a restore, makes the compiler show the class through wrappers of its symbols.
        var library = $"""<ItemGroup><Reference Include="{typeof(Dapper.SqlMapper).Assembly.Location}" /></ItemGroup>""";
        folder.Write("Shared/Shared.csproj", Project(library));
        folder.Write("Shared/Person.cs", Person);
        folder.Write("App/Queries.cs",
            "using BusinessDb;\n" + Query("\"SELECT pk FROM person\"").Replace("<string>", "<Person>"));
        var project = folder.Write(
            "App/App.csproj",
            Project($"""{library}<ItemGroup><ProjectReference Include="../Shared/Shared.csproj" /></ItemGroup>"""));

        var run = await RunAsync("check", project, database);

        Assert.That(run.Lines, Has.One.Contains("error BDB102").And.One.Contains("for the field 'Name'"));
    }

    [Test]
    public async Task What_is_rejected_is_recorded_and_what_cannot_be_described_is_named()
    {
        using var folder = new ScratchFolder();
        folder.Write("App.csproj", Project());
        var source = folder.Write(
            "Person.cs", $"{Person.Replace("FROM person", "FROM persn")}\n{Query("Package.Sql")}");

        var run = await RunAsync("snapshot", folder.Root, await SharedServer.CreateDatabaseAsync(Schema));

        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(run.Lines[0], Is.EqualTo(
            $"{source}(4,19): error BDB101: PostgreSQL rejects this statement: " +
            "relation \"persn\" does not exist (42P01)."));
        Assert.That(
            run.Lines[1], Does.Contain("error BDB121: This statement was left out, because its SQL is not a constant"));
        Assert.That(Read(folder.Root).Statements.Single().Rejection?.Code, Is.EqualTo("42P01"));
    }

    [Test]
    public async Task Check_honours_what_the_project_suppresses_and_misses_a_snapshot()
    {
        using var folder = new ScratchFolder();
        folder.Write("App.csproj", Project("<PropertyGroup><NoWarn>BDB102</NoWarn></PropertyGroup>"));
        folder.Write(".editorconfig", "[*.cs]\ndotnet_diagnostic.BDB103.severity = none");
        var source = folder.Write("Person.cs", Person.Replace("string Name { get; }", """
            int Name { get; } public partial int Absent { get; }
            public partial DateOnly Born { get; }
            """));

        var run = await RunAsync("check", folder.Root, await SharedServer.CreateDatabaseAsync(Schema));

        Assert.That((run.ExitCode, run.Lines[^1]), Is.EqualTo((1, "Checked 1 statement: 2 problems.")));
        Assert.That(run.Lines[0], Does.StartWith($"{source}(11,16): warning BDB110: "));
        Assert.That(
            run.Lines[1],
            Does.StartWith($"{folder.PathOf(Snapshot.FileName)}(1,1): error BDB120: There is no snapshot"));
    }

    [TestCase("", "There is no .csproj file in ")]
    [TestCase("A.csproj B.csproj", "has several projects. Name one with --project: A.csproj, B.csproj.")]
    [TestCase("A.csproj", "MSBuild could not read ")]
    public async Task A_project_that_cannot_be_read_is_one_line_and_leaves_the_snapshot(string projects, string cause)
    {
        using var folder = new ScratchFolder();
        var path = folder.Write(Snapshot.FileName, "kept");
        Array.ForEach(
            projects.Split(' ', StringSplitOptions.RemoveEmptyEntries), name => folder.Write(name, "<Project"));

        var run = await RunAsync("snapshot", folder.Root, await SharedServer.CreateDatabaseAsync());

        Assert.That((run.ExitCode, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error.TrimEnd(), Does.Contain(cause).And.Not.Contain("\n"));
        Assert.That(await File.ReadAllTextAsync(path), Is.EqualTo("kept"));
    }

    private static string Project(string more = "") => $"""
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>
            <TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings><Nullable>enable</Nullable>
          </PropertyGroup>
          {more}
        </Project>
        """;

    private static string Query(string sql) => $$"""
        partial class Q{{Guid.NewGuid():N}}
        {
            [QuerySql({{sql}})] public static partial Task<string> M(BusinessDatabase db);
        }
        """;

    private static Snapshot Read(string folder) =>
        SnapshotReader.Read(File.ReadAllText(Path.Combine(folder, Snapshot.FileName)));

    private static Task<ToolRun> RunAsync(string command, string project, string database) =>
        ToolRun.OfAsync(command, "--project", project, "--connection", database);
}
