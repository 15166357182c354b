using System.Text.Json;
using System.Text.Json.Serialization;
using BusinessDb.Runtime.Tests.Values;

namespace BusinessDb.Runtime.Tests.UserTypes;

public sealed partial class ConversionTests() : DatabaseTest(Customer.Schema)
{
    private const string Row =
        "SELECT concat_ws('|', sponsor, friends, temper, due, sku, email, copies, labels, legacy) FROM customer";
    private const string Filled = "2|{3,NULL}|1|2030-01-02|A-1|bob@x|{a@x,b@x}|{vip}|C9";

    private static readonly CustomerId Ada = new(1);

    [Test]
    public async Task Each_kind_of_type_goes_there_and_back_and_can_be_null()
    {
        var customer = Fill(await Customer.FetchAsync(Db, Ada));
        await customer.SaveAsync(Db);
        Assert.That(await ScalarAsync<string>(Row), Is.EqualTo(Filled));

        var again = await Customer.FetchAsync(Db, Ada);
        Assert.That(again.FormatFields(), Is.EqualTo(customer.FormatFields()));
        Assert.That((customer.IsModified, again.IsModified), Is.EqualTo((false, false)));
        foreach (var field in again.GetUpdatableFields().Where(field => field.IsNullable))
        {
            again[field.Name] = null;
        }

        await again.SaveAsync(Db);
        Assert.That(await ScalarAsync<string>(Row), Is.Empty);
    }

    [Test]
    public async Task They_are_arguments_results_and_members_of_plain_rows()
    {
        var created = await Customer.CreateAsync(Db, new("bob", "x"), "hush", by: Ada, legacy: new(9));

        Assert.That((created.Id, created.Sponsor, created.Secret), Is.EqualTo((new CustomerId(2), Ada, "hush")));
        Assert.That(
            await Customer.IdsAsync(Db, new HashSet<CustomerId> { Ada }, [null, new("bob", "x")]),
            Is.EqualTo([Ada, created.Id]));
        Assert.That((await Customer.EmailAsync(Db, new(9)))?.User, Is.EqualTo("bob"));
        Assert.That(await Customer.EmailAsync(Db, new(8)), Is.Null);
        Assert.That(await created.LegacyAsync(Db), Is.EqualTo(new CustomerId(9)));
        Assert.That(
            (await Customer.ContactsAsync(Db)).Select(each => (each.Id.Value, each.Email?.User, each.Secret)),
            Is.EqualTo([(1, "ada", null), (2, "bob", "hush")]));
    }

    [Test]
    public async Task They_are_holes_also_in_sequences_and_fragments_and_where_no_field_has_the_type()
    {
        await Fill(await Customer.FetchAsync(Db, Ada)).SaveAsync(Db);
        var (email, ids, labels) = (new Email("bob", "x"), new List<CustomerId> { Ada }, new Labels { "vip" });
        var (stray, strays) = (new Stray(1), new[] { new Stray(1) }.Select(each => each));
        var fragment = SqlFragment.Of($"id = {Ada} AND email = ANY({new[] { email }}) AND labels = {labels}");

        var found = await Customer.QueryAsync(
            Db,
            $"""
            SELECT *, xmin FROM customer
            WHERE id = {Ada} AND id = {(object)Ada} AND id = ANY({ids}) AND email = {email}
                AND temper = {new Temper(Mood.VerySad)}
                AND {(CustomerId?)null} IS NULL AND {(Email?)null} IS NULL AND {(List<CustomerId>?)null} IS NULL
                AND id = {stray} AND id = ANY({strays}) AND {(Stray?)null} IS NULL AND {fragment}
            """);

        Assert.That((found.Count, await CountAsync(Db, fragment)), Is.EqualTo((1, 1)));
    }

    [Test]
    public async Task An_edit_in_place_counts_and_an_equal_copy_does_not()
    {
        await Fill(await Customer.FetchAsync(Db, Ada)).SaveAsync(Db);
        var customer = Fill(await Customer.FetchAsync(Db, Ada));
        Assert.That(customer.IsModified, Is.False);

        customer.Email!.User = "eve";
        customer.Copies![1].User = "c";
        customer.Labels!.Add("new");
        Assert.That(customer.GetChanges().Select(change => change.Field.Name), Is.EqualTo(["Email", "Copies", "Labels"]));
        await customer.SaveAsync(Db);
        customer.Email.User = "again";
        customer.RejectChanges();

        Assert.That(customer.Email.User, Is.EqualTo("eve"));
        Assert.That(await ScalarAsync<string>(Row), Does.Contain("eve@x|{a@x,c@x}|{vip,new}"));
    }

    [Test]
    public async Task An_unedited_value_is_sent_as_it_was_read()
    {
        await SqlAsync("UPDATE customer SET sku = ' padded ', due = '9999-12-31', copies = '{a@X,b@Y}', secret = 'saltsaltx'");
        var customer = await Customer.FetchAsync(Db, Ada);

        customer.Copies = [new("c", "Z"), customer.Copies![1]];
        await customer.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>(Row), Is.EqualTo("9999-12-31| padded |ada@Example.ORG|{c@z,b@Y}"));
        Assert.That(await ScalarAsync<string>("SELECT encode(secret, 'escape') FROM customer"), Is.EqualTo("saltsaltx"));
    }

    [Test]
    public async Task A_conflict_has_the_users_values_and_shows_their_column_form()
    {
        var customer = await Customer.FetchAsync(Db, Ada);
        await SqlAsync("UPDATE customer SET email = 'theirs@x', sponsor = 5");

        customer.Email!.User = "mine";
        var conflict = (await customer.TrySaveAsync(Db)).Conflict!;

        Assert.That(conflict.ToString(), Does.StartWith("Customer(Id=1) was changed"));
        Assert.That(
            conflict.Fields.Select(field => (field.Field.Name, field.Clashes)),
            Is.EqualTo([("Sponsor", false), ("Email", true)]));
        Assert.That(conflict.Fields[0].Theirs, Is.EqualTo(new CustomerId(5)));
        Assert.That(conflict.Format(), Does.Match(@"ada@example.org +\| mine@example.org +\| theirs@x"));
        conflict.Merge(_ => MergeChoice.Mine);
        await customer.SaveAsync(Db);
        Assert.That(await ScalarAsync<string>(Row), Is.EqualTo("5|mine@example.org"));
    }

    [Test]
    public async Task Text_shows_the_column_form_unless_the_options_know_the_type()
    {
        var customer = Fill(await Customer.FetchAsync(Db, Ada));

        var text = customer.FormatFields(new() { FormatValue = value => value is Sku sku ? $"<{sku.Value}>" : null });

        Assert.That(
            (text["Id"], text["Copies"], text["Sku"], text["Secret"]), Is.EqualTo(("1", "a@x, b@x", "<A-1>", "hush")));
    }

    [Test]
    public async Task Json_shows_bare_values_and_takes_what_it_shows([Values("reflection", "context", "converter")] string way)
    {
        var filled = Fill(await Customer.FetchAsync(Db, Ada));
        var options = way switch
        {
            "reflection" => JsonSerializerOptions.Web,
            "context" => PlainContext.Default.Options,
            _ => BareContext.Default.Options,
        };
        var json = JsonSerializer.SerializeToNode(filled, options)!.AsObject();
        Assert.That(json["sponsor"]!.ToJsonString(), Is.EqualTo(way is "context" ? """{"value":2}""" : "2"));
        Assert.That(json["copies"]![0]!.ToJsonString(), Is.EqualTo(way is "context" ? """{"user":"a","host":"x"}""" : "\"a@x\""));
        Array.ForEach(["id", "xmin", .. way is "converter" ? ["legacy"] : Array.Empty<string>()], name => json.Remove(name));

        var customer = await Customer.FetchAsync(Db, Ada);
        customer.Legacy = way is "converter" ? filled.Legacy : null;
        customer.ApplyJson(JsonSerializer.SerializeToElement(json), way is "reflection" ? null : options);
        await customer.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>(Row), Is.EqualTo(Filled));
    }

    [TestCase("""{ "sponsor": "secret" }""", "CustomerId?")]
    [TestCase("""{ "email": "secret" }""", "Email")]
    [TestCase("""{ "email": {} }""", "Email")]
    [TestCase("""{ "sku": "secret!" }""", "Sku")]
    [TestCase("""{ "copies": [null] }""", "Email")]
    public async Task Json_that_the_type_refuses_is_bad_input(string json, string type)
    {
        var customer = await Customer.FetchAsync(Db, Ada);

        Assert.That(
            () => customer.ApplyJson(JsonElement.Parse(json)),
            Throws.TypeOf<JsonException>().With.Message.Contains(type).And.Message.Not.Contains("secret"));
    }

    [TestCase("email = 'secret'", "Customer.Email cannot read the column \"email\": EmailConverter.FromColumn threw KeyNotFound")]
    [TestCase("copies = '{secret}'", "Customer.Copies cannot read the column \"copies\": EmailConverter.FromColumn")]
    [TestCase("sku = 'secret!'", "Customer.Sku cannot read the column \"sku\": the constructor of Sku threw")]
    public async Task A_value_that_the_type_refuses_is_named_and_not_quoted(string assignment, string message)
    {
        await SqlAsync($"UPDATE customer SET {assignment}");

        var error = await ThrowsAsync<FieldMappingException>(() => Customer.FetchAsync(Db, Ada));

        Assert.That(error.ToString(), Does.Contain(message).And.Not.Contain("secret"));
    }

    [Test]
    public async Task A_value_without_a_column_form_fails_the_save_and_stays()
    {
        var customer = await Customer.FetchAsync(Db, Ada);

        customer.Email = new("", "secret");
        var error = await ThrowsAsync<FieldMappingException>(() => customer.SaveAsync(Db));

        Assert.That(error.ToString(), Does.Contain("Customer.Email (column \"email\")").And.Not.Contain("secret"));
        Assert.That((customer.IsModified, customer.Email.Host), Is.EqualTo((true, "secret")));
    }

    [Test]
    public void An_object_from_values_notices_an_edit_and_tags_its_key()
    {
        var email = new Email("ada", "x");
        var (first, second) = (Of(Ada), Of(new(2)));

        email.User = "eve";

        Assert.That(first.GetChanges().Single().Field.Name, Is.EqualTo("Email"));
        Assert.That(first.GetVersionTag(), Is.Not.EqualTo(second.GetVersionTag()).And.EqualTo(Of(Ada).GetVersionTag()));

        Customer Of(CustomerId id) => Customer.FromValues(id, "", null, null, null, null, null, email, null, null, null, null, 1);
    }

    [Test]
    public async Task A_history_takes_a_typed_key()
    {
        var revisions = await Db.QueryHistoryAsync<Customer>(
            $"SELECT email, name AS modified_by, now() AS modified_when FROM customer WHERE id = {Ada}");

        Assert.That(revisions.Single().Values["email"], Is.EqualTo("ada@Example.ORG"));
    }

    [QuerySql("SELECT count(*) FROM customer WHERE @condition")]
    private static partial Task<int> CountAsync(BusinessDatabase db, SqlFragment condition);

    private static Customer Fill(Customer customer)
    {
        (customer.Sponsor, customer.Friends, customer.Temper) = (new(2), [new(3), null], new(Mood.VerySad));
        (customer.Due, customer.Sku, customer.Email) = (new(new(2030, 1, 2)), new("A-1"), new("bob", "x"));
        (customer.Copies, customer.Labels) = ([new("a", "x"), new("b", "x")], ["vip"]);
        (customer.Secret, customer.Legacy) = ("hush", new(9));
        return customer;
    }

    private readonly record struct Stray(long Value);

    [JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
    [JsonSerializable(typeof(Customer))]
    private sealed partial class PlainContext : JsonSerializerContext;

    [JsonSourceGenerationOptions(JsonSerializerDefaults.Web, Converters = [typeof(UserTypeJsonConverter)])]
    [JsonSerializable(typeof(Customer))]
    private sealed partial class BareContext : JsonSerializerContext;
}
