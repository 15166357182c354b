using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Describing;

namespace BusinessDb.Tool.Tests.Tracing;

/// <summary>Tables whose rows hold a NULL wherever one is allowed, and miss each other in every join.</summary>
internal static class TracingSchema
{
    public const string Script = """
        CREATE TABLE a (id int PRIMARY KEY, x int NOT NULL, y int);
        CREATE TABLE b (id int PRIMARY KEY, x int NOT NULL, y int);
        INSERT INTO a VALUES (1, 1, NULL), (2, 1, 2), (3, 7, 3), (8, 2, NULL);
        INSERT INTO b VALUES (1, 2, 1), (2, 2, NULL), (4, 9, 2), (5, 3, NULL);
        CREATE VIEW ab AS SELECT a.id, b.x, b.id AS y FROM a LEFT JOIN b ON b.id = a.x;
        CREATE VIEW nested AS SELECT id, x, y FROM ab;
        CREATE VIEW filled AS SELECT id, x, y FROM a WHERE y IS NOT NULL;
        CREATE MATERIALIZED VIEW frozen AS SELECT id FROM a;

        CREATE VIEW diverted AS SELECT id, x FROM a;
        CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
        CREATE TRIGGER keep INSTEAD OF UPDATE ON diverted FOR EACH ROW EXECUTE FUNCTION keep();

        CREATE DOMAIN required AS int NOT NULL;
        CREATE TABLE guarded (
            by_domain required, by_check int CHECK (by_check IS NOT NULL), r int4range NOT NULL, j jsonb NOT NULL);
        INSERT INTO guarded VALUES ((SELECT by_domain FROM guarded), 1, '(,)', '{}');
        CREATE TABLE "odd (" ("a b" int NOT NULL, ":c" int, "{d}\" int NOT NULL, "<>" int);
        CREATE FUNCTION public.abs(text) RETURNS int STRICT LANGUAGE sql AS 'SELECT NULL::int';
        CREATE FUNCTION public.row_number(int) RETURNS int LANGUAGE sql AS 'SELECT NULL::int';
        CREATE FUNCTION public.jsonb_build_array(int) RETURNS int LANGUAGE sql AS 'SELECT NULL::int';
        CREATE PROCEDURE answer(OUT n int) LANGUAGE sql AS 'SELECT 1';

        CREATE TABLE parted (id int PRIMARY KEY) PARTITION BY RANGE (id);
        CREATE TABLE parted_low PARTITION OF parted FOR VALUES FROM (0) TO (10);
        CREATE FOREIGN DATA WRAPPER nowhere;
        CREATE SERVER nowhere FOREIGN DATA WRAPPER nowhere;
        CREATE FOREIGN TABLE abroad (id int NOT NULL) SERVER nowhere;

        -- Each version has its own way to a child table that lacks its parent's NOT NULL.
        CREATE TABLE parent (id int);
        CREATE TABLE child () INHERITS (parent);
        DO $$ BEGIN
            IF current_setting('server_version_num')::int >= 180000 THEN
                EXECUTE 'ALTER TABLE parent ADD NOT NULL id NO INHERIT';
            ELSE
                ALTER TABLE ONLY parent ALTER id SET NOT NULL;
            END IF;
        END $$;
        INSERT INTO child VALUES (NULL);
        """;

    public static async Task<Description> DescribeAsync(
        this DescribingSession session, string sql, params string[] types)
    {
        var (description, _) = await session.TraceAsync(new Request(sql, types), CancellationToken.None);
        Assert.That(description.Rejection, Is.Null, sql);
        return description;
    }

    public static string Verdicts(this Description description) =>
        string.Join(' ', description.Columns.Select(column => $"{column.Nullability}".ToLowerInvariant()));
}
