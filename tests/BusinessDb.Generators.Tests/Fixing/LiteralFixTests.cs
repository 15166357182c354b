using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using static BusinessDb.Generators.Tests.Harness.Example;

namespace BusinessDb.Generators.Tests.Fixing;

/// <summary>A fix edits SQL wherever and however it is written, and keeps its layout.</summary>
public sealed class LiteralFixTests : FixTest
{
    private const string User = "[Updatable] public partial string User { get; set; }";
    private const string Rest = " WHERE pk = @pk AND xmin = @xmin RETURNING xmin";

    [TestCase($"\"UPDATE\\t\\\"t\\\" SET \\u006eame = @nam\\x65«»«, \\\"user\\\" = @user»{Rest}\"")]
    [TestCase($"@\"UPDATE \"\"t\"\" SET name = @name«»«, \"\"user\"\" = @user»{Rest}\"")]
    [TestCase($"\"\"\"UPDATE \"t\" SET name = @name«»«, \"user\" = @user»{Rest}\"\"\"")]
    [TestCase($"$\"UPDATE {{Table}} SET a = '{{{{}}}}', name = @name«»«, \\\"user\\\" = @user»{Rest}\"")]
    [TestCase($"$@\"UPDATE {{Table}} SET name = @name«»«, \"\"user\"\" = @user»{Rest}\"")]
    [TestCase($"$$\"\"\"UPDATE {{{{Table}}}} SET a = '{{}}', name = @name«»«, \"user\" = @user»{Rest}\"\"\"")]
    [TestCase($"\"UPDATE \" + Table + (\" SET name = @\" + \"name«»«, \\\"user\\\" = @user»\") + \"{Rest}\"")]
    public Task Text_is_spelled_as_its_literal_needs(string literal) =>
        ExpectAsync("BDB017", Class($"[StoreSql({literal})]", $"const string Table = \"t\"; {User}"));

    [TestCase("\n", "\"\"\"", "\"\"\"")]
    [TestCase("\r\n", "\"\"\"", "\"\"\"")]
    [TestCase("\r\n", "$\"\"\"", "\"\"\"")]
    [TestCase("\n", "@\"", "\"")]
    public Task Lines_stay_lines(string lineEnd, string open, string close) => ExpectAsync(
        "BDB017 BDB030",
        Class(
            $"""
            [StoreSql({open}
                UPDATE t SET
                    seen = now(),
                    name = @name«»«,
                    town = @town»
                WHERE pk = @pk
                  AND NOT gone«»«
                  AND xmin = @xmin
                RETURNING xmin»
                {close})]
            """,
            User.Replace("User", "Town")).ReplaceLineEndings(lineEnd));

    [Test]
    public Task Leading_commas_stay_in_front() => ExpectAsync(
        "BDB041", Class().Replace("\"SELECT xmin, * FROM", "@\"SELECT xmin\n  , pk«»«\n  , name»\n  FROM"));

    [Test]
    public Task A_constant_of_another_file_is_edited_once_for_all_its_users() => ExpectAsync(
        "BDB041",
        Class(members: "[QuerySql(Sql.Select)] public static partial Task<Item> AnyAsync(BusinessDatabase db);")
            .Replace("\"SELECT xmin, * FROM t WHERE", "Sql.Select + \" WHERE"),
        "static class Sql { public const string Select = \"SELECT pk, xmin«»«, name» FROM t\"; }");

    [Test]
    public Task A_constant_with_one_user_takes_its_check() => ExpectAsync(
        "BDB030",
        Class("[StoreSql(Save)]",
            "const string Save = \"UPDATE t SET name = @name WHERE pk = @pk«»« AND xmin = @xmin RETURNING xmin»\";"));

    [TestCase("\"UPDATE t SET name = @name\" + Where«»« + \" AND xmin = @xmin\"» + \" RETURNING xmin\"")]
    [TestCase("$\"UPDATE t SET name = @name{Where}«»« AND xmin = @xmin RETURNING xmin»\"")]
    public Task A_condition_that_the_fetch_shares_is_left_alone(string sql) => ExpectAsync(
        "BDB030",
        Class($"[StoreSql({sql})]", "const string Where = \" WHERE pk = @pk\";")
            .Replace("FROM t WHERE pk = @pk\"", "FROM t\" + Where"));

    [Test]
    public async Task A_constant_of_another_assembly_gets_no_fix()
    {
        var library = new Build(
            $"public static class Sql {{ public const string Save = {Literal(Update.Replace("@name", "@nmae"))}; }}");
        using var editor = new Editor(
            Build.Compile(Class("[StoreSql(Sql.Save)]")).AddReferences(MetadataReference.CreateFromImage(library.Emit())));

        Assert.That(await editor.OffersAsync("BDB020"), Is.Empty);
    }

    [Test]
    public async Task Fixing_a_document_leaves_the_others()
    {
        var source = Class(Store(Update.Replace("@name", "«@nmae»«@name»")));
        using var editor = Open(source, source.Replace("Item", "Other"));

        await editor.FixAllAsync("BDB020", FixAllScope.Document);

        Assert.That(
            (await editor.SourcesAsync())[..2],
            Is.EqualTo([Change.After(source), Change.Before(source).Replace("Item", "Other")]));
    }
}
