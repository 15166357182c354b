namespace BusinessDb.Generators.Tests.Rules;

public sealed class VersionCheckTests
{
    [TestCase("pk = @pk AND xmin = @xmin")]
    [TestCase("@xmin=xmin and pk=@pk")]
    [TestCase("XMIN IS NOT DISTINCT FROM @Xmin")]
    [TestCase("(pk = @pk AND ((t.xmin) = (@xmin)))")]
    [TestCase("s.t.xmin = @xmin::xid")]
    [TestCase("CAST(\"xmin\" AS text) = (@xmin::text)::character varying")]
    [TestCase("(pk, xmin) = (@pk, @xmin)")]
    [TestCase("(a OR b) AND xmin = @xmin AND NOT c")]
    [TestCase("a BETWEEN 1 AND 2 AND xmin = @xmin")]
    [TestCase("CASE WHEN a OR b THEN c END AND xmin = @xmin")]
    [TestCase("t.or = 1 AND t.between = 2 AND xmin /* OR */ = @xmin -- OR true\n")]
    [TestCase("xmin_t = @xmin")]
    public void This_condition_is_a_check(string condition) =>
        Assert.That(Findings($"UPDATE s.t SET name = @name WHERE {condition} RETURNING xmin"), Is.Empty);

    [TestCase("pk = @pk OR xmin = @xmin")]
    [TestCase("xmin = @xmin AND a OR b")]
    [TestCase("a OR b AND xmin = @xmin")]
    [TestCase("pk = @pk AND (xmin = @xmin OR true)")]
    [TestCase("NOT xmin = @xmin")]
    [TestCase("NOT (pk = @pk AND xmin = @xmin)")]
    [TestCase("(a AND xmin = @xmin) IS NOT TRUE")]
    [TestCase("xmin = @xmin::xid IS FALSE")]
    [TestCase("xmin = @xmin::xid ISNULL")]
    [TestCase("xmin <> @xmin")]
    [TestCase("xmin IS DISTINCT FROM @xmin")]
    [TestCase("a BETWEEN b AND xmin = @xmin")]
    [TestCase("CASE WHEN a AND xmin = @xmin AND b THEN true ELSE true END")]
    [TestCase("EXISTS (SELECT FROM t WHERE xmin = @xmin)")]
    [TestCase("(SELECT true FROM t WHERE a AND xmin = @xmin)")]
    [TestCase("((SELECT true) UNION SELECT a AND xmin = @xmin)")]
    [TestCase("(SELECT xmin FROM t) = @xmin")]
    [TestCase("xmin = coalesce(@xmin, xmin)")]
    [TestCase("@xmin = @xmin")]
    [TestCase("null = @xmin")]
    [TestCase("xmin::text::char(1) = @xmin::text::char(1)")]
    [TestCase("other.xmin = @xmin")]
    [TestCase("other.t.xmin = @xmin")]
    [TestCase("xmax = @xmin")]
    [TestCase("pk = @xmin")]
    [TestCase("(pk, xmin) = (@xmin, @pk)")]
    public void This_condition_is_no_check(string condition) => Assert.That(
        Findings($"UPDATE s.t SET name = @name WHERE {condition} RETURNING xmin"), Is.EqualTo(["BDB030 at @xmin"]));

    [TestCase("UPDATE ONLY t AS x SET name = @name FROM v WHERE x.xmin = @xmin")]
    [TestCase("UPDATE t x SET name = @name FROM v WHERE x.xmin_t = @xmin")]
    [TestCase("UPDATE \"T\" SET name = @name, a = b IS DISTINCT FROM c WHERE \"T\".xmin_t = @xmin")]
    [TestCase("WITH update AS (SELECT 1) UPDATE t SET name = @name WHERE xmin = @xmin")]
    [TestCase("WITH log AS (INSERT INTO log VALUES (@name)) DELETE FROM t USING v WHERE t.xmin = @xmin")]
    [TestCase("INSERT INTO t VALUES (@name) ON CONFLICT (pk) WHERE a DO UPDATE SET b = 1 WHERE t.xmin = @xmin")]
    [TestCase("INSERT INTO t AS x (a) SELECT @name WHERE b ON CONFLICT DO UPDATE SET b = 1 WHERE x.xmin = @xmin")]
    public void This_statement_is_checked(string sql) => Assert.That(Findings(sql + " RETURNING xmin"), Is.Empty);

    [TestCase("UPDATE t SET name = @name FROM v WHERE v.xmin = @xmin", "@xmin")]
    [TestCase("UPDATE t SET name = @name FROM v WHERE xmin_t = @xmin", "@xmin")]
    [TestCase("UPDATE t x SET name = @name FROM t WHERE t.xmin = @xmin", "@xmin")]
    [TestCase("UPDATE t SET name = @name FROM s.t WHERE s.t.xmin = @xmin", "@xmin")]
    [TestCase("UPDATE t SET name = @name, version = version + 1 WHERE version = @xmin", "@xmin")]
    [TestCase("UPDATE t SET name = (SELECT @name FROM t WHERE xmin = @xmin)", "@xmin")]
    [TestCase("UPDATE t SET name = @name WHERE pk = @pk -- AND xmin = @xmin\n", "UPDATE")]
    [TestCase("INSERT INTO t VALUES (@name) ON CONFLICT DO UPDATE SET b = 1 WHERE excluded.xmin = @xmin", "@xmin")]
    [TestCase("INSERT INTO t VALUES (@name) ON CONFLICT (pk) WHERE xmin = @xmin DO UPDATE SET b = 1", "INSERT")]
    [TestCase("INSERT INTO t SELECT @name FROM t WHERE xmin = @xmin", "INSERT")]
    [TestCase("MERGE INTO t USING v ON t.xmin = @xmin WHEN MATCHED THEN UPDATE SET name = @name", "MERGE")]
    public void This_statement_is_not_checked(string sql, string culprit) =>
        Assert.That(Findings(sql + " RETURNING xmin"), Is.EqualTo([$"BDB030 at {culprit}"]));

    [TestCase("WITH u AS (UPDATE t SET name = @name WHERE xmin = @xmin RETURNING xmin) SELECT xmin FROM u", "UPDATE")]
    [TestCase("(WITH u AS (WITH v AS (SELECT) UPDATE t SET a = f(@name, @xmin) RETURNING *) TABLE u)", "UPDATE")]
    [TestCase("CALL rename(@name, @xmin)", "CALL")]
    public void A_check_out_of_sight_must_be_promised(string sql, string culprit)
    {
        Assert.That(Findings(sql), Is.EqualTo([$"BDB030 at {culprit}"]));
        Assert.That(new Build(Example.Class(Example.Store(sql, "SelfChecked = true"))).Diagnostics, Is.Empty);
    }

    [TestCase("update a SET name = @name WHERE pk = @pk", "update")]
    [TestCase("update a SET name = @name WHERE pk = @pk AND xmin = @xmin_a", "update")]
    [TestCase("insert INTO a VALUES (@name) ON CONFLICT (pk) DO UPDATE SET name = @name", "insert")]
    [TestCase("merge INTO a USING v ON true WHEN MATCHED THEN UPDATE SET name = @name", "merge")]
    [TestCase("delete FROM a WHERE xmin = @xmin_a", "delete")]
    public void The_main_writes_check_does_not_cover_a_write_in_its_WITH(string write, string culprit)
    {
        const string Version = "[RowVersion] public partial uint XminA { get; }";
        var sql = $"WITH w AS ({write}) UPDATE t SET name = @name WHERE pk = @pk AND xmin = @xmin RETURNING *, xmin";

        Assert.That(new Build(Example.Class(Example.Store(sql), Version)).Findings, Is.EqualTo([$"BDB030 at {culprit}"]));
    }

    [TestCase("long")]
    [TestCase("int?")]
    [TestCase("Guid")]
    public void A_version_column_of_the_users_may_be_assigned(string type)
    {
        var store = Example.Store("UPDATE t SET name = @name, v = DEFAULT WHERE v = @v RETURNING v");
        var version = $"[RowVersion] public partial {type} V {{ get; }}";
        Assert.That(new Build(Example.Class(store, version)).Diagnostics, Is.Empty);
    }

    [Test]
    public void The_message_spells_out_the_missing_check() => Assert.That(
        new Build(Example.Class(Example.Store("UPDATE s.t x SET name = @name WHERE pk = @pk"))).Message,
        Is.EqualTo("This UPDATE checks no version, so it could overwrite another user's edit. Add 'AND x.xmin = @xmin' "
            + "to its WHERE, naming a [RowVersion] field. If it needs no check, say Unchecked = true."));

    // The cases leave the key out where it would only distract.
    private static IEnumerable<string> Findings(string sql) =>
        new Build(Example.Class(Example.Store(sql))).Findings
            .Where(finding => !finding.StartsWith("BDB070", StringComparison.Ordinal));
}
