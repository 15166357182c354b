using static BusinessDb.Generators.Tests.Harness.Example;

namespace BusinessDb.Generators.Tests.Fixing;

public sealed class DeclarationFixTests : FixTest
{
    private const string Query = "[QuerySql(\"SELECT 1\")] public";

    [Test]
    public Task A_class_and_those_around_it_become_partial() => ExpectAsync(
        "BDB001",
        $"static «»«partial »class Outer {{ {Class(header: "public sealed «»«partial »class Item")} "
        + $"{Class(header: "«»«partial »class Other")} }}");

    [TestCase("BDB010", "[Context] public «»«partial »string Town { get; }« = \"\";»«»")]
    [TestCase("BDB010", "public partial int Qty { get; }« = 1;»«»")]
    [TestCase("BDB072", "public «»«partial »int Qty { get;« init;»«» } // Why.")]
    [TestCase("BDB015", "public partial int Qty { get;« init;»«» }")]
    [TestCase("BDB016", "[RowVersion«, Updatable»«»] public partial long Version { get;« set;»«» }")]
    [TestCase("BDB050", $"{Query} static «»«partial »Task<int> OneAsync(BusinessDatabase db);")]
    [TestCase("BDB050", $"{Query} static «async »«»partial Task<int> OneAsync(BusinessDatabase db);")]
    [TestCase("BDB050", $"{Query} static partial Task<int> OneAsync(«»«BusinessDatabase db, »CancellationToken token);")]
    [TestCase("BDB050", "[CreateSql(\"SELECT 1 AS pk\")] public «»«static »partial Task<Item> MakeAsync(BusinessDatabase db);")]
    [TestCase("BDB060", "object? Title => this[«\"nmae\"»«\"Name\"»];")]
    public Task A_member_is_mended(string id, string member) => ExpectAsync(id, Class(members: member));

    [TestCase("BDB014", "{ get; set; }", "{ get;«»« set;» }")]
    [TestCase("BDB014", "{ get; set; }", "{ get; private «init»«set»; }")]
    [TestCase("BDB015", "[Updatable] ", "«»«[Updatable] »")]
    [TestCase("BDB015", "[Updatable] ", "[Column(\"name\")«»«, Updatable»]\n")]
    [TestCase("BDB016", "public partial int Pk { get; }", "«[Updatable] »«»public partial int Pk { get;« set;»«» }")]
    [TestCase("BDB030", "[RowVersion] ", "«»«[RowVersion] »")]
    [TestCase(
        "BDB030",
        "[RowVersion] public partial uint Xmin { get; }",
        "[«System.ComponentModel.DataAnnotations.Timestamp»«RowVersion»] public partial uint Xmin { get;« set;»«» }")]
    [TestCase("BDB034", "RETURNING xmin\")", "RETURNING xmin\"«, Unchecked = true»«»)")]
    public Task A_declaration_is_mended(string id, string piece, string change) =>
        ExpectAsync(id, Class().Replace(piece, change));

    [Test]
    public Task An_option_that_stops_a_statement_is_removed() => ExpectAsync(
        "BDB036", Class(Store(Update) + "[StoreSql(\"DELETE FROM log\"«, OnlyWhenChanged = true»«», Unchecked = true)]"));

    [Test]
    public Task A_plain_property_becomes_a_stored_field_step_by_step() => ExpectAsync(
        "BDB072 BDB015 BDB017",
        Class(
            "[StoreSql(\"UPDATE t SET name = @name«»«, n = @n» WHERE pk = @pk AND xmin = @xmin RETURNING xmin\")]",
            "[Column(\"n\")«»«, Updatable»] public «»«partial »int Qty { get; set; }"));

    [Test]
    public Task Where_nothing_is_stored_the_author_decides_on_a_setter() =>
        ExpectOnlyGuessesAsync("BDB015", Class("", "").Replace("[Updatable] ", ""), "Add [Updatable]", "Make 'Name' read-only");
}
