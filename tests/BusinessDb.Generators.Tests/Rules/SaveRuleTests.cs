using System.Reflection;
using static BusinessDb.Generators.Tests.Harness.Example;

namespace BusinessDb.Generators.Tests.Rules;

public sealed class SaveRuleTests
{
    private const string City = "[Updatable] public partial string City { get; set; }";

    [TestCase("UPDATE a SET city = lower(@city)")]
    [TestCase("UPDATE a SET fk = (SELECT pk FROM city WHERE name = @city)")]
    [TestCase("UPDATE a SET fk = c.pk FROM city c WHERE c.name = @city")]
    [TestCase("INSERT INTO a SELECT pk FROM city WHERE name = @city")]
    [TestCase("SELECT set_city(@city)")]
    public void This_stores_a_field(string sql) =>
        Assert.That(new Build(Class(Store(Update) + Store(sql, "Unchecked = true"), City)).Diagnostics, Is.Empty);

    [TestCase("UPDATE a SET b = 1 WHERE city = @city", "Unchecked = true")]
    [TestCase("UPDATE a SET b = c.b FROM c WHERE a.city = @city", "Unchecked = true")]
    [TestCase("DELETE FROM a WHERE city <> @city", "Unchecked = true")]
    [TestCase("WITH d AS (DELETE FROM a WHERE city = @city) SELECT 1", "Unchecked = true")]
    [TestCase("UPDATE a SET b = 1 RETURNING @city AS city", "Unchecked = true")]
    [TestCase("UPDATE a SET city = '@city'", "Unchecked = true")]
    [TestCase("SELECT upper(@city) AS city", null)]
    public void This_does_not_store_a_field(string sql, string? options) =>
        Assert.That(
            new Build(Class(Store(Update) + Store(sql, options), City)).Findings, Is.EqualTo(["BDB017 at City"]));

    [TestCase("name = EXCLUDED.name, city = EXCLUDED.city", null)]
    [TestCase("name = @name, town = @city", null)]
    [TestCase("(name, town) = (SELECT a, b FROM f(excluded))", null)]
    [TestCase("name = EXCLUDED.name", "BDB017 at City")]
    public void A_checked_upsert_must_store_a_field_in_an_existing_row_too(string assignments, string? finding)
    {
        var upsert = Store(
            "INSERT INTO t (pk, name, city) VALUES (@pk, @name, trim(@city)) "
            + $"ON CONFLICT (pk) DO UPDATE SET {assignments} WHERE t.xmin = @xmin RETURNING xmin, city");
        Assert.That(new Build(Class(upsert, City)).Findings.SingleOrDefault(), Is.EqualTo(finding));
    }

    [TestCase("@fk", "BDB016 at @fk")]
    [TestCase("@pk_address", null)]
    public void A_checked_write_must_not_choose_its_row_by_an_updatable_field(string key, string? finding)
    {
        var stores = Store(Update.Replace("SET", "SET fk = @fk,"))
            + Store($"UPDATE a SET city = @city WHERE pk = {key} AND xmin = @xa RETURNING xmin AS xa");
        const string Members = City + """
            [Updatable] public partial int Fk { get; set; }
            public partial int PkAddress { get; }
            [RowVersion] public partial uint Xa { get; }
            """;
        Assert.That(new Build(Class(stores, Members)).Findings.SingleOrDefault(), Is.EqualTo(finding));
    }

    [TestCase("RETURNING xmin AS xmin_t")]
    [TestCase("RETURNING t.xmin XminT")]
    [TestCase("RETURNING xmin_t(t)")]
    public void A_version_can_come_back_like_this(string returning) =>
        Assert.That(WithRenamedVersion(returning).Diagnostics, Is.Empty);

    [TestCase("", "BDB032 at @xmin_t")]
    [TestCase("RETURNING name", "BDB032 at @xmin_t")]
    [TestCase("RETURNING 1, s.version_of(t)", "BDB032 at @xmin_t")]
    [TestCase("RETURNING *", "BDB032 at @xmin_t")]
    [TestCase("RETURNING xmin AS xmin_u", "BDB040 at xmin_u")]
    public void A_version_cannot_come_back_like_this(string returning, string finding) =>
        Assert.That(WithRenamedVersion(returning).Findings, Is.EqualTo([finding]));

    [Test]
    public void A_bare_xmin_is_told_its_label() => Assert.That(
        WithRenamedVersion("RETURNING xmin").Message,
        Is.EqualTo("The returned column 'xmin' is no field of 'Row', so its value would be dropped. "
            + "Write 'xmin AS xmin_t'."));

    [Test]
    public void A_version_may_come_back_later_but_not_earlier()
    {
        var write = Store("UPDATE t SET name = @name WHERE pk = @pk AND xmin = @xmin");
        var refresh = Store("SELECT * FROM v WHERE pk = @pk");
        Assert.That(new Build(Class(write + refresh)).Diagnostics, Is.Empty);
        Assert.That(new Build(Class(refresh + write)).Findings, Is.EqualTo(["BDB032 at @xmin"]));
    }

    [TestCase("""[DeleteSql("DELETE FROM t WHERE pk = @pk")]""", "BDB030 at DELETE")]
    [TestCase("""[DeleteSql("SELECT remove(@pk, @xmin)")]""", "BDB031 at DeleteSql")]
    [TestCase(
        """[DeleteSql("DELETE FROM a WHERE xmin = @xmin"), DeleteSql("DELETE FROM t WHERE xmin = @Xmin")]""",
        "BDB033 at @Xmin")]
    [TestCase("""[StoreSql("SELECT f(@XMIN) AS xmin", SelfChecked = true)]""", "BDB033 at @XMIN")]
    [TestCase("""[StoreSql("CALL f(@xmin)", SelfChecked = true, Unchecked = true)]""", "BDB034 at Unchecked = true")]
    [TestCase("""[DeleteSql("SELECT remove(@pk)", SelfChecked = true)]""", "BDB035 at SelfChecked = true")]
    [TestCase("""[StoreSql("SELECT @pk AS pk", OnlyWhenChanged = true)]""", "BDB036 at OnlyWhenChanged = true")]
    [TestCase("""[StoreSql("SELECT * INTO copy FROM t")]""", "BDB030 at SELECT")]
    public void This_statement_beside_a_sound_one_is_refused(string attribute, string finding) =>
        Assert.That(new Build(Class(Store(Update) + attribute)).Findings, Is.EqualTo([finding]));

    [Test]
    public void An_unchecked_write_cannot_be_suppressed() => Assert.That(
        new Build("#pragma warning disable BDB030\n" + Class(Store("UPDATE t SET name = @name"))).Findings,
        Is.EqualTo(["BDB030 at UPDATE"]));

    [Test]
    public void With_analyzers_off_a_class_with_an_unchecked_write_refuses_to_run()
    {
        var item = Assembly.Load(new Build(Class(Store("UPDATE t SET name = @name"))).Emit()).GetType("Item")!;
        Assert.That(
            () => item.GetMethod("FromValues")!.Invoke(null, [1, "Ada", 7u]),
            Throws.InnerException.TypeOf<InvalidOperationException>().And.InnerException.Message.Contains("BDB030"));
    }

    private static Build WithRenamedVersion(string returning) => new($$"""
        [FetchSql("SELECT * FROM v WHERE pk = @pk")]
        [StoreSql("UPDATE t SET name = @name WHERE pk = @pk AND xmin = @xmin_t {{returning}}")]
        partial class Row
        {
            public partial int Pk { get; }
            [Updatable] public partial string Name { get; set; }
            [RowVersion] public partial uint XminT { get; }
        }
        """);
}
