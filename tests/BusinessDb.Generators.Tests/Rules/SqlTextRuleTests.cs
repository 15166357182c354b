namespace BusinessDb.Generators.Tests.Rules;

public sealed class SqlTextRuleTests
{
    [TestCase("SELECT a[1:n], a[:n], a[i:@pk], a[f(x):n][m:], b::int, f(c := 1, d => 2)")]
    [TestCase("SELECT a @> b, a <@ b, a<@b, a @@ b, a@@b, a@@to_tsquery('x'), @ x, @(x), @-@ p, @-@p, a <@ARRAY[1]")]
    [TestCase("SELECT a=@pk, a<@pk, a@>@pk, a<@@pk, a@@@pk, a=-@pk, a||@name")]
    [TestCase("SELECT a LIKE '%(x)s', a LIKE '%s', a % b, a %(b)s, a %s, a ? 'k', a ?| b, a @? '$.x'")]
    [TestCase("SELECT JSON_OBJECT('a':name, key:value)")]
    [TestCase("SELECT ';', \";\", $$;$$, 'a@b.c', E'\\' @x' /* ; /* @y */ @z */ ; ; -- $1")]
    [TestCase("CREATE FUNCTION f(int) RETURNS int AS $f$ SELECT $1; $f$ LANGUAGE sql")]
    [TestCase("CREATE FUNCTION f(int) RETURNS int BEGIN ATOMIC SELECT 1; SELECT CASE WHEN true THEN $1 END; END;")]
    [TestCase("CREATE RULE r AS ON INSERT TO t DO (NOTIFY a; NOTIFY b)")]
    [TestCase("DO $$ BEGIN RAISE NOTICE 'a@pk'; /* @pk */ END $$")]
    [TestCase("DO 'BEGIN RAISE NOTICE ''a@pk''; END'")]
    [TestCase("DO $$ my @name = (); $$ LANGUAGE plperl")]
    [TestCase("SET LOCAL lock_timeout = '1s'")]
    public void Valid_SQL_is_accepted(string sql) => Assert.That(Execute(sql).Diagnostics, Is.Empty);

    [TestCase("SELECT a=@nmae", "BDB020 at @nmae")]
    [TestCase("DO $b$ BEGIN DELETE FROM t WHERE pk = @pk; END $b$", "BDB022 at @pk")]
    [TestCase("DO LANGUAGE plpgsql 'BEGIN PERFORM ''x'', @pk; END'", "BDB022 at @pk")]
    [TestCase("SELECT $12", "BDB023 at $12")]
    [TestCase("SELECT f(a, :Name)", "BDB023 at :Name")]
    [TestCase("SELECT a=%(name)s", "BDB023 at %(name)s")]
    [TestCase("SELECT a LIKE %(name)s", "BDB023 at %(name)s")]
    [TestCase("INSERT INTO t VALUES (%s)", "BDB023 at %s")]
    [TestCase("DELETE FROM t WHERE pk = ?", "BDB023 at ?")]
    [TestCase("SELECT 1;; DELETE FROM t", "BDB024 at DELETE")]
    [TestCase(" -- nothing\n;", "BDB025 at ExecuteSql")]
    [TestCase("SELECT 'it''s", "BDB025 at 'it''s")]
    [TestCase("SELECT /* /* */ 1", "BDB025 at /* /* */ 1")]
    [TestCase("SELECT $a$ $b$", "BDB025 at $a$ $b$")]
    [TestCase("SELECT 1)", "BDB025 at )")]
    [TestCase("begin; SELECT 1; commit", "BDB026 at begin")]
    [TestCase("ROLLBACK TO s", "BDB026 at ROLLBACK")]
    [TestCase("SAVEPOINT s", "BDB026 at SAVEPOINT")]
    [TestCase("END", "BDB026 at END")]
    [TestCase("PREPARE TRANSACTION 'x'", "BDB026 at PREPARE")]
    public void A_mistake_is_reported_at_its_token(string sql, string finding) =>
        Assert.That(Execute(sql).Findings, Is.EqualTo([finding]));

    [TestCase("SELECT @nmae", "'@nmae' names no argument of 'RunAsync' and no field of 'Item'. Did you mean '@name'?")]
    [TestCase("SELECT :Name", "':Name' is not a parameter here. Write '@Name'.")]
    public void The_message_says_the_fix(string sql, string message) =>
        Assert.That(Execute(sql).Message, Is.EqualTo(message));

    [Test]
    public void A_misspelt_parameter_causes_no_further_errors() => Assert.That(
        new Build(Example.Class(Example.Store("UPDATE t SET name = @name WHERE xmin = @xmn"))).Findings,
        Is.EqualTo(["BDB020 at @xmn"]));

    [TestCase("SELECT pk, t.name, xmin::text::xid, extra FROM t")]
    [TestCase("SELECT DISTINCT ON (a) pk, lower(x) AS \"Name\", f(y) xmin FROM t")]
    [TestCase("SELECT pk, t.* FROM t")]
    [TestCase("SELECT pk, name(x), xmin FROM t")]
    [TestCase("TABLE v")]
    public void A_list_that_can_hold_every_field_is_accepted(string sql) =>
        Assert.That(Query(sql).Diagnostics, Is.Empty);

    [Test]
    public void A_list_without_a_field_is_refused() => Assert.That(
        Query("SELECT pk, xmin, nmae FROM t").Message,
        Is.EqualTo("This statement returns no column 'name' for the field 'Name'. Is it 'nmae'? Then rename that with "
            + "AS, or name it in [Column]."));

    [Test]
    public void A_call_without_a_label_is_not_its_argument() =>
        Assert.That(Query("SELECT pk, xmin, lower(name) FROM t").Findings, Is.EqualTo(["BDB041 at pk"]));

    private static Build Execute(string sql) => new(Example.Class(
        members: $"[ExecuteSql({Example.Literal(sql)})] public partial Task RunAsync(BusinessDatabase db);"));

    private static Build Query(string sql) => new(Example.Class(
        members: $"[QuerySql({Example.Literal(sql)})] public static partial Task<Item> A(BusinessDatabase db);"));
}
