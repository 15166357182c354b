using System.Collections;
using System.Net;
using System.Net.NetworkInformation;
using System.Numerics;
using CsCheck;
using NpgsqlTypes;

namespace BusinessDb.Runtime.Tests.Values;

/// <summary>The server's zone is far from UTC and the client's culture writes numbers and dates its own way.</summary>
[SetCulture("ar-SA")]
public sealed class RoundTripTests() : DatabaseTest(
    ValueTables.Schema +
    "DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET timezone = ''Pacific/Chatham''', current_database()); END $$")
{
    private static readonly DateTime Noon = new(2024, 3, 31, 12, 30, 15, 123, 456, DateTimeKind.Unspecified);
    private static readonly DateTime NoonUtc = DateTime.SpecifyKind(Noon, DateTimeKind.Utc);
    private static readonly DateTimeOffset NoonInNepal = new(Noon, new TimeSpan(5, 45, 0));

    [Test]
    public Task Scalars_go_there_and_back() => ThereAndBackAsync(() => Scalars.FetchAsync(Db, 1), row =>
    {
        (row.Flag, row.Tiny, row.Octet, row.Small, row.Word) = (true, sbyte.MinValue, 255, short.MinValue, ushort.MaxValue);
        (row.Number, row.Dword, row.Big, row.Qword) = (int.MinValue, uint.MaxValue, long.MinValue, ulong.MaxValue);
        (row.Huge, row.Light, row.Heavy, row.Money) = (BigInteger.Pow(10, 40), 0.1f, double.NaN, 1234567890.1234567890m);
        (row.Letter, row.Words, row.Limited, row.Padded) = ('ß', "'; \\ \r\n 𝄞", "12345", "ab ");
        (row.Id, row.Bytes, row.Doc, row.Docb) = (Guid.NewGuid(), [0, 255], "{ \"a\" :1}", "{\"a\": 1}");
        (row.Counted, row.CountedByName, row.Mail, row.MailByName) = (1, 2, "a@b", "c@d");
        (row.Mood, row.MoodByName, row.MoodText, row.MoodNumber) = (Mood.SoSo, Mood.VerySad, Mood.VerySad, Mood.SoSo);
        (row.MoodLabel, row.Quoted, row.Rights) = ("fine", Mood.VerySad, Rights.Read | Rights.Write);
    });

    [Test]
    public async Task Times_go_there_and_back_unshifted()
    {
        await ThereAndBackAsync(() => Times.FetchAsync(Db, 1), Fill);
        var row = await Times.FetchAsync(Db, 1);
        Fill(row);
        await row.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>(
                "SELECT concat_ws('|', plain, zoned AT TIME ZONE 'UTC', instant AT TIME ZONE 'UTC', age) FROM times"),
            Is.EqualTo("2024-03-31 12:30:15.123456|2024-03-31 12:30:15.123456|2024-03-31 06:45:15.123456|149 years 2 days"));

        static void Fill(Times row)
        {
            (row.Born, row.Opens, row.Span) = (new DateOnly(1, 1, 2), TimeOnly.FromDateTime(Noon), TimeSpan.FromHours(-30));
            (row.Zoned, row.Plain, row.PlainByName, row.Midnight, row.Instant) = (NoonUtc, Noon, Noon, Noon.Date, NoonInNepal);
            row.Age = new NpgsqlInterval(149 * 12, 2, 0);
            row.Stay = new(Noon, true, false, default, false, true);
            row.Visit = new(NoonInNepal, true, NoonInNepal.AddDays(1), false);
            row.Season = NpgsqlRange<DateOnly>.Empty;
        }
    }

    [Test]
    public Task Arrays_go_there_and_back() => ThereAndBackAsync(() => Arrays.FetchAsync(Db, 1), row =>
    {
        (row.Numbers, row.Gaps, row.Texts, row.Blobs) = ([], [1, null], ["NULL", null, "{,\"}"], [[1], []]);
        (row.Ids, row.Amounts, row.Docs, row.Counts) = ([Guid.NewGuid()], [1.50m, null], ["[1]"], [1, 2]);
        (row.Moods, row.MoodsByName) = ([Mood.SoSo, null], [Mood.SoSo, Mood.Fine]);
        (row.MoodTexts, row.MoodNumbers) = ([Mood.SoSo], [Mood.VerySad]);
        (row.Plains, row.Zoneds, row.Instants, row.Days) = ([Noon], [null, NoonUtc], [NoonInNepal], [DateOnly.MaxValue]);
        (row.Ranges, row.Multi) = ([new(1, true, 3, false)], [new(1, true, 3, false), new(5, true, 7, false)]);
        row.Stays = [new(Noon, true, Noon.AddDays(1), false)];
    });

    [Test]
    public Task Npgsqls_own_types_go_there_and_back() => ThereAndBackAsync(() => Specials.FetchAsync(Db, 1), row =>
    {
        (row.Spot, row.Ring) = (new NpgsqlPoint(1.5, -2), new NpgsqlCircle(1, 2, 3));
        row.Area = new NpgsqlPolygon(new(0, 0), new(1, 1), new(1, 0));
        row.Route = new NpgsqlPath([new(0, 0), new(1, 1)], open: true);
        (row.Host, row.Masked) = (IPAddress.IPv6Loopback, new NpgsqlInet("192.0.2.1/24"));
        (row.Network, row.Mac) = (IPNetwork.Parse("192.0.2.0/24"), PhysicalAddress.Parse("00-00-5E-00-53-01"));
        (row.Bits, row.Dose) = (new BitArray([true, false, true]), new(0.5m, 1.5m));
        row.Search = new NpgsqlTsQueryAnd(new NpgsqlTsQueryLexeme("a"), new NpgsqlTsQueryLexeme("b"));
    });

    [Test]
    public async Task Infinity_goes_there_and_back()
    {
        await SqlAsync("UPDATE times SET zoned = 'infinity', plain = '-infinity', instant = 'infinity', born = 'infinity'");
        var row = await Times.FetchAsync(Db, 1);

        row.Span = TimeSpan.Zero;
        await row.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT concat_ws('|', zoned, plain, instant, born) FROM times"),
            Is.EqualTo("infinity|-infinity|infinity|infinity"));
    }

    [Test]
    public async Task An_instant_of_any_offset_comes_back_to_the_microsecond()
    {
        var row = await Times.FetchAsync(Db, 1);
        var seeded = PCG.Parse("0000000000B1");
        var instants = Gen.Select(
            Gen.Long[DateTime.MinValue.AddDays(2).Ticks / 10, DateTime.MaxValue.AddDays(-2).Ticks / 10],
            Gen.Int[-14 * 60, 14 * 60],
            (microseconds, minutes) => new DateTimeOffset(microseconds * 10, TimeSpan.FromMinutes(minutes)));

        for (var i = 0; i < 200; i++)
        {
            row.Instant = instants.Generate(seeded, null, out _);
            await row.SaveAsync(Db);

            Assert.That((await Times.FetchAsync(Db, 1)).Instant?.UtcTicks, Is.EqualTo(row.Instant.Value.UtcTicks));
        }
    }

    [Test]
    public async Task An_edit_inside_any_mutable_value_counts()
    {
        await SqlAsync("""
            UPDATE specials SET area = '((0,0),(1,1))', route = '[(0,0),(1,1)]', bits = '10', search = '!a';
            UPDATE arrays SET blobs = ARRAY['\x01'::bytea]; UPDATE scalars SET bytes = '\x01'
            """);
        var (specials, arrays) = (await Specials.FetchAsync(Db, 1), await Arrays.FetchAsync(Db, 1));
        var scalars = await Scalars.FetchAsync(Db, 1);

        specials.Area!.Value.Add(new(2, 2));
        specials.Route!.Value.Add(new(2, 2));
        specials.Bits![1] = true;
        ((NpgsqlTsQueryLexeme)((NpgsqlTsQueryNot)specials.Search!).Child).Text = "b";
        arrays.Blobs![0][0] = 2;
        scalars.Bytes![0] = 2;

        Assert.That(
            new BusinessObject[] { specials, arrays, scalars }.SelectMany(row => row.GetChanges()).Select(c => c.Field.Name),
            Is.EqualTo(["Area", "Route", "Bits", "Search", "Blobs", "Bytes"]));
    }

    [Test]
    public async Task Holes_are_sent_as_fields_of_their_type_would_be()
    {
        await SqlAsync("UPDATE scalars SET mood = 'very_sad', rights = 3, dword = 4000000000");
        await SqlAsync("UPDATE times SET instant = '2024-03-31 06:45:15.123456Z', plain = '2024-03-31 12:30:15.123456'");
        List<Mood> moods = [Mood.SoSo, Mood.VerySad];
        object boxed = 1;
        var rights = Rights.Read | Rights.Write;

        var scalars = await Scalars.QueryAsync(
            Db,
            $"""
            SELECT *, xmin FROM scalars WHERE mood = {Mood.VerySad} AND mood = ANY({moods}) AND rights = {rights}
                AND dword = {4_000_000_000} AND pk = {boxed} AND {(string?)null} IS NULL
            """);
        var times = await Times.QueryAsync(
            Db,
            $"""
            SELECT *, xmin FROM times WHERE instant = {NoonInNepal} AND plain = {Noon} AND {Mood.SoSo} = 'so, "so"'::mood
                AND {(DateTime?)null} IS NULL AND {(DateTimeOffset?)null} IS NULL
            """);

        Assert.That((scalars.Count, times.Count), Is.EqualTo((1, 1)));
    }

    /// <summary>Stores a value in every field, reads them back, and then does the same with NULL.</summary>
    private async Task ThereAndBackAsync<T>(Func<Task<T>> fetch, Action<T> fill)
        where T : BusinessObject
    {
        var row = await fetch();
        var names = row.GetUpdatableFields().Select(field => field.Name).ToList();
        fill(row);
        Assert.That(row.GetChanges().Select(change => change.Field.Name), Is.EqualTo(names));

        await Db.SaveAllAsync([row]);
        var again = await fetch();
        foreach (var name in names)
        {
            Assert.That(again[name], Is.EqualTo(row[name]), name);
            again[name] = null;
        }

        await Db.SaveAllAsync([again]);
        var emptied = await fetch();
        Assert.That(names.Select(name => emptied[name]), Is.All.Null);
    }
}
