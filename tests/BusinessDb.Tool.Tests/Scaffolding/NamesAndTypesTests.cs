using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Tool.Tests.Scaffolding;

internal sealed class NamesAndTypesTests
{
    private const string Schema = """
        CREATE EXTENSION ltree; CREATE EXTENSION citext;
        CREATE TYPE "Role" AS ENUM ('admin', 'Admin', 'read-only', '2nd', 'type2diabetes', '');
        CREATE TYPE task_state AS ENUM ('open');
        CREATE TABLE employees (email citext PRIMARY KEY, role "Role" NOT NULL, roles "Role"[], pay money);
        COMMENT ON TABLE employees IS 'Those who work here.';
        COMMENT ON COLUMN employees.pay IS E'Pay < 5 & "more"\n*/ </summary>';
        CREATE VIEW pay_slips AS SELECT email, pay FROM employees;
        CREATE TABLE task (code char(4) PRIMARY KEY, state task_state, grid varchar(2)[][]);
        CREATE TABLE topics (path ltree PRIMARY KEY, title text, link ltree);
        CREATE TABLE task_states (clone int);
        CREATE TABLE users (id int); CREATE TABLE "user" (id int); CREATE TABLE status (id int); CREATE TABLE files (id int);
        CREATE TABLE addresses (id int); CREATE TABLE meta_data (id int); CREATE TABLE categories (id int);
        INSERT INTO employees VALUES ('Ada@Example.org', 'Admin', '{"", 2nd, NULL}', 1.25);
        INSERT INTO task VALUES ('ab');
        INSERT INTO topics VALUES ('a.b');
        """;

    private const string OwnCode = """
        using System.IO;
        using System.Threading.Tasks;
        using Model;

        static class Own { public static Task<bool> M(TaskRow task) => Task.FromResult(File.Exists(task.Code)); }
        """;

    private string _database = null!;
    private Scaffolded _scaffolded = null!;
    private Dictionary<string, LoadedClass> _classes = null!;
    private BusinessDatabase _db = null!;

    [OneTimeSetUp]
    public async Task ScaffoldAsync()
    {
        _database = await SharedServer.CreateDatabaseAsync(Schema);
        _scaffolded = await Scaffolded.FromAsync(_database, "--schema", "public", "--enums");
        _classes = await _scaffolded.BuildAsync(_database, OwnCode);
        _db = BusinessDatabase.Create(_database);
    }

    [OneTimeTearDown]
    public async Task CloseAsync() => await _db.DisposeAsync();

    [Test]
    public void A_class_is_named_in_the_singular_and_hides_no_common_type() => Assert.That(_classes.Keys, Is.EquivalentTo(
    [
        "Employee", "PaySlip", "TaskRow", "Topic", "TaskState", "Users", "User", "Status", "FileRow", "Address", "MetaData",
        "Category", "Role", "TaskStateKind",
    ]));

    [Test]
    public async Task A_singular_is_an_English_word()
    {
        string[] tables =
        [
            "invoice_taxes", "axes", "bonuses", "drives", "curves", "shelves", "half_lives", "knowledge_bases", "tranches",
            "branches", "add_ons", "internal_ids", "acc_trans", "page_statistics",
        ];
        var database = await SharedServer.CreateDatabaseAsync(
            string.Concat(tables.Select(table => $"CREATE TABLE {table} (id int);")));

        Assert.That((await Scaffolded.FromAsync(database, tables)).Files.Keys, Is.EquivalentTo(
        [
            "InvoiceTax", "Axis", "Bonus", "Drive", "Curve", "Shelf", "HalfLife", "KnowledgeBase", "Tranche",
            "Branch", "AddOn", "InternalId", "AccTrans", "PageStatistics",
        ]));
    }

    [Test]
    public async Task A_plural_is_kept_on_request_and_for_a_class_that_has_it_already()
    {
        using var folder = new ScratchFolder();
        folder.Write("Employees.cs", "mine");

        var again = await ToolRun.OfAsync(
            "scaffold", "employees", "--namespace", "N", "--output", folder.Root, "--connection", _database);

        Assert.That(again.Output, Does.Contain("Employees.cs exists."));
        Assert.That((await Scaffolded.FromAsync(_database, "topics", "--keep-plurals")).Files.Keys, Is.EqualTo(["Topics"]));
    }

    [Test]
    public void Comments_become_XML_docs_and_no_file_needs_a_setting_of_its_project()
    {
        const string Pay = """/// <summary>Pay &lt; 5 &amp; "more" */ &lt;/summary&gt;</summary>""";
        var syntax = new CSharpParseOptions(documentationMode: DocumentationMode.Diagnose);
        var trees = _scaffolded.Files.Values.Select(text => CSharpSyntaxTree.ParseText(text, syntax));
        var plain = CSharpCompilation.Create("Plain", trees, Projects.Libraries.Own, new(OutputKind.DynamicallyLinkedLibrary));
        CSharpGeneratorDriver.Create(new Generators.BusinessObjectGenerator())
            .WithUpdatedParseOptions(syntax)
            .RunGeneratorsAndUpdateCompilation(plain, out var generated, out _);

        Assert.That(_scaffolded.Files["Employee"], Does.Contain("/// <summary>Those who work here.</summary>").And.Contain(Pay));
        Assert.That(_scaffolded.Files["PaySlip"], Does.Contain(Pay));
        Assert.That(
            generated.GetDiagnostics().Where(each => each is { Severity: >= DiagnosticSeverity.Warning, Id: not "CS1591" }),
            Is.Empty);
    }

    [Test]
    public async Task Enums_and_money_go_both_ways_under_a_key_that_ignores_case()
    {
        var (role, ada) = (_classes["Role"].Type, await _classes["Employee"].FetchAsync(_db, "ada@example.org"));
        var roles = (Array)ada["Roles"]!;
        Assert.That($"{ada["Role"]} {roles.GetValue(0)} {roles.GetValue(1)}", Is.EqualTo("Admin2 Value Value2nd"));
        Assert.That(ada["Pay"], Is.EqualTo(1.25m));

        (ada["Role"], ada["Pay"]) = (Enum.Parse(role, "ReadOnly"), 2.499m);
        roles.SetValue(Enum.Parse(role, "Type2diabetes"), 1);
        await LoadedClass.SaveAsync(ada, _db);

        Assert.That(ada["Pay"], Is.EqualTo(2.5m));
        Assert.That(
            await Sql.ScalarAsync(_database, "SELECT concat_ws(' ', role, roles, pay::numeric) FROM employees"),
            Is.EqualTo("""read-only {"",type2diabetes,NULL} 2.50"""));
    }

    [Test]
    public async Task A_type_that_CSharp_lacks_is_a_key_and_a_value_as_text()
    {
        var (mine, stale) = (await _classes["Topic"].FetchAsync(_db, "a.b"), await _classes["Topic"].FetchAsync(_db, "a.b"));
        (mine["Link"], stale["Title"]) = ("c.d", "late");

        await LoadedClass.SaveAsync(mine, _db);

        await Assert.ThatAsync(() => LoadedClass.SaveAsync(stale, _db), Throws.TypeOf<ConcurrencyConflictException>());
        Assert.That(await Sql.ScalarAsync(_database, "SELECT topics::text FROM topics"), Is.EqualTo("(a.b,,c.d)"));
    }

    [Test]
    public async Task The_cast_back_cuts_nothing_short()
    {
        var task = await _classes["TaskRow"].FetchAsync(_db, "ab");
        task["Grid"] = "{{long}}";

        await Assert.ThatAsync(
            () => LoadedClass.SaveAsync(task, _db), Throws.TypeOf<Npgsql.PostgresException>().With.Message.Contains("too long"));
    }

    [Test]
    public async Task A_key_whose_equality_is_out_of_reach_gives_the_real_reason()
    {
        var database = await SharedServer.CreateDatabaseAsync(
            "CREATE SCHEMA hidden; CREATE EXTENSION ltree SCHEMA hidden; CREATE TABLE t (path hidden.ltree PRIMARY KEY)");

        var (run, _) = await Scaffolded.FromAsync(database, "t");

        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(run.Output, Does.Contain("its key path cannot be compared. PostgreSQL says: operator does not exist"));
    }
}
