using BusinessDb.Generators.Sql;
using BusinessDb.Testing;
using CsCheck;
using Npgsql;

namespace BusinessDb.Generators.Tests.Sql;

public sealed class AgreementWithPostgresTests
{
    private ThrowawayPostgres _server = null!;
    private NpgsqlDataSource _database = null!;

    [OneTimeSetUp]
    public async Task StartServer()
    {
        _server = await ThrowawayPostgres.StartAsync();
        _database = NpgsqlDataSource.Create(await _server.CreateDatabaseAsync(
            """CREATE TABLE t (a int, "B" int, "Ä" text, "from" int, at timestamp)"""));
    }

    [OneTimeTearDown]
    public async Task StopServer()
    {
        await _database.DisposeAsync();
        await _server.DisposeAsync();
    }

    [Test]
    public void Strings_and_comments_end_where_PostgreSQL_ends_them() =>
        Gen.Select(Fragments.String, Fragments.Gap).Array[1, 5].Seeded().Sample(
            items =>
            {
                var sql = "SELECT " + string.Join("||", items.Select(each => $"{each.Item1.Sql}{each.Item2}||@p"));
                using var command = _database.CreateCommand(LexerTests.Rewrite(sql));
                command.Parameters.Add(new NpgsqlParameter<string> { TypedValue = "#" });
                var expected = string.Concat(items.Select(each => each.Item1.Value + "#"));
                Assert.That(command.ExecuteScalar(), Is.EqualTo(expected));
            },
            iter: 300,
            threads: 1);

    [TestCase("""SELECT A, t."B", Ä, t.from, (a), a::text, CAST(a AS int8), a::double precision FROM t""")]
    [TestCase("""SELECT a AS From, a b, a::text "C""d", abs(a) e, (a + 1) f, a IS DISTINCT FROM 1 AS g FROM t""")]
    [TestCase("SELECT DISTINCT ON (a, at) at::timestamp(0) with time zone, t.xmin::text v FROM t")]
    [TestCase("SELECT mode() WITHIN GROUP (ORDER BY a) AS m, count(*) FILTER (WHERE a > 0) AS n FROM t")]
    [TestCase("(SELECT a FROM t) UNION SELECT 1 AS b ORDER BY 1")]
    [TestCase("WITH RECURSIVE r (n, m) AS (SELECT 1, 2 UNION SELECT n, m FROM r) "
        + "CYCLE n, m SET c USING p SELECT c FROM r")]
    [TestCase("WITH d AS NOT MATERIALIZED (DELETE FROM t RETURNING a AS x) UPDATE t SET a = 1 RETURNING xmin AS y, a")]
    public void Column_names_are_those_that_PostgreSQL_gives(string sql)
    {
        using var command = _database.CreateCommand(sql);
        using var reader = command.ExecuteReader();
        Assert.That(
            new SqlStatement(sql, _ => true).Shape.ColumnNames,
            Is.EqualTo(Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)));
    }

    [TestCase("1, pg_catalog.ABS(a), coalesce(a, 1), extract(year FROM at), EXISTS (SELECT), ARRAY(SELECT 1), ROW(a)")]
    [TestCase("""substring("Ä" FROM 1), position('a' IN "Ä"), nullif(a, 1), date(at), current_time(1), "abs"(a)""")]
    public void The_names_that_PostgreSQL_makes_up_are_known(string list)
    {
        using var command = _database.CreateCommand($"SELECT {list} FROM t");
        using var reader = command.ExecuteReader();
        Assert.That(
            new SqlStatement(command.CommandText, _ => true).Shape.Outputs!.Select(output => output.KnownName),
            Is.EqualTo(Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)));
    }

    [TestCase("*")]
    [TestCase("trim(a)")]
    [TestCase("CAST(1 AS int)")]
    [TestCase("NOT (a)")]
    [TestCase("a + a")]
    [TestCase("NOT a")]
    [TestCase("a ISNULL")]
    [TestCase("a IS NULL")]
    [TestCase("true")]
    [TestCase("interval '1' day")]
    [TestCase("a::interval day")]
    [TestCase("a::int ARRAY")]
    [TestCase("at AT TIME ZONE a")]
    [TestCase("count(*) OVER w")]
    [TestCase("CASE WHEN a THEN a END")]
    [TestCase("a AS U&\"\\0061\"")]
    [TestCase("a AS a_name_that_is_longer_than_the_sixty_three_bytes_that_postgres_keeps")]
    public void The_name_of_this_column_is_not_guessed(string item) =>
        Assert.That(new SqlStatement($"SELECT {item} FROM t", _ => true).Shape.Outputs![0].KnownName, Is.Null);
}
