using System.Globalization;
using NpgsqlTypes;

namespace BusinessDb.Runtime.Tests.History;

public sealed class HistoryTests() : DatabaseTest("""
    CREATE TYPE mood AS ENUM ('calm', 'cross');
    CREATE TABLE log (pk_log serial, pk int, modified_by name, modified_when timestamptz, name text, tags text[]);
    INSERT INTO log (pk, modified_by, modified_when, name, tags) VALUES
        (1, 'kim', '2030-01-02 10:00Z', 'Ada', NULL),
        (2, 'kim', '2030-01-02 10:30Z', 'Ben', NULL),
        (1, 'lou', '2030-01-03 11:00Z', 'Ada', '{a,b}'),
        (1, NULL, '2030-01-04 12:00Z', 'Adele', '{a,b}');
    """)
{
    [Test]
    public async Task Each_revision_says_who_changed_what_and_when()
    {
        var revisions = await OfAsync(1);

        Assert.That(revisions.Select(revision => revision.Who), Is.EqualTo(new[] { "kim", "lou", null }));
        Assert.That(revisions[1].When, Is.EqualTo(new DateTime(2030, 1, 3, 11, 0, 0, DateTimeKind.Utc)));
        Assert.That(revisions.Select(revision => revision.ToString()), Is.EqualTo(new[] { "name", "tags", "name" }));
        Assert.That((revisions[2].Changes[0].Old, revisions[2].Changes[0].New), Is.EqualTo(("Ada", "Adele")));
    }

    [Test]
    public async Task Revisions_format_side_by_side()
    {
        var options = new FormatOptions
        {
            Culture = CultureInfo.InvariantCulture,
            DateTimeFormat = "MM-dd HH:mm",
            TimeZone = TimeZoneInfo.Utc,
        };

        Assert.That((await OfAsync(1)).Format(options), Is.EqualTo("""
            Revision | 1           | 2           | 3
            ---------+-------------+-------------+------------
            Who      | kim         | lou         | NULL
            When     | 01-02 10:00 | 01-03 11:00 | 01-04 12:00
            name     | Ada         | Ada         | * Adele
            tags     | NULL        | * a, b      | a, b
            """));
    }

    [Test]
    public async Task A_row_without_history_has_no_revisions() => Assert.That((await OfAsync(9)).Format(), Is.Empty);

    [Test]
    public async Task Values_are_compared_as_PostgreSQL_keeps_them()
    {
        var revisions = await Db.QueryHistoryAsync<Patient>(
            $"""
            SELECT 7 AS author, date '2030-01-02' AS day, 'calm'::mood AS mood, '\x01'::bytea AS scan, dose, pause
            FROM (VALUES (1.5, interval '1 month'), (1.50, interval '30 days')) AS states (dose, pause)
            """,
            new() { WhoColumn = "Author", WhenColumn = "day" });

        Assert.That((revisions[1].Who, revisions[1].ToString()), Is.EqualTo(("7", "dose, pause")));
        Assert.That(revisions[0].Values["pause"], Is.EqualTo(new NpgsqlInterval(1, 0, 0)));
        Assert.That(revisions[0].Values["mood"], Is.EqualTo("calm"));
    }

    [Test]
    public async Task A_mistake_in_the_query_says_how_to_mend_it()
    {
        Assert.That(
            await ProblemAsync(() => Db.QueryHistoryAsync<Patient>($"SELECT name FROM log")),
            Does.Contain("WhoColumn names the column \"modified_by\", but the query has only name"));
        Assert.That(
            await ProblemAsync(() => Db.QueryHistoryAsync<Patient>($"TABLE log", new() { IgnoredColumns = ["nmae"] })),
            Does.Contain("IgnoredColumns names the column \"nmae\""));
        Assert.That(
            await ProblemAsync(() => Db.QueryHistoryAsync<Patient>($"SELECT *, name FROM log")),
            Does.Contain("several columns called \"name\""));
        Assert.That(
            await ProblemAsync(() => Db.QueryHistoryAsync<Patient>($"TABLE log", new() { WhenColumn = "name" })),
            Does.Contain("name a timestamp"));
        Assert.That(
            await ProblemAsync(() => Db.QueryHistoryAsync<Patient>($"SELECT *, 'NaN'::numeric AS dose FROM log")),
            Does.Contain("\"dose\"").And.Contain("::text"));

        static async Task<string> ProblemAsync(Func<Task> query) =>
            (await ThrowsAsync<FieldMappingException>(query)).Message;
    }

    private Task<IReadOnlyList<Revision>> OfAsync(int pk) => Db.QueryHistoryAsync<Patient>(
        $"SELECT * FROM log WHERE pk = {pk} ORDER BY pk_log", new() { IgnoredColumns = ["PkLog", "pk"] });
}
