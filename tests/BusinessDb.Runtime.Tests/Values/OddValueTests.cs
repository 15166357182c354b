using System.ComponentModel.DataAnnotations.Schema;
using System.Globalization;
using System.Text.Json;
using CsCheck;
using NpgsqlTypes;

namespace BusinessDb.Runtime.Tests.Values;

/// <summary>Values and types of real schemas that the driver alone refuses or misreads.</summary>
public sealed partial class OddValueTests() : DatabaseTest("""
    CREATE TYPE "Role" AS ENUM ('fine', 'very_sad');
    CREATE TYPE "Say ""Hi"" Now" AS ENUM ('fine');
    CREATE EXTENSION citext;
    CREATE DOMAIN public.money AS numeric;
    CREATE TABLE odd (
        pk int PRIMARY KEY, price numeric(65,30), prices numeric(65,30)[], whole numeric(65,30), rough numeric(65,30),
        band numrange, bands nummultirange, roles "Role"[], hi "Say ""Hi"" Now"[], cost public.money, light real, heavy float8[],
        spot point, opens timetz, span interval, mail citext);
    INSERT INTO odd VALUES (1);
    """)
{
    [TestCase("0")]
    [TestCase("1.25")]
    [TestCase("-79228162514264337593543950335")]
    [TestCase("0.0000000000000000000000000001")]
    [TestCase("7.9228162514264337593543950335")]
    public async Task A_numeric_of_thirty_places_is_read_if_its_value_fits(string text)
    {
        var value = decimal.Parse(text, CultureInfo.InvariantCulture);
        await SqlAsync($"""
            UPDATE odd SET price = {text}, prices = ARRAY[NULL, {text}], whole = 7, rough = 1.25;
            UPDATE odd SET band = numrange(price, NULL), bands = nummultirange(numrange(price, price, '[]'))
            """);

        var row = await Odd.FetchAsync(Db, 1);

        Assert.That((row.Price, row.Whole, row.Rough), Is.EqualTo((value, 7, 1.25)));
        Assert.That(row.Prices, Is.EqualTo(new decimal?[] { null, value }));
        Assert.That(row.Band, Is.EqualTo(new NpgsqlRange<decimal>(value, true, false, 0, false, true)));
        Assert.That(row.Bands, Is.EqualTo([new NpgsqlRange<decimal>(value, value)]));
    }

    [TestCase("price = 0.00000000000000000000000000001")]
    [TestCase("price = 79228162514264337593543950336")]
    [TestCase("price = 1e34")]
    [TestCase("price = 10.0000000000000000000000000001")]
    [TestCase("prices = ARRAY[1 / 3::numeric(65,30)]")]
    [TestCase("band = numrange(0, 1e-30)")]
    public async Task A_numeric_that_would_be_rounded_is_refused(string assignment)
    {
        await SqlAsync($"UPDATE odd SET {assignment}");

        var error = await ThrowsAsync<FieldMappingException>(() => Odd.FetchAsync(Db, 1));

        Assert.That(error.Message, Does.Contain("does not fit"));
    }

    [Test]
    public async Task Any_decimal_is_read_with_its_digits_and_its_scale()
    {
        var seeded = PCG.Parse("0000000000D1");
        var decimals = Gen.Select(Gen.Int, Gen.Int, Gen.Int, Gen.Int[0, 3], Gen.Bool, Gen.Byte[0, 28])
            .Select((lo, mid, hi, words, minus, scale) =>
                new decimal(words > 0 ? lo : 0, words > 1 ? mid : 0, words > 2 ? hi : 0, minus && words > 0 && lo != 0, scale));
        var values = decimals.Array[2000].Generate(seeded, null, out _);
        string[] texts = [.. values.Select(value => value.ToString(CultureInfo.InvariantCulture))];

        var read = await Odd.ParseAsync(Db, texts);

        Assert.That(read.Select(value => value.ToString(CultureInfo.InvariantCulture)), Is.EqualTo(texts));
        Assert.That(await Odd.WidenAsync(Db, texts), Is.EqualTo(values));
    }

    [Test]
    public async Task Types_with_quoted_names_or_a_built_in_name_are_saved()
    {
        var row = await Odd.FetchAsync(Db, 1);
        (row.Roles, row.Hi, row.Cost) = ([Mood.VerySad, Mood.Fine], ["fine"], 1.125m);
        row.Mail = "Ada";

        await row.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT concat_ws('|', roles, hi, cost, mail) FROM odd"),
            Is.EqualTo("{very_sad,fine}|{fine}|1.125|Ada"));
    }

    [Test]
    public async Task An_interval_of_negative_months_is_no_TimeSpan()
    {
        await SqlAsync("UPDATE odd SET span = '-1 month'");

        var error = await ThrowsAsync<FieldMappingException>(() => Odd.FetchAsync(Db, 1));

        Assert.That(error.Message, Does.Contain("Odd.Span").And.Contain("does not convert to TimeSpan"));
    }

    [Test]
    public async Task Another_zone_or_scale_of_an_equal_value_is_an_edit()
    {
        await SqlAsync("UPDATE odd SET opens = '12:00+02', band = '[1.5,2)'");
        var row = await Odd.FetchAsync(Db, 1);

        (row.Opens, row.Band) = (row.Opens!.Value.ToOffset(TimeSpan.FromHours(3)), new(1.50m, true, 2, false));
        await row.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT concat_ws('|', opens, band) FROM odd"), Is.EqualTo("13:00:00+03|[1.50,2)"));
    }

    [TestCase("""{ "light": 1e40 }""")]
    [TestCase("""{ "light": -1e40 }""")]
    [TestCase("""{ "heavy": [1, 1e400] }""")]
    [TestCase("""{ "spot": { "x": 1e400, "y": 0 } }""")]
    [TestCase("""{ "spot": { "\ud834": 1 } }""")]
    [TestCase("""{ "hi": ["\ud834"] }""")]
    [TestCase("""{ "light": 1, "\ud834": 1 }""")]
    public async Task Json_that_no_field_can_hold_is_bad_input(string json)
    {
        var row = await Odd.FetchAsync(Db, 1);

        Assert.That(() => row.ApplyJson(JsonElement.Parse(json)), Throws.TypeOf<JsonException>());
        Assert.That(row.IsModified, Is.False);
    }

    [Test]
    public async Task Json_may_name_infinity()
    {
        var row = await Odd.FetchAsync(Db, 1);

        row.ApplyJson(JsonElement.Parse("""{ "light": "-Infinity" }"""));

        Assert.That(row.Light, Is.EqualTo(float.NegativeInfinity));
    }

    [FetchSql("SELECT *, xmin FROM odd WHERE pk = @pk")]
    [StoreSql("""
        UPDATE odd SET roles = @roles, hi = @hi, cost = @cost, light = @light, heavy = @heavy, spot = @spot, opens = @opens,
            band = @band, mail = @mail
        WHERE pk = @pk AND xmin = @xmin RETURNING xmin
        """)]
    private sealed partial class Odd
    {
        public partial int Pk { get; }
        public partial decimal? Price { get; }
        public partial decimal?[]? Prices { get; }
        public partial int? Whole { get; }
        public partial double? Rough { get; }
        public partial TimeSpan? Span { get; }
        [Column(TypeName = "nummultirange")] public partial NpgsqlRange<decimal>[]? Bands { get; }
        [Updatable] public partial NpgsqlRange<decimal>? Band { get; set; }
        [Updatable, Column(TypeName = "\"Role\"[]")] public partial Mood[]? Roles { get; set; }
        [Updatable, Column(TypeName = "public.\"Say \"\"Hi\"\" Now\"[]")] public partial string[]? Hi { get; set; }
        [Updatable, Column(TypeName = "public.money")] public partial decimal? Cost { get; set; }
        [Updatable, Column(TypeName = "public.citext")] public partial string? Mail { get; set; }
        [Updatable] public partial float? Light { get; set; }
        [Updatable] public partial double[]? Heavy { get; set; }
        [Updatable] public partial NpgsqlPoint? Spot { get; set; }
        [Updatable, Column(TypeName = "timetz")] public partial DateTimeOffset? Opens { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [QuerySql("SELECT unnest(@texts)::numeric")]
        public static partial Task<IReadOnlyList<decimal>> ParseAsync(BusinessDatabase db, string[] texts);

        [QuerySql("SELECT unnest(@texts)::numeric(65,30)")]
        public static partial Task<IReadOnlyList<decimal>> WidenAsync(BusinessDatabase db, string[] texts);
    }
}
