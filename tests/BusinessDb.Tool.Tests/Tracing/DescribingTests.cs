using BusinessDb.Generators.Snapshots;
using Npgsql;

namespace BusinessDb.Tool.Tests.Tracing;

internal sealed class DescribingTests
{
    [Test]
    public async Task Nothing_is_executed_or_planned()
    {
        var database = await SharedServer.CreateDatabaseAsync("""
            CREATE TABLE t (n serial);
            CREATE FUNCTION trap() RETURNS int IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN RAISE 'ran'; END $$;
            """);
        await using (var session = await MemoryProject.OpenAsync(database))
        {
            string[] statements =
                ["SELECT trap()", "INSERT INTO t DEFAULT VALUES", "DROP TABLE t", "DO 'BEGIN PERFORM trap(); END'"];
            foreach (var sql in statements)
            {
                await session.DescribeAsync(sql);
            }
        }

        Assert.That(await Sql.ScalarAsync(database, "SELECT nextval('t_n_seq') + count(*) FROM t"), Is.EqualTo(1));
    }

    [Test]
    public async Task A_user_who_may_create_and_read_nothing_gets_the_same_description()
    {
        const string Query = "UPDATE a SET y = $1 FROM nested n WHERE n.id = a.id RETURNING a.id, n.x";
        var database = await SharedServer.CreateDatabaseAsync(TracingSchema.Script);
        var guest = $"guest_{Guid.NewGuid():N}";
        await Sql.ExecuteAsync(database, $"""
            CREATE ROLE {guest} LOGIN PASSWORD 'guest';
            ALTER ROLE {guest} SET default_transaction_read_only = on;
            REVOKE TEMPORARY ON DATABASE {Sql.NameOf(database)} FROM PUBLIC
            """);
        await using var owner = await MemoryProject.OpenAsync(database);
        await using var limited = await MemoryProject.OpenAsync(
            new NpgsqlConnectionStringBuilder(database) { Username = guest, Password = "guest" }.ConnectionString);

        var description = await limited.DescribeAsync(Query, "integer");

        Assert.That(description.Verdicts(), Is.EqualTo("never possible"));
        Assert.That(
            SnapshotWriter.Write(description),
            Is.EqualTo(SnapshotWriter.Write(await owner.DescribeAsync(Query, "integer"))));
    }

    [Test]
    public async Task Statistics_that_turn_a_join_around_change_no_verdict()
    {
        const string Query = "SELECT a.x, b.x FROM a LEFT JOIN b ON b.y = a.y";
        var database = await SharedServer.CreateDatabaseAsync(TracingSchema.Script);
        await Sql.ExecuteAsync(database, "INSERT INTO b SELECT n, n, n FROM generate_series(10, 5000) n; ANALYZE a, b");
        await using var session = await MemoryProject.OpenAsync(database);

        Assert.That(await Sql.ScalarAsync(database, $"EXPLAIN {Query}"), Does.Contain("Right Join"));
        Assert.That((await session.DescribeAsync(Query)).Verdicts(), Is.EqualTo("never possible"));
    }

    [Test]
    public async Task What_only_PostgreSQL_18_can_say_is_not_taken_for_never_null()
    {
        await using var session = await MemoryProject.OpenAsync(await Postgres18.CreateDatabaseAsync("""
            CREATE TABLE t (id int PRIMARY KEY, late int);
            ALTER TABLE t ADD NOT NULL late NOT VALID;
            """));
        string[] statements =
        [
            "SELECT late FROM t",
            "INSERT INTO t VALUES (1, 1) RETURNING old.id",
            "MERGE INTO t USING t s ON s.id = t.id WHEN NOT MATCHED BY SOURCE THEN DELETE RETURNING s.id",
        ];

        foreach (var sql in statements)
        {
            Assert.That((await session.DescribeAsync(sql)).Verdicts(), Is.EqualTo("unknown"), sql);
        }
    }

    [Test]
    public async Task Types_are_spelled_with_their_facets_and_without_domains()
    {
        await using var session = await MemoryProject.OpenAsync(await SharedServer.CreateDatabaseAsync("""
            CREATE TYPE "Mood" AS ENUM ('sad');
            CREATE DOMAIN code AS varchar(3);
            CREATE TABLE t (
                a numeric(5,2), b numeric(4,-2), c code, d code[], e timestamptz(0),
                f "Mood"[], g char(2)[], h numeric(7));
            """));

        Assert.That(
            (await session.DescribeAsync("TABLE t")).Columns.Select(column => column.Type),
            Is.EqualTo([
                "numeric(5,2)", "numeric(4,-2)", "varchar(3)", "varchar(3)[]", "timestamptz(0)", "public.\"Mood\"[]",
                "bpchar(2)[]", "numeric(7,0)",
            ]));
    }

    [Test]
    public async Task Views_that_refer_to_each_other_are_a_rejection()
    {
        await using var session = await MemoryProject.OpenAsync(await SharedServer.CreateDatabaseAsync("""
            CREATE VIEW one AS SELECT 1 AS n;
            CREATE VIEW two AS TABLE one;
            CREATE OR REPLACE VIEW one AS TABLE two;
            """));

        var (description, _) = await session.TraceAsync(new Request("TABLE one", []), CancellationToken.None);

        Assert.That(description.Rejection?.Message, Does.StartWith("infinite recursion"));
    }
}
