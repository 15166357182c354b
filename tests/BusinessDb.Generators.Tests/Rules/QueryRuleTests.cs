using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Tests.Rules;

public sealed class QueryRuleTests
{
    [TestCase("record Row(int Id, string @class) { public Row(int Id) : this(Id, \"\") { } public int Twice => 2 * Id; }")]
    [TestCase("record struct Row(int Id, string? Name);")]
    [TestCase("class Row { public Row() { } public Row(int id) => Id = id; public int Id { get; } }")]
    [TestCase("class Row { public Row(int id) => Id = id; public required int Id { get; init; } }")]
    [TestCase("class Row { public int Id = 0; public List<int> Picked { get; } = []; [NotMapped] public Uri? At { get; set; } }")]
    [TestCase("record Row(int Id, [property: NotMapped] bool IsPicked = false, int Result = 0, int Row_ = 0);")]
    [TestCase("class Row : Base { public override int Id { get; set; } } class Base { public virtual int Id { get; set; } }")]
    public void This_row_compiles(string row) => Assert.That(new Build(Query("Task<Row?>"), row).Diagnostics, Is.Empty);

    [TestCase("abstract record Row(int Id, int A);", "it is abstract")]
    [TestCase("class Row { private Row() { } public int Id { get; set; } }", "no constructor that can be called")]
    [TestCase("class Row { public Row(int a) { } public Row(long b) { } }", "several of its constructors")]
    [TestCase("class Row;", "nothing in it can take a column")]
    [TestCase("class Row { public int Id { get; set; } public int A { get; private set; } }", "'A' cannot be set")]
    [TestCase("record Row(int Id, [property: NotMapped] int A);", "'A' must be given a value")]
    [TestCase("record Row(int Id, [property: Column(\"id\")] int A);", "'Id' and 'A' stand for one column")]
    public void This_row_is_refused_with_its_reason(string row, string reason)
    {
        var build = new Build(Query("Task<Row>"), row);

        Assert.That(build.Findings, Is.EqualTo(["BDB085 at Task<Row>"]));
        Assert.That(build.Message, Does.StartWith("'A' cannot make a 'Row' of a row: ").And.Contain(reason));
    }

    [TestCase("Task<Row[]>", "BDB050")]
    [TestCase("Task<IEnumerable<Row>>", "BDB050")]
    [TestCase("Task<object>", "BDB050")]
    [TestCase("Task<(int Id, Uri Link)>", "BDB011")]
    public void This_result_is_refused(string result, string id) =>
        Assert.That(new Build(Query(result), "record Row(int Id, int A);").Findings, Is.EqualTo([$"{id} at {result}"]));

    [Test]
    public void A_member_that_the_text_shows_to_have_no_column_is_an_error() => Assert.That(
        new Build(Query("Task<Row>", "SELECT id, sum(a) AS totl FROM t"), "record Row(int Id, long Total);").Message,
        Is.EqualTo("This statement returns no column 'total' for 'Row.Total'. Is it 'totl'? Then rename that with AS."));

    [Test]
    public void A_row_of_another_assembly_is_made_through_what_that_makes_public()
    {
        var library =
            new Build("public record Row(int Id) { public string? A { get; init; } public int B { get; internal set; } }");
        var build = new Build(Build.Compile(Query("Task<Row>")).WithAssemblyName("User")
            .AddReferences(MetadataReference.CreateFromImage(library.Emit())));

        Assert.That(build.Diagnostics, Is.Empty);
        Assert.That(build.Code, Does.Contain("\"Row.Id\"").And.Contain("\"Row.A\"").And.Not.Contain("\"Row.B\""));
    }

    [Test]
    public void An_edit_to_a_rows_base_in_another_file_is_noticed()
    {
        var compilation = Build.Compile("class Base { public int Id { get; set; } }", "class Row : Base;", Query("Task<Row>"));
        var edited = compilation.ReplaceSyntaxTree(
            compilation.SyntaxTrees[0], Build.Parse("class Base { public int Key { get; set; } }", "File0.cs"));

        var result = Build.NewDriver().RunGenerators(compilation).RunGenerators(edited).GetRunResult();

        Assert.That(result.GeneratedTrees.Single().ToString(), Does.Contain("\"Row.Key\""));
    }

    [TestCase("id IN (@ids)", "'@ids' is sent as one array, and IN does not look at its elements. Write '= ANY(@ids)'.")]
    [TestCase("id NOT IN @ids", "Write '<> ALL(@ids)' in place of NOT IN.")]
    public void A_list_after_IN_is_told_what_to_write(string condition, string message)
    {
        var build = new Build(Query("Task<int>", $"SELECT id FROM t WHERE {condition}", ", int[] ids"));

        Assert.That(build.Findings, Is.EqualTo(["BDB086 at @ids"]));
        Assert.That(build.Message, Does.EndWith(message));
    }

    [Test]
    public void A_fragment_in_the_select_list_may_bring_any_columns() => Assert.That(
        new Build(
            Query("Task<(int Id, int A)>", "SELECT @columns FROM t ORDER BY @columns", ", SqlFragment columns")).Diagnostics,
        Is.Empty);

    [TestCase("""$"id IN ({word}) AND id IN ({part}) ORDER BY {part}" """, null)]
    [TestCase("""$"id IN ({ids})" """, "BDB086 at {ids}")]
    [TestCase("""$"name = '{word}'" """, "BDB062 at {word}")]
    [TestCase("""$"name = @word" """, "BDB063 at @word")]
    [TestCase("""$"a) OR (b" """, "BDB025 at )")]
    [TestCase("""$"a /* b" """, "BDB025 at /")]
    public void A_fragments_text_is_checked_like_a_querys(string sql, string? finding) => Assert.That(
        new Build(
            $"class User {{ object Use(string word, List<int> ids, SqlFragment part) => SqlFragment.Of({sql}); }}").Findings,
        Is.EqualTo(new[] { finding }.OfType<string>()));

    [TestCase("word")]
    [TestCase("$\"a = \" + word")]
    public void A_string_made_at_run_time_is_no_fragment(string sql) => Assert.That(
        new Build($"class User {{ object Use(string word) => SqlFragment.Of({sql}); }}").Diagnostics.Select(each => each.Id),
        Is.EqualTo(["CS1503"]));

    private static string Query(string result, string sql = "SELECT * FROM t", string arguments = "") =>
        $"partial class Q {{ [QuerySql(\"{sql}\")] internal static partial {result} A(BusinessDatabase db{arguments}); }}";
}
