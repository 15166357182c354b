using System.Text.Json;
using BusinessDb.Runtime.Tests.UserTypes.Recipes;
using NodaTime;

namespace BusinessDb.Runtime.Tests.UserTypes;

public sealed partial class RecipeTests() : DatabaseTest("""
    CREATE TABLE talk (id int PRIMARY KEY, slides text, stage jsonb NOT NULL);
    INSERT INTO talk VALUES (1, NULL, '{"Room": "A", "Equipment": []}');
    CREATE TABLE booking (day date PRIMARY KEY, at timestamptz, seats int, free_days date[]);
    INSERT INTO booking VALUES ('9999-12-31', 'infinity', 3, NULL);
    """)
{
    private static readonly LocalDate Last = new(9999, 12, 31);

    [Test]
    public async Task The_first_example_is_saved_and_shown()
    {
        var talk = await Talk.FetchAsync(Db, new(1));

        talk.Slides = new("urn:slides:1");
        talk.Stage.Equipment.Add("lamp");
        await talk.SaveAsync(Db);

        Assert.That(
            JsonSerializer.Serialize(await Talk.FetchAsync(Db, talk.Id), ApiJson.Default.Talk),
            Does.StartWith("""{"id":1,"slides":"urn:slides:1","stage":{"room":"A","equipment":["lamp"]}"""));
    }

    [Test]
    public async Task NodaTimes_types_are_keys_fields_elements_and_holes()
    {
        var booking = await Booking.FetchAsync(Db, Last);
        var (noon, day) = (Instant.FromUtc(2030, 1, 2, 12, 0), new LocalDate(2030, 1, 2));

        (booking.At, booking.FreeDays) = (noon, [day]);
        await booking.SaveAsync(Db);

        var found = await Booking.QueryAsync(Db, $"SELECT *, xmin FROM booking WHERE at = {noon} AND {day} = ANY(free_days)");
        Assert.That(found.Select(each => (each.Day, each.At)), Is.EqualTo([(Last, noon)]));
    }

    [Test]
    public async Task Their_json_is_that_of_their_column_form_and_goes_back()
    {
        var booking = await Booking.FetchAsync(Db, Last);

        booking.ApplyJson(JsonElement.Parse("""{ "at": "2030-01-02T13:00:00+01:00", "seats": 4, "freeDays": ["2030-01-02"] }"""));

        Assert.That(
            JsonSerializer.Serialize(booking, JsonSerializerOptions.Web),
            Does.StartWith("""{"day":"9999-12-31","at":"2030-01-02T12:00:00+00:00","seats":4,"freeDays":["2030-01-02"]"""));
    }

    [Test]
    public async Task A_Vogen_value_is_saved_and_keeps_its_rule()
    {
        var booking = await Booking.FetchAsync(Db, Last);
        booking.Seats = Seats.From(5);
        await booking.SaveAsync(Db);
        Assert.That(await Booking.FullestAsync(Db, Seats.From(4)), Is.EqualTo(Seats.From(5)));
        Assert.That(() => booking.ApplyJson(JsonElement.Parse("""{ "seats": -1 }""")), Throws.TypeOf<JsonException>());

        booking.Seats = (new Seats[1])[0];
        var unset = await ThrowsAsync<FieldMappingException>(() => booking.SaveAsync(Db));
        Assert.That(booking.Format(), Does.Contain("* Seats"));
        await SqlAsync("UPDATE booking SET seats = 0");
        var invalid = await ThrowsAsync<FieldMappingException>(() => Booking.FetchAsync(Db, Last));

        Assert.That(unset.Message, Does.Contain("Booking.Seats").And.Contain("SeatsConverter.ToColumn threw"));
        Assert.That(invalid.Message, Does.Contain("Booking.Seats").And.Contain("ValueObjectValidationException"));
    }

    [FetchSql("SELECT *, xmin FROM booking WHERE day = @day")]
    [StoreSql("""
        UPDATE booking SET at = @at, seats = @seats, free_days = @free_days WHERE day = @day AND xmin = @xmin RETURNING xmin
        """)]
    private sealed partial class Booking
    {
        public partial LocalDate Day { get; }
        [Updatable] public partial Instant At { get; set; }
        [Updatable] public partial Seats Seats { get; set; }
        [Updatable] public partial LocalDate[]? FreeDays { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [QuerySql("SELECT max(seats) FROM booking WHERE seats > @least")]
        public static partial Task<Seats?> FullestAsync(BusinessDatabase db, Seats least);
    }
}
