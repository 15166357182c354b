using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using BusinessDb.Runtime.Tests.Objects;
using BusinessDb.Runtime.Tests.Values;

namespace BusinessDb.Runtime.Tests.Web;

public sealed partial class JsonTests() : DatabaseTest(ValueTables.Schema)
{
    [Test]
    public void Json_holds_the_fields_and_the_users_properties_and_none_of_our_state()
    {
        var card = Card.FromValues(pk: 1, name: "Ada");
        const string Expected = """{"Pk":1,"Name":"Ada","Initial":"A"}""";

        Assert.That(JsonSerializer.Serialize(card), Is.EqualTo(Expected));
        Assert.That(JsonSerializer.Serialize(card, CardJson.Default.Card), Is.EqualTo(Expected));
        Assert.That(() => JsonSerializer.Deserialize(Expected, CardJson.Default.Card), Throws.TypeOf<BusinessDbException>());
    }

    [Test]
    public void Names_match_as_for_the_indexer_and_values_go_through_the_setters()
    {
        var patient = EditTests.Ada();

        patient.ApplyJson(JsonElement.Parse("""{ "name": " Eve ", "BORN": "2000-02-29", "tags": null, "Balance": 2.50 }"""));

        Assert.That(
            patient.GetChanges().Select(change => change.Current),
            Is.EqualTo(new object?[] { "Eve", new DateOnly(2000, 2, 29), 2.50m, null }));
    }

    [TestCase("\"nmae\": \"secret\"", "has no field \"nmae\"")]
    [TestCase("\"pkPatient\": 5", "\"pkPatient\" names Patient.PkPatient, which is read-only")]
    [TestCase("\"balance\": \"secret\"", "\"balance\" (Patient.Balance) takes decimal")]
    [TestCase("\"born\": \"2001-02-29\"", "\"born\" (Patient.Born) takes DateOnly?")]
    [TestCase("\"name\": null", "\"name\" (Patient.Name) cannot be null")]
    [TestCase("\"name\": 5", "\"name\" (Patient.Name) takes string")]
    [TestCase("\"name\": \"\\ud834\"", "\"name\" (Patient.Name)")]
    [TestCase("\"name\": \"a\\u0000\"", "NUL")]
    [TestCase("\"tags\": [null]", "the array holds a NULL")]
    [TestCase("\"tags\": \"secret\"", "takes string[]")]
    [TestCase("\"City\": \"Gera\"", "a second time")]
    public void Bad_input_is_named_and_nothing_is_applied(string member, string message)
    {
        var patient = EditTests.Ada();

        Assert.That(
            () => patient.ApplyJson(JsonElement.Parse($$"""{ "city": "Jena", {{member}} }""")),
            Throws.TypeOf<JsonException>().With.Message.Contains(message).And.Message.Not.Contains("secret"));
        Assert.That(patient.IsModified, Is.False);
    }

    [Test]
    public void A_setter_that_refuses_takes_back_the_other_fields_but_not_earlier_edits()
    {
        var patient = EditTests.Ada();
        patient.Balance = 9;

        Assert.That(() => patient.ApplyJson(JsonElement.Parse("""{ "city": "Jena", "name": "" }""")), Throws.ArgumentException);
        Assert.That(patient.GetChanges().Single().Field, Is.SameAs(Patient.Fields.Balance));
    }

    [Test]
    public void Anything_but_an_object_is_refused() =>
        Assert.That(() => EditTests.Ada().ApplyJson(JsonElement.Parse("[]")), Throws.TypeOf<JsonException>());

    [Test]
    public async Task What_the_serializer_writes_is_applied_as_no_change()
    {
        await SqlAsync("""
            UPDATE times SET born = '2000-01-02', opens = '08:15', zoned = now(), plain = now(), instant = now(),
                span = '30 hours', age = '2 years 3 days', stay = '[2000-01-01,)',
                visit = tstzrange(now(), NULL), season = 'empty';
            UPDATE arrays SET gaps = '{1,NULL}', moods = '{fine,NULL}', blobs = ARRAY['\x01'::bytea], multi = '{[1,3)}';
            UPDATE scalars SET flag = true, qword = 18446744073709551615, light = 0.1, money = 1.50, letter = 'x',
                id = gen_random_uuid(), docb = '{}', mood = 'very_sad', rights = 3
            """);
        BusinessObject[] rows = [await Times.FetchAsync(Db, 1), await Arrays.FetchAsync(Db, 1), await Scalars.FetchAsync(Db, 1)];

        foreach (var row in rows)
        {
            var json = JsonSerializer.SerializeToNode(row, row.GetType(), JsonSerializerOptions.Web)!.AsObject();
            json.Remove("pk");
            json.Remove("xmin");

            row.ApplyJson(json.Deserialize<JsonElement>());

            Assert.That(row.GetChanges(), Is.Empty);
        }
    }

    [Test]
    public async Task An_enum_is_a_members_name_or_number_and_a_time_must_fit_its_column()
    {
        var (scalars, times) = (await Scalars.FetchAsync(Db, 1), await Times.FetchAsync(Db, 1));

        scalars.ApplyJson(JsonElement.Parse("""{ "mood": "very_sad", "moodText": 2 }"""));
        times.ApplyJson(JsonElement.Parse("""{ "zoned": "2024-01-01T12:00:00+02:00" }"""));

        Assert.That((scalars.Mood, scalars.MoodText, times.Zoned?.Hour), Is.EqualTo((Mood.VerySad, Mood.SoSo, 10)));
        foreach (var (row, name, value) in new (BusinessObject, string, JsonNode)[]
        {
            (scalars, "mood", "glad"), (scalars, "moodNumber", 7), (times, "zoned", "2024-01-01T12:00:00"),
        })
        {
            var json = new JsonObject { [name] = value }.Deserialize<JsonElement>();
            Assert.That(() => row.ApplyJson(json), Throws.TypeOf<JsonException>().With.Message.Contains(name));
        }
    }

    [TestCase("balance")]
    [TestCase("credit")]
    public void A_client_cannot_set_a_field_whose_setter_is_not_public(string name)
    {
        var wallet = Wallet.FromValues(pk: 1, balance: 0, credit: 0, xmin: 1);

        Assert.That(
            () => wallet.ApplyJson(JsonElement.Parse($$"""{ "{{name}}": 100 }""")),
            Throws.TypeOf<JsonException>().With.Message.Contains("setter is not public"));
        Assert.That(wallet.IsModified, Is.False);
    }

    [FetchSql("SELECT *, xmin FROM wallet WHERE pk = @pk")]
    [StoreSql("UPDATE wallet SET balance = @balance, credit = @credit WHERE pk = @pk AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Wallet
    {
        public partial int Pk { get; }
        [Updatable] public partial int Balance { get; private set; }
        [Updatable] internal partial int Credit { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }

    [FetchSql("SELECT * FROM card WHERE pk = @pk")]
    internal sealed partial class Card
    {
        public partial int Pk { get; }
        public partial string Name { get; }

        public char Initial => Name[0];
    }

    [JsonSerializable(typeof(Card))]
    internal sealed partial class CardJson : JsonSerializerContext;
}
