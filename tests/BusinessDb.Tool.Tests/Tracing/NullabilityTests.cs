using BusinessDb.Tool.Describing;

namespace BusinessDb.Tool.Tests.Tracing;

[TestFixture(false)]
[TestFixture(true)]
internal sealed class NullabilityTests(bool onVersion18)
{
    private DescribingSession? _session;

    [OneTimeSetUp]
    public async Task OpenAsync() => _session = await MemoryProject.OpenAsync(await (onVersion18
        ? Postgres18.CreateDatabaseAsync(TracingSchema.Script)
        : SharedServer.CreateDatabaseAsync(TracingSchema.Script)));

    [OneTimeTearDown]
    public async Task CloseAsync() => await (_session?.DisposeAsync() ?? default);

    [TestCase("SELECT id, y, xmin FROM a", "never possible never")]
    [TestCase("SELECT * FROM \"odd (\"", "never possible never possible")]
    [TestCase("SELECT by_domain, by_check FROM guarded", "unknown unknown")]
    [TestCase("SELECT id FROM parted", "never")]
    [TestCase("SELECT id FROM parent", "unknown")]
    [TestCase("SELECT id FROM abroad", "unknown")]
    [TestCase("SELECT id FROM frozen", "unknown")]
    public Task A_column_is_never_null_only_where_that_is_enforced(string sql, string verdicts) =>
        Expect(sql, verdicts);

    [TestCase("SELECT a.x, b.x FROM a JOIN b USING (id)", "never never")]
    [TestCase("SELECT a.x, b.x, b.xmin, id FROM a LEFT JOIN b USING (id)", "never possible possible never")]
    [TestCase("SELECT a.x, b.x, id FROM a RIGHT JOIN b USING (id)", "possible never never")]
    [TestCase("SELECT a.x, b.x, id FROM a FULL JOIN b USING (id)", "possible possible unknown")]
    [TestCase("SELECT one.x, two.x FROM a one LEFT JOIN a two ON two.id = one.y", "never possible")]
    [TestCase("SELECT b.x, c.x FROM a LEFT JOIN (b JOIN a c USING (id)) ON b.id = a.y", "possible possible")]
    [TestCase("SELECT j.y FROM (a LEFT JOIN (SELECT 1 AS k) s ON false) j (i, x, z, y)", "possible")]
    [TestCase("SELECT l.x FROM a LEFT JOIN LATERAL (SELECT a.x WHERE a.y > 0) l ON true", "possible")]
    [TestCase("SELECT a.x, l.x FROM a, LATERAL (SELECT a.x) l WHERE l.x = a.x", "never never")]
    [TestCase("SELECT id, x FROM nested", "never possible")]
    [TestCase("WITH w AS (SELECT * FROM nested) SELECT id, x FROM (SELECT * FROM w) s", "never possible")]
    [TestCase("WITH w AS (SELECT 1 n) SELECT * FROM w, (WITH w AS (SELECT NULL::int n) TABLE w) s", "never possible")]
    public Task An_outer_join_is_seen_at_any_depth(string sql, string verdicts) => Expect(sql, verdicts);

    [TestCase("SELECT y FROM filled", "never")]
    [TestCase("SELECT y FROM a WHERE y + 1 > 0 AND x > 0", "never")]
    [TestCase("SELECT y FROM a WHERE y = 1 OR y IN (2, 3)", "never")]
    [TestCase("SELECT y FROM a WHERE y IN (SELECT id FROM b)", "never")]
    [TestCase("SELECT a.y FROM a JOIN b ON b.id = a.y", "never")]
    [TestCase("SELECT b.x FROM a LEFT JOIN b USING (id) WHERE b.y = 1", "never")]
    [TestCase("SELECT x FROM nested WHERE y = 1", "never")]
    [TestCase("SELECT y FROM a WHERE y = 1 OR x = 1", "possible")]
    [TestCase("SELECT y FROM a WHERE y <> ALL ('{}')", "possible")]
    [TestCase("SELECT y FROM a WHERE NOT (y = ANY ('{}'))", "possible")]
    [TestCase("SELECT y FROM a WHERE NOT (y = 1 AND x = 0)", "possible")]
    [TestCase("SELECT y FROM a WHERE (y = 1) IS NOT TRUE", "possible")]
    [TestCase("SELECT y FROM a WHERE y IS DISTINCT FROM 1", "possible")]
    [TestCase("SELECT y FROM a WHERE coalesce(y, 0) = 0", "possible")]
    [TestCase("SELECT y FROM a WHERE num_nulls(y) = 1", "possible")]
    [TestCase("SELECT a.y FROM a LEFT JOIN b ON b.id = a.y", "possible")]
    public Task A_condition_counts_only_if_null_cannot_pass_it(string sql, string verdicts) => Expect(sql, verdicts);

    [TestCase("SELECT x, x FROM a UNION ALL SELECT x, y FROM b", "never possible")]
    [TestCase("SELECT x FROM a UNION SELECT 1 UNION SELECT NULL", "possible")]
    [TestCase("SELECT y, y FROM a INTERSECT SELECT x, y FROM b", "never possible")]
    [TestCase("SELECT x, y FROM a EXCEPT SELECT y, x FROM b", "never possible")]
    [TestCase("VALUES (1, 2), (3, NULL)", "never possible")]
    [TestCase("WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n + 1 FROM r WHERE n < 3) TABLE r", "never")]
    [TestCase("WITH RECURSIVE r(m, n) AS (SELECT 1, 1 UNION SELECT n, NULL::int FROM r) TABLE r", "possible possible")]
    public Task Each_branch_of_a_set_operation_counts(string sql, string verdicts) => Expect(sql, verdicts);

    [TestCase("SELECT count(y), max(x), array_agg(x) FROM a", "never possible possible")]
    [TestCase("SELECT x, max(id), max(y), array_agg(y) FROM a GROUP BY x", "never never possible never")]
    [TestCase("SELECT max(id) FILTER (WHERE y > 0), stddev(id) FROM a GROUP BY x", "possible unknown")]
    [TestCase("SELECT id, x, count(*), max(id) FROM a GROUP BY id, ROLLUP (x)", "never possible never unknown")]
    [TestCase("SELECT id, x FROM a GROUP BY GROUPING SETS ((id), (id, x))", "never possible")]
    [TestCase("SELECT coalesce(y, 0), coalesce(y, 0) + 1 FROM a GROUP BY CUBE (1)", "possible unknown")]
    [TestCase("SELECT x FROM a WHERE x = 1 GROUP BY ROLLUP (x)", "possible")]
    [TestCase("SELECT row_number() OVER (), lag(x) OVER () FROM a", "never unknown")]
    public Task Grouping_can_make_a_null(string sql, string verdicts) => Expect(sql, verdicts);

    [TestCase("SELECT 1, NULL, x + 1, y + 1, x::text, y::text FROM a", "never possible never possible never possible")]
    [TestCase("SELECT coalesce(y, 0), coalesce(y, y), nullif(x, 1), y IS NULL FROM a", "never unknown possible never")]
    [TestCase("SELECT CASE WHEN y > 0 THEN 1 END, CASE WHEN y > 0 THEN y ELSE 0 END FROM a", "possible unknown")]
    [TestCase("SELECT CASE x WHEN 1 THEN 1 ELSE 2 END, ARRAY[y], greatest(x, y) FROM a", "never never never")]
    [TestCase("SELECT lower(r), j ->> 'k', lower('A'), 'a' || 1 FROM guarded", "unknown unknown never never")]
    [TestCase("SELECT abs('a'::text), row_number(1), public.jsonb_build_array(1)", "unknown unknown unknown")]
    [TestCase("SELECT j::int, j::text FROM guarded", "unknown never")]
    [TestCase("SELECT concat(NULL), concat(VARIADIC NULL::int[])", "never unknown")]
    [TestCase("SELECT now(), current_date, current_schema", "never never unknown")]
    [TestCase("SELECT (SELECT id FROM b), (SELECT count(*) FROM b), EXISTS (TABLE b)", "unknown never never")]
    [TestCase("SELECT (SELECT count(*) FROM b GROUP BY x), (SELECT y FROM b)", "unknown possible")]
    [TestCase("SELECT (SELECT count(a.x) WHERE false) FROM a", "unknown")]
    [TestCase("SELECT generate_series(1, 2), * FROM unnest(ARRAY[1])", "unknown unknown")]
    [TestCase("CALL answer(NULL)", "unknown")]
    public Task An_expression_is_unknown_unless_it_is_understood(string sql, string verdicts) => Expect(sql, verdicts);

    [TestCase("UPDATE a SET x = 1 RETURNING x, y, xmin", "never possible never")]
    [TestCase("UPDATE a SET y = NULL WHERE y = 1 RETURNING y", "unknown")]
    [TestCase("UPDATE filled SET y = NULL RETURNING id, y", "never unknown")]
    [TestCase("UPDATE diverted SET x = 1 RETURNING x", "unknown")]
    [TestCase("DELETE FROM a USING ab WHERE ab.id = a.id RETURNING a.x, ab.x", "never possible")]
    [TestCase("WITH i AS (INSERT INTO a VALUES (9, 9, 9) RETURNING *) SELECT x, y FROM i", "never unknown")]
    public Task A_write_returns_the_new_row(string sql, string verdicts) => Expect(sql, verdicts);

    [Test]
    public async Task A_column_is_traced_through_views_to_its_table()
    {
        var description = await _session!.DescribeAsync("SELECT n.id, n.y, n.x + 1, p.id FROM nested n, parted_low p");

        Assert.That(
            description.Columns.Select(column => $"{column.Table} {column.Column}"),
            Is.EqualTo(["public.a id", "public.b id", " ", "public.parted id"]));
    }

    private async Task Expect(string sql, string verdicts) =>
        Assert.That((await _session!.DescribeAsync(sql)).Verdicts(), Is.EqualTo(verdicts));
}
