using System.ComponentModel.DataAnnotations.Schema;
using System.Data;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Runtime.Tests.Values;

/// <summary>Where C# has one value for two of PostgreSQL's, an object sends the one that it read.</summary>
public sealed partial class AsReadTests() : DatabaseTest("""
    CREATE TABLE term (
        valid_to date PRIMARY KEY DEFAULT '9999-12-31', note text, days date[], season daterange, seasons datemultirange,
        plain timestamp, midnight date, instant timestamptz, visit tstzrange, span interval, spans interval[]);
    CREATE TABLE log (valid_to date);
    """)
{
    private const string Columns = "concat_ws('|', days, season, seasons, plain, midnight, instant, visit, span, spans)";

    private static readonly DateOnly Last = DateOnly.MaxValue;

    [TestCase("9999-12-31")]
    [TestCase("0001-01-01")]
    [TestCase("infinity")]
    [TestCase("-infinity")]
    public async Task A_key_at_an_end_of_the_calendar_finds_its_row(string key)
    {
        await SqlAsync($"INSERT INTO term VALUES ('{key}')");
        var term = await Term.FetchAsync(Db, key[0] is '9' or 'i' ? DateOnly.MaxValue : DateOnly.MinValue);

        term.Note = "edited";
        await term.SaveAsync(Db);
        await term.RefetchAsync(Db);
        await term.LogAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT note || valid_to FROM term JOIN log USING (valid_to)"), Is.EqualTo("edited" + key));
    }

    [Test]
    public async Task The_last_date_and_infinity_are_two_rows_though_they_share_an_xmin()
    {
        await SqlAsync("INSERT INTO term VALUES ('9999-12-31'), ('infinity')");
        var terms = await Term.QueryAsync(Db, $"SELECT *, xmin FROM term ORDER BY valid_to");

        terms[0].Note = "real";
        await terms[0].SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT valid_to::text FROM term WHERE note = 'real'"), Is.EqualTo("9999-12-31"));
    }

    [Test]
    public async Task A_create_finds_the_key_that_the_server_gave()
    {
        await SqlAsync("INSERT INTO term VALUES ('infinity', 'another')");

        var term = await Term.OpenAsync(Db);

        Assert.That((term.ValidTo, term.Note), Is.EqualTo((Last, (string?)null)));
    }

    [Test]
    public async Task A_statement_that_writes_every_field_writes_each_as_it_was_read()
    {
        await SqlAsync("""
            INSERT INTO term VALUES (
                '2000-01-01', '', '{9999-12-31,infinity,NULL,-infinity,0001-01-01}', '[0001-01-01,9999-12-31)',
                '{[0001-01-01,2000-01-01),[2001-01-01,infinity)}', '0001-01-01', '0001-01-01', '0001-01-01 00:00Z',
                '["0001-01-01 00:00Z",infinity)', '36 hours', '{"1 day -1 hour","23 hours",NULL,"48 hours"}')
            """);
        var before = await ScalarAsync<string>($"SELECT {Columns} FROM term");
        var term = await Term.FetchAsync(Db, new(2000, 1, 1));

        foreach (var note in new[] { "once", "twice" })
        {
            term.Note = note;
            await term.SaveAsync(Db);
        }

        Assert.That(await ScalarAsync<string>($"SELECT {Columns} FROM term"), Is.EqualTo(before));
    }

    [Test]
    public async Task An_edit_of_one_bound_or_element_leaves_the_others()
    {
        await SqlAsync("""
            INSERT INTO term (days, season, spans)
            VALUES ('{2020-01-01,9999-12-31}', '[2020-01-01,9999-12-31)', '{1 min,36 hours}')
            """);
        var term = await Term.FetchAsync(Db, Last);

        term.Days![0] = new(2021, 1, 1);
        term.Season = new(new(2021, 1, 1), true, Last, false);
        term.Spans = [term.Spans![1], TimeSpan.FromDays(2)];
        await term.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>($"SELECT {Columns} FROM term"),
            Is.EqualTo("{2021-01-01,9999-12-31}|[2021-01-01,9999-12-31)|{36:00:00,\"2 days\"}"));
    }

    [Test]
    public async Task After_a_merge_a_value_is_sent_as_the_other_writer_left_it()
    {
        await SqlAsync("INSERT INTO term (plain, span) VALUES ('0001-01-01', '1 day')");
        var term = await Term.FetchAsync(Db, Last);
        await SqlAsync("UPDATE term SET plain = '-infinity', span = '24 hours'");

        term.Note = "mine";
        Assert.That((await term.TrySaveAsync(Db)).Conflict!.TryMerge(), Is.True);
        await term.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>($"SELECT {Columns} FROM term"), Is.EqualTo("-infinity|24:00:00"));
    }

    [Test]
    public async Task A_sequential_reader_still_reads_such_values()
    {
        await SqlAsync("INSERT INTO term (span) VALUES ('36 hours')");
        await using var connection = await ConnectAsync();
        await using var command = new NpgsqlCommand("SELECT valid_to, span FROM term", connection);
        await using var reader = await command.ExecuteReaderAsync(CommandBehavior.SequentialAccess);

        var only = (await Brief.ReadAllAsync(reader)).Single();

        Assert.That((only.ValidTo, only.Span), Is.EqualTo((Last, TimeSpan.FromHours(36))));
    }

    [FetchSql("SELECT *, xmin FROM term WHERE valid_to = @valid_to")]
    [StoreSql("""
        UPDATE term SET note = @note, days = @days, season = @season, seasons = @seasons, plain = @plain, midnight = @midnight,
            instant = @instant, visit = @visit, span = @span, spans = @spans
        WHERE valid_to = @valid_to AND xmin = @xmin RETURNING xmin
        """, AllColumns = true)]
    private sealed partial class Term
    {
        public partial DateOnly ValidTo { get; }
        [Updatable] public partial string? Note { get; set; }
        [Updatable] public partial DateOnly?[]? Days { get; set; }
        [Updatable] public partial NpgsqlRange<DateOnly>? Season { get; set; }
        [Updatable, Column(TypeName = "datemultirange")] public partial NpgsqlRange<DateOnly>[]? Seasons { get; set; }
        [Updatable] public partial DateTime? Plain { get; set; }
        [Updatable] public partial DateTime? Midnight { get; set; }
        [Updatable] public partial DateTimeOffset? Instant { get; set; }
        [Updatable] public partial NpgsqlRange<DateTimeOffset>? Visit { get; set; }
        [Updatable] public partial TimeSpan? Span { get; set; }
        [Updatable] public partial TimeSpan?[]? Spans { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [CreateSql("INSERT INTO term DEFAULT VALUES RETURNING valid_to")]
        public static partial Task<Term> OpenAsync(BusinessDatabase db);

        [ExecuteSql("INSERT INTO log VALUES (@valid_to)")]
        public partial Task LogAsync(BusinessDatabase db);
    }

    [FetchSql("SELECT * FROM term WHERE valid_to = @valid_to")]
    private sealed partial class Brief
    {
        public partial DateOnly ValidTo { get; }
        public partial TimeSpan Span { get; }
    }
}
