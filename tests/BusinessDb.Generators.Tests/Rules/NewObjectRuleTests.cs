using Microsoft.CodeAnalysis;
using static BusinessDb.Generators.Tests.Harness.Example;

namespace BusinessDb.Generators.Tests.Rules;

public sealed class NewObjectRuleTests
{
    private const string Plain = "INSERT INTO t (name) VALUES (@name) RETURNING pk";
    private const string Upsert = "INSERT INTO t (name, town) VALUES (@name, @town) ON CONFLICT (name) DO UPDATE SET ";
    private const string Address = "public partial int FkAddress { get; } public partial string? Town { get; }";

    [TestCase("string name", Plain)]
    [TestCase("", "INSERT INTO t DEFAULT VALUES RETURNING *")]
    [TestCase("int pk, string name", "INSERT INTO t (name, pk) VALUES (@name, @pk)")]
    [TestCase("string name, int fkAddress, [string? town = null]", "SELECT f(@town, @fk_address, @name) AS pk")]
    [TestCase(
        "string name, [string? town = null]",
        "INSERT INTO address (town) VALUES (@town) RETURNING pk AS fk_address",
        "INSERT INTO t (name, fk_address) VALUES (@name, @fk_address) RETURNING pk")]
    [TestCase("string name", "INSERT INTO t (name) VALUES (@name) RETURNING pk", "INSERT INTO log VALUES (@pk, @name)")]
    public void New_takes_what_the_inserts_need_from_outside(string parameters, params string[] inserts)
    {
        var build = new Build(With(inserts, Address));
        var method = (IMethodSymbol)build.Output.GetTypeByMetadataName("Item")!.GetMembers("New").Single();

        Assert.That(build.Diagnostics, Is.Empty);
        Assert.That(
            string.Join(", ", method.Parameters.Select(each =>
                each.IsOptional ? $"[{each.Type} {each.Name} = null]" : $"{each.Type} {each.Name}")),
            Is.EqualTo(parameters));
    }

    [TestCase("BDB090 at INSERT", "INSERT INTO t (name) VALUES (@name)")]
    [TestCase("BDB090 at INSERT", "INSERT INTO t (name) VALUES (@name) RETURNING name")]
    [TestCase("BDB040 at id", "INSERT INTO t (name) VALUES (@name) RETURNING id")]
    [TestCase("BDB020 at @nmae", "INSERT INTO t (name) VALUES (@nmae) RETURNING pk")]
    [TestCase("BDB091 at DO", "DO $$ BEGIN END $$")]
    [TestCase("BDB091 at @xmin", "INSERT INTO t (name, version) VALUES (@name, @xmin) RETURNING pk")]
    [TestCase("BDB091 at *", "INSERT INTO a DEFAULT VALUES RETURNING *", "INSERT INTO t VALUES (@fk_address) RETURNING pk")]
    [TestCase("BDB092 at town = excluded.town", Upsert + "name = excluded.name, town = excluded.town RETURNING pk")]
    [TestCase("BDB092 at town = @town", Upsert + "town = @town WHERE true RETURNING pk")]
    [TestCase(null, Upsert + "name = excluded.name, hits = t.hits + 1 RETURNING pk")]
    public void An_insert_must_give_one_row_that_can_be_found_again(string? finding, params string[] inserts) =>
        Assert.That(new Build(With(inserts, Address)).Findings, Is.EqualTo(finding is null ? [] : new[] { finding }));

    [TestCase("public bool IsNew => Pk == 0;", "BDB008 at IsNew")]
    [TestCase("public partial bool IsNew { get; }", "BDB008 at IsNew")]
    [TestCase("public static Item New(string name) => null!;", "BDB008 at New")]
    [TestCase("public static Item New(int number) => New($\"{number}\");")]
    public void New_and_IsNew_are_taken_only_in_a_class_that_inserts(string member, params string[] findings)
    {
        Assert.That(new Build(With([Plain], member)).Findings, Is.EqualTo(findings));
        Assert.That(new Build(Class(members: member)).Findings, Is.Empty);
    }

    [Test]
    public void A_class_that_only_inserts_can_be_saved_but_has_no_updatable_field()
    {
        var source = Class(Insert(Plain), "Task Save(BusinessDatabase db) => New(\"Ada\").TrySaveAsync(db);");

        Assert.That(new Build(source).Message, Does.EndWith("or make it read-only: New takes it all the same."));
        Assert.That(new Build(source.Replace("[Updatable]", "").Replace("set;", "")).Diagnostics, Is.Empty);
    }

    [Test]
    public void A_field_may_have_any_name() =>
        Assert.That(
            new Build(With(
                ["INSERT INTO t VALUES (@made, @class, @name) RETURNING pk"],
                "public partial int Made { get; } private partial int? Class { get; }")).Diagnostics,
            Is.Empty);

    private static string Insert(string sql) => $"[InsertSql({Literal(sql)})]";

    private static string With(string[] inserts, string members) =>
        Class(string.Concat(inserts.Select(Insert)) + Store(Update), members);
}
