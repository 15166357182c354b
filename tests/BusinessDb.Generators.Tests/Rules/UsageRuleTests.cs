using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Tests.Rules;

public sealed class UsageRuleTests
{
    private static readonly string Item =
        Example.Class(members: """[Column("yob")] public partial int BirthYear { get; }""");

    [TestCase("""_ = (item["Name"], item["birth_year"], item["YOB"], item[word]);""")]
    [TestCase("""item["name"] = item["pk"];""")]
    [TestCase("""_ = ((BusinessObject)item)["anything"];""")]
    [TestCase("""Item.QueryAsync(db, $"SELECT a[1:n], '{{@x}}', a<@b WHERE {Item.Fields.Name}={word}; -- $1");""")]
    [TestCase("""Item.QueryAsync(db, $"SELECT 'it''s' || {word} || E'\\'', a @>{word}, a<@{word}, a[{1}:{2}]");""")]
    public void This_use_is_accepted(string code) => Assert.That(new Build(User(code), Item).Diagnostics, Is.Empty);

    [TestCase("""_ = item["nmae"];""", "BDB060 at \"nmae\"")]
    [TestCase("""const string Key = "nope"; _ = item?[Key];""", "BDB060 at Key")]
    [TestCase("""item["Pk"] = 1;""", "BDB061 at \"Pk\"")]
    [TestCase("""item["xmin"] ??= 1;""", "BDB061 at \"xmin\"")]
    [TestCase("""(item["yob"], _) = (1, 2);""", "BDB061 at \"yob\"")]
    [TestCase("""Item.QueryAsync(db, $"SELECT '{word}'");""", "BDB062 at {word}")]
    [TestCase("""Item.QueryAsync(db, $"SELECT \"{word}\"");""", "BDB062 at {word}")]
    [TestCase("""Item.QueryAsync(db, $"SELECT {1} -- " + $"a {word}");""", "BDB062 at {word}")]
    [TestCase("""Item.QueryAsync(db, $"SELECT $$ {word} $$");""", "BDB062 at {word}")]
    [TestCase("""Item.QueryAsync(db, $"SELECT '{{}}',\t{word} WHERE id = @id");""", "BDB063 at @id")]
    [TestCase("""Item.QueryAsync(db, $@"SELECT ""a"" WHERE id = $1");""", "BDB063 at $1")]
    [TestCase("""Item.QueryAsync(db, $"SELECT 1 WHERE id = @{word}");""", "BDB063 at @")]
    [TestCase("Item.QueryAsync(db, $\"\"\"\n  SELECT {word}\n    WHERE id = :id\n  \"\"\");", "BDB063 at :id")]
    [TestCase("""Item.QueryAsync(db, $"SELECT {word}; DELETE FROM t");""", "BDB024 at DELETE")]
    public void This_use_is_refused(string code, string finding) =>
        Assert.That(new Build(User(code), Item).Findings, Is.EqualTo([finding]));

    [Test]
    public void A_misspelt_index_is_checked_across_assemblies() => Assert.That(
        UseFromAnotherAssembly(Item, """_ = (item["yob"], item["nmae"]);""").Message,
        Is.EqualTo("'Item' has no field 'nmae'. Did you mean 'Name'?"));

    [Test]
    public void A_field_that_another_assembly_hides_is_not_called_unknown() => Assert.That(
        UseFromAnotherAssembly(Example.Class(members: "private partial int Secret { get; }"), """_ = item["secret"];""")
            .Diagnostics,
        Is.Empty);

    [Test]
    public void Storage_cannot_be_reached_past_its_property() => Assert.That(
        new Build(Example.Class(members: "int _own = 1; partial void OnNameChanged() => this._name += _own;")).Findings,
        Is.EqualTo(["BDB064 at this._name"]));

    private static Build UseFromAnotherAssembly(string library, string code) => new(Build.Compile(User(code))
        .WithAssemblyName("User")
        .AddReferences(MetadataReference.CreateFromImage(new Build(library).Emit())));

    private static string User(string code) =>
        $"static class User {{ static void Use(BusinessDatabase db, Item item, string word) {{ {code} }} }}";
}
