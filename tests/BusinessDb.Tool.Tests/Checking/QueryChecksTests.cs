using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Tool.Tests.Checking;

/// <summary>Plain rows and statements with fragments, against the schema of docs/queries.md.</summary>
internal sealed partial class QueryChecksTests
{
    private static readonly string Page = File.ReadAllText(Path.Combine(
        Assembly.GetExecutingAssembly().GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(each => each.Key == "ToolSource").Value!,
        "../../docs/queries.md"));

    private string _database = null!;

    [OneTimeSetUp]
    public async Task CreateAsync() => _database = await SharedServer.CreateDatabaseAsync(Blocks("sql").Single() + """
        INSERT INTO invoice VALUES (1, 'Ada', '2026-03-01', 5), (2, 'Ben', '2026-01-01', 7), (3, 'Ada', '2026-03-01', 9);
        """);

    [Test]
    public async Task The_pages_examples_pass_the_checks_and_do_what_it_says()
    {
        var project = new MemoryProject([MemoryProject.Usings, .. Blocks("csharp"), """
            using System.Linq;
            public static class Use
            {
                public static async Task<string> RunAsync(BusinessDatabase db)
                {
                    var first = await Invoice.PageAsync(db, null, 2);
                    IEnumerable<Invoice>[] lists =
                    [
                        first, await Invoice.PageAsync(db, first[^1], 2), await Invoice.WithIdsAsync(db, [2]),
                        await Invoice.SearchAsync(db, "a", new(2026, 2, 1), "cents", descending: true),
                    ];
                    return string.Join(" ", lists.Select(list => string.Concat(list.Select(each => each.Id))))
                        + $" {(await Reports.TurnoverAsync(db, default))[0].Cents} {(await Reports.PeriodAsync(db)).Last?.Month}";
                }
            }
            """]);
        await using var db = BusinessDatabase.Create(_database);

        Assert.That(await project.BuildAsync(await project.SnapshotAsync(_database)), Is.Empty);
        Assert.That(
            await (Task<string>)project.Load().GetType("Use")!.GetMethod("RunAsync")!.Invoke(null, [db])!,
            Is.EqualTo("21 3 2 31 14 3"));
    }

    [Test]
    public async Task A_rows_members_are_checked_wherever_it_is_declared([Values] bool isInLibrary)
    {
        const string Row = "public record Row(int Id, int Customer, string Note, long Cent);";
        var query = Query("SELECT * FROM invoice", "Row", arguments: "");
        var project = isInLibrary
            ? new MemoryProject([MemoryProject.Usings, query], MetadataReference.CreateFromImage(new MemoryProject([Row]).Emit()))
            : new MemoryProject([MemoryProject.Usings, query, Row]);

        var found = await project.BuildAsync(await project.SnapshotAsync(_database));

        var messages = found.Select(each => $"{each.Id} {each.GetMessage(CultureInfo.InvariantCulture).Split(". ")[0]}");
        Assert.That(messages, Is.EquivalentTo(
        [
            "BDB103 'Row.Customer' is int, which cannot read the column 'customer' of type text",
            "BDB110 'Row.Note' is string, but the column 'note' can be NULL, because public.invoice.note has no NOT NULL",
            "BDB102 This statement returns no column 'cent' for 'Row.Cent'",
        ]));
    }

    [TestCase("SELECT cents FROM invoice WHERE @f AND id > 0 ORDER BY @f, id", true)]
    [TestCase("SELECT cents FROM invoice JOIN (SELECT 1) x ON NOT (@f) WHERE (@f OR CASE WHEN @f THEN true END)", true)]
    [TestCase("SELECT DISTINCT cents FROM invoice ORDER BY @f LIMIT 3", true)]
    [TestCase("SELECT DISTINCT ON (id) cents FROM invoice ORDER BY @f, id", true)]
    [TestCase("SELECT cents FROM invoice UNION SELECT 1 ORDER BY @f", true)]
    [TestCase("SELECT rank() OVER (ORDER BY @f) + cents AS cents FROM invoice", true)]
    [TestCase("SELECT cents FROM invoice @f", false)]
    [TestCase("SELECT cents FROM invoice WHERE id BETWEEN 1 AND @f", false)]
    [TestCase("SELECT cents FROM invoice WHERE (@f) > 3", false)]
    [TestCase("SELECT cents FROM invoice WHERE CASE id WHEN 1 THEN CASE WHEN true THEN true END WHEN @f THEN true END", false)]
    [TestCase("SELECT cents FROM invoice GROUP BY @f", false)]
    [TestCase("SELECT @f AS cents FROM invoice ORDER BY 1 LIMIT @f", false)]
    public async Task A_fragment_gives_no_false_error_and_hides_no_true_one_as_a_condition_or_an_order(string sql, bool isChecked)
    {
        string[] mistakes = [sql, sql.Replace("FROM invoice", "FROM invoce")];
        var project = new MemoryProject(
            [MemoryProject.Usings, .. mistakes.Select((each, i) => $"namespace N{i};" + Query(each, "long?"))]);
        var survey = await project.SurveyAsync(_database);

        Assert.That(survey.Undescribed, Is.Empty);
        Assert.That(survey.Rejected.Select(TextOf), Is.EqualTo(isChecked ? ["invoce"] : Array.Empty<string>()));
        Assert.That(survey.Snapshot.Statements, Has.Count.EqualTo(isChecked ? 2 : 0));
    }

    [Test]
    public async Task The_columns_and_the_errors_after_a_fragment_are_found_in_their_places()
    {
        var project = new MemoryProject(
        [
            MemoryProject.Usings,
            "namespace A;" + Query("SELECT id, note FROM invoice WHERE @f ORDER BY @f", "(int Id, string Note)"),
            "namespace B;" + Query("SELECT DISTINCT id FROM invoice WHERE @f ORDER BY @f LIMIT nope", "int"),
            "namespace C;" + Query("SELECT nope FROM invoice @f", "int"),
        ]);

        var found = await project.BuildAsync(await project.SnapshotAsync(_database));

        Assert.That(found.Select(each => $"{each.Id} {TextOf(each)}"), Is.EquivalentTo(["BDB110 note", "BDB101 nope"]));
    }

    private static string TextOf(Diagnostic diagnostic) =>
        diagnostic.Location.SourceTree!.GetText().ToString(diagnostic.Location.SourceSpan);

    private static string Query(string sql, string row, string arguments = ", SqlFragment f") =>
        $"partial class Q {{ [QuerySql(\"{sql}\")] public static partial Task<List<{row}>> A(BusinessDatabase db{arguments}); }}";

    private static IEnumerable<string> Blocks(string language) =>
        Block().Matches(Page).Where(block => block.Groups[1].Value == language).Select(block => block.Groups[2].Value);

    [GeneratedRegex(@"```(\w+)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();
}
