using System.Globalization;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Checking;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Tool.Tests.Checking;

/// <summary>The rules on what keys, triggers and conversions do to a statement that looks right.</summary>
internal sealed class HazardTests
{
    private const string Schema = """
        CREATE EXTENSION citext;
        CREATE DOMAIN email AS citext;
        CREATE SEQUENCE versions;
        CREATE TABLE ward (pk int PRIMARY KEY, title text NOT NULL);
        CREATE TABLE person (
            pk int PRIMARY KEY, site int NOT NULL, number int NOT NULL, name text NOT NULL, nick text NOT NULL, email email,
            code char(10) UNIQUE, gone boolean, seen timestamp, born date, met timestamptz, fk_ward int, fk_boss int,
            drawn bigint NOT NULL DEFAULT nextval('versions'), plain bigint NOT NULL, UNIQUE (site, number));
        CREATE UNIQUE INDEX ON person (lower(nick)) WHERE NOT gone;
        CREATE VIEW simple AS SELECT pk AS id, site, name, email, xmin AS row_xmin FROM person;
        CREATE VIEW v AS
            SELECT p.pk, p.name, p.nick AS alias, p.xmin AS row_xmin, w.pk AS pk_ward, b.pk AS pk_boss
            FROM person p JOIN ward w ON w.pk = p.fk_ward JOIN person b ON b.pk = p.fk_boss;
        CREATE TABLE bill (
            pk int PRIMARY KEY, name text NOT NULL, a int NOT NULL, b int NOT NULL, twice int GENERATED ALWAYS AS (a * 2) STORED);
        CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            IF NEW.name = '' THEN RAISE 'NEW.name := empty'; END IF;
            SELECT 1, 2 INTO NEW.a, NEW.b;
            RETURN NEW;
        END $$;
        CREATE TRIGGER tidy BEFORE UPDATE ON bill FOR EACH ROW EXECUTE FUNCTION tidy();
        CREATE TABLE note (pk int PRIMARY KEY, name text NOT NULL);
        CREATE FUNCTION scrub() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN NEW := jsonb_populate_record(NEW, '{}'); RETURN NEW; END $$;
        CREATE TRIGGER scrub BEFORE UPDATE ON note FOR EACH ROW EXECUTE FUNCTION scrub();
        """;

    private const string Everything = """
        [FetchSql("SELECT *, xmin FROM bill WHERE pk = @pk")]
        [StoreSql("UPDATE bill SET name = @name WHERE a = @a AND xmin = @xmin RETURNING xmin")]
        partial class Bill
        {
            public partial int Pk { get; }
            public partial int A { get; }
            public int B { get; set; }
            [Updatable] public partial string Name { get; set; }
            [RowVersion] public partial uint Xmin { get; }

            [ExecuteSql("UPDATE person SET seen = @at WHERE email IN (@mail, @mail || '.') OR code = @mail")]
            public static partial Task RunAsync(BusinessDatabase db, DateTime at, string mail);
        }
        """;

    private string _database = null!;

    [OneTimeSetUp]
    public async Task CreateAsync() => _database = await SharedServer.CreateDatabaseAsync(Schema);

    [TestCase("person WHERE site = @pk AND xmin = @xmin", true)]
    [TestCase("person WHERE pk >= @pk AND xmin = @xmin", true)]
    [TestCase("person WHERE (pk = @pk OR gone) AND xmin = @xmin", true)]
    [TestCase("person WHERE lower(nick) = @name AND xmin = @xmin", true)]
    [TestCase("person WHERE plain = @drawn", true)]
    [TestCase("simple WHERE site = @pk AND row_xmin = @xmin", true)]
    [TestCase("person p USING ward w WHERE w.pk = @pk AND p.fk_ward = w.pk AND p.xmin = @xmin", true)]
    [TestCase("person WHERE (site, number) = (1, @pk) AND xmin = @xmin", false)]
    [TestCase("person WHERE pk IS NOT DISTINCT FROM @pk AND xmin = @xmin", false)]
    [TestCase("person WHERE pk = (SELECT fk_boss FROM person WHERE pk = @pk) AND xmin = @xmin", false)]
    [TestCase("person WHERE code = @name::bpchar AND xmin = @xmin", false)]
    [TestCase("person WHERE lower(nick) = @name AND NOT gone AND xmin = @xmin", false)]
    [TestCase("person WHERE drawn = @drawn", false)]
    [TestCase("simple WHERE id = @pk AND row_xmin = @xmin", false)]
    [TestCase("person p USING person c WHERE c.pk = @pk AND p.pk = c.fk_boss AND p.xmin = @xmin", false)]
    public async Task A_check_must_cover_a_unique_key(string delete, bool isNoticed) => Assert.That(
        await IdsAsync($$"""
            [FetchSql("SELECT *, xmin FROM person WHERE pk = @pk")] [DeleteSql("DELETE FROM {{delete}}")]
            partial class P
            {
                public partial int Pk { get; }
                public partial string Name { get; }
                [RowVersion] public partial uint Xmin { get; }
                [RowVersion] public partial long Drawn { get; }
            }
            """),
        Is.EqualTo(Enumerable.Repeat("BDB115", isNoticed ? 1 : 0)));

    [TestCase("name = @name, nick = @alias", 0)]
    [TestCase("name = @alias, nick = @name", 2)]
    [TestCase("name = @name, nick = trim(@alias), email = @alias", 0)]
    public async Task A_field_is_followed_through_a_view_to_its_column(string assignments, int count) => Assert.That(
        await IdsAsync($$"""
            [FetchSql("SELECT * FROM v WHERE pk = @pk")]
            [StoreSql("UPDATE person SET {{assignments}}, fk_ward = @pk_ward, fk_boss = @pk_boss "
                + "WHERE pk = @pk AND xmin = @row_xmin RETURNING xmin AS row_xmin")]
            partial class P
            {
                public partial int Pk { get; }
                [Updatable] public partial string Name { get; set; }
                [Updatable] public partial string Alias { get; set; }
                [Updatable] public partial int PkWard { get; set; }
                [Updatable] public partial int PkBoss { get; set; }
                [RowVersion] public partial uint RowXmin { get; }
            }
            """),
        Is.EqualTo(Enumerable.Repeat("BDB116", count)));

    [TestCase("SELECT FROM person WHERE email = @x", "string", "BDB122")]
    [TestCase("SELECT FROM person WHERE @x <> code", "string", "BDB122")]
    [TestCase("SELECT FROM person WHERE email = ANY(@x)", "string[]", "BDB122")]
    [TestCase("SELECT FROM simple WHERE EXISTS (SELECT WHERE email IS NOT DISTINCT FROM @x)", "string", "BDB122")]
    [TestCase("WITH d AS (DELETE FROM person WHERE code = @x) SELECT", "string", "BDB122")]
    [TestCase("SELECT FROM person WHERE email = @x::citext OR code = @x::bpchar", "string", null)]
    [TestCase("SELECT FROM person WHERE email::text = @x OR email LIKE @x OR name = @x OR code || @x = ''", "string", null)]
    [TestCase("UPDATE person SET email = @x", "string", null)]
    [TestCase("UPDATE person SET seen = @x", "DateTime", "BDB123")]
    [TestCase("UPDATE person SET born = @x", "DateTime?", "BDB123")]
    [TestCase("DELETE FROM person WHERE seen < @x", "DateTime", "BDB123")]
    [TestCase("DELETE FROM person WHERE seen BETWEEN @x AND now()", "DateTimeOffset", "BDB123")]
    [TestCase("UPDATE person SET seen = @x::timestamp, met = @x WHERE met < @x", "DateTime", null)]
    public async Task A_conversion_that_changes_the_answer_is_noticed(string sql, string type, string? id) => Assert.That(
        await IdsAsync($$"""
            partial class Q { [ExecuteSql("{{sql}}")] public static partial Task RunAsync(BusinessDatabase db, {{type}} x); }
            """),
        Is.EqualTo(id is null ? [] : new[] { id }));

    [TestCase("bill", "A B Twice", "xmin", "This write can change 'A', 'B', 'Twice' through the trigger tidy and a generated "
        + "column, and the object would go on showing the old value. Add to RETURNING: a, b, twice.")]
    [TestCase("bill", "A B Twice", "xmin, *", null)]
    [TestCase("bill", "", "xmin", null)]
    [TestCase("note", "", "xmin", "This write can change 'Name' through the trigger scrub, and the object would go on showing "
        + "the old value. Add to RETURNING: name.")]
    public async Task What_the_server_changes_should_come_back(string table, string fields, string returned, string? message)
    {
        var members = fields.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(name => $"public partial int? {name} {{ get; }}");
        var findings = await FindingsAsync($$"""
            [FetchSql("SELECT *, xmin FROM {{table}} WHERE pk = @pk")]
            [StoreSql("UPDATE {{table}} SET name = @name WHERE pk = @pk AND xmin = @xmin RETURNING {{returned}}")]
            partial class P
            {
                public partial int Pk { get; }
                [Updatable] public partial string Name { get; set; }
                [RowVersion] public partial uint Xmin { get; }
                {{string.Concat(members)}}
            }
            """);

        Assert.That(findings.SingleOrDefault()?.GetMessage(CultureInfo.InvariantCulture), Is.EqualTo(message));
        Assert.That(findings.Select(each => each.Severity), Is.All.EqualTo(DiagnosticSeverity.Info));
    }

    [Test]
    public async Task A_cursor_that_is_not_open_yet_is_no_mistake() => Assert.That(
        await IdsAsync("""
            [FetchSql("SELECT pk FROM ward WHERE pk = @pk")]
            partial class W
            {
                public partial int Pk { get; }
                [QuerySql("FETCH ALL FROM c")] public static partial Task<IReadOnlyList<W>> AllAsync(BusinessDatabase db);
                [QuerySql("FETCH c")] public static partial Task<int> NextAsync(BusinessDatabase db);
            }
            """),
        Is.Empty);

    [Test]
    public async Task A_snapshot_of_the_first_revision_keeps_the_rules_of_that_revision()
    {
        using var folder = new ScratchFolder();
        var project = new MemoryProject([MemoryProject.Usings, Everything]);
        var survey = await project.SurveyAsync(_database);
        var (old, current) = (SnapshotWriter.Write(survey.Snapshot.AsOf(1)), SnapshotWriter.Write(survey.Snapshot));

        Assert.That(old, Does.Not.Contain("revision").And.Not.Contain("hazards"));
        Assert.That(await project.BuildAsync(old, DiagnosticSeverity.Info), Is.Empty);
        Assert.That(Staleness.Find(survey, folder.Write(Snapshot.FileName, old)), Is.Empty);
        Assert.That(
            (await project.BuildAsync(current, DiagnosticSeverity.Info)).Select(each => each.Id),
            Is.EqualTo(["BDB115", "BDB118", "BDB117", "BDB123", "BDB122"]));
        Assert.That(SnapshotWriter.Write(SnapshotReader.Read(current)), Is.EqualTo(current));
    }

    [Test]
    public async Task PostgreSQL_18_shows_the_same_hazards()
    {
        var project = new MemoryProject([MemoryProject.Usings, Everything]);

        Assert.That(
            await project.SnapshotAsync(await Postgres18.CreateDatabaseAsync(Schema)),
            Is.EqualTo(await project.SnapshotAsync(_database)).And.Contain(
                """{ "kind": "converted", "parameter": 2, "column": "code", "type": "bpchar(10)" }"""));
    }

    private async Task<Diagnostic[]> FindingsAsync(string source)
    {
        var project = new MemoryProject([MemoryProject.Usings, source]);
        return await project.BuildAsync(await project.SnapshotAsync(_database), DiagnosticSeverity.Info);
    }

    private async Task<string[]> IdsAsync(string source) => [.. (await FindingsAsync(source)).Select(each => each.Id)];
}
