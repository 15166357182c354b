using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Projects;

namespace BusinessDb.Tool.Tests.Checking;

[Parallelizable(ParallelScope.Children)]
internal sealed class SolutionTests
{
    private const string Slnx = """
        <Solution><Project Path="src/A/A.csproj" /><Project Path="B/B.csproj" /><Project Path="Plain/Plain.csproj" /></Solution>
        """;

    [Test]
    public async Task Each_project_with_SQL_gets_its_snapshot_in_each_configuration()
    {
        using var folder = new ScratchFolder();
        folder.Write("All.slnx", Slnx);
        folder.Write("src/A/A.csproj", Project("<Configurations>Debug;Staging</Configurations>"));
        folder.Write("src/A/A.cs", $"#if STAGING\n{Query("SELECT 'declared'")}\n#elif DEMO\n{Query("SELECT 'named'")}\n#endif");
        folder.Write("B/B.csproj", Project());
        folder.Write("B/B.cs", Query("SELECT wrong"));
        folder.Write("Plain/Plain.csproj", Project());

        var run = await ToolRun.OfAsync(
            "snapshot", "--project", folder.Root, "--configuration", "Demo",
            "--connection", await SharedServer.CreateDatabaseAsync());

        Assert.That((run.ExitCode, run.Error), Is.EqualTo((1, "")));
        Assert.That(run.Lines.Where(line => line.EndsWith(".csproj:", StringComparison.Ordinal)), Has.Exactly(2).Items);
        Assert.That(SqlOf("src/A"), Is.EqualTo(["SELECT 'declared'", "SELECT 'named'"]));
        Assert.That(SqlOf("B"), Is.EqualTo(["SELECT wrong"]));
        Assert.That(folder.PathOf($"Plain/{Snapshot.FileName}"), Does.Not.Exist);

        IEnumerable<string> SqlOf(string project) =>
            SnapshotReader.Read(File.ReadAllText(folder.PathOf($"{project}/{Snapshot.FileName}"))).Statements
                .Select(statement => statement.Request.Sql);
    }

    [Test]
    public async Task A_filter_names_its_projects_from_where_the_solution_is()
    {
        using var folder = new ScratchFolder();
        folder.Write("All.slnx", Slnx);
        var filter = folder.Write(
            "filters/A.slnf", """{"solution": {"path": "..\\All.slnx", "projects": ["src\\A\\A.csproj"]}}""");

        Assert.That(
            await Solution.ProjectsAsync(Solution.Locate(filter)!, CancellationToken.None),
            Is.EqualTo([folder.PathOf("src/A/A.csproj")]));
    }

    [Test]
    public void A_folder_means_its_one_project_before_its_solution_and_never_one_of_two_solutions()
    {
        using var folder = new ScratchFolder();
        folder.Write("A.sln", "");
        folder.Write("B.slnx", "");
        Assert.That(() => Solution.Locate(folder.Root), Throws.TypeOf<ToolException>().With.Message.EndsWith("A.sln, B.slnx."));

        folder.Write("A.csproj", "");
        Assert.That(Solution.Locate(folder.Root), Is.Null);
    }

    private static string Project(string properties = "") => $"""
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup><TargetFramework>net10.0</TargetFramework>{properties}</PropertyGroup>
        </Project>
        """;

    private static string Query(string sql) => $$"""
        using BusinessDb;
        using System.Threading.Tasks;
        partial class Q { [QuerySql("{{sql}}")] public static partial Task<string> M(BusinessDatabase db); }
        """;
}
