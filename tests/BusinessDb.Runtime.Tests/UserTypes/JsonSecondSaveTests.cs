namespace BusinessDb.Runtime.Tests.UserTypes;

/// <summary>A second save of one object must start from the JSON that the first has stored.</summary>
public sealed partial class JsonSecondSaveTests() : DatabaseTest("""
    CREATE TABLE customer (id int PRIMARY KEY, card jsonb, contacts jsonb NOT NULL);
    INSERT INTO customer VALUES (
        1, '{"Number": "1111", "verified": true}', '[{"Name": "Ada", "Phone": "1", "consent": "none"}]');
    """)
{
    [Test]
    public async Task An_element_keeps_its_unknown_members_over_two_small_edits()
    {
        var customer = await Customer.FetchAsync(Db, 1);

        customer.Contacts[0].Name = "Ada L.";
        await customer.SaveAsync(Db);
        customer.Contacts[0].Phone = "2";
        await customer.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT contacts -> 0 ->> 'consent' FROM customer"), Is.EqualTo("none"));
    }

    [Test]
    public async Task Unknown_members_that_a_save_has_removed_do_not_come_back()
    {
        var customer = await Customer.FetchAsync(Db, 1);

        customer.Card = null;
        await customer.SaveAsync(Db);
        customer.Card = new("2222");
        await customer.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT card::text FROM customer"), Is.EqualTo("""{"Number": "2222"}"""));
    }

    public sealed record Card(string Number);

    public sealed class Contact
    {
        public string Name { get; set; } = "";

        public string Phone { get; set; } = "";
    }

    [FetchSql("SELECT *, xmin FROM customer WHERE id = @id")]
    [StoreSql("UPDATE customer SET card = @card, contacts = @contacts WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    public sealed partial class Customer
    {
        public partial int Id { get; }
        [Updatable, JsonColumn] public partial Card? Card { get; set; }
        [Updatable, JsonColumn] public partial List<Contact> Contacts { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
