using System.Text.Json;

namespace BusinessDb.Runtime.Tests.Documents;

public sealed partial class DocumentJsonTests() : BillingTest
{
    [Test]
    public async Task An_array_is_the_whole_list_at_every_depth()
    {
        var invoice = await ExpectingAsync();
        var tea = invoice.Lines[0];

        invoice.ApplyJson(JsonElement.Parse("""
            {
              "lines": [
                { "id": 1, "cents": 5, "remarks": [{ "body": "iced" }] },
                { "id": 3 },
                { "id": null, "text": " jam ", "cents": 4, "unit": "jar", "remarks": [{ "id": 0, "body": "red" }] }
              ],
              "payments": [{ "number": 1, "cents": 12 }]
            }
            """));
        await invoice.SaveAsync(Db);

        Assert.That(await StoredAsync(), Is.EqualTo("tea 5 (iced), milk 3, jam 4 (red)").And.EqualTo(invoice.Shown()));
        Assert.That((invoice.Lines[0], invoice.Lines[2].Unit, invoice.Payments[0].Cents), Is.EqualTo((tea, "jar", 12)));
    }

    [TestCase("""[{ "id": 1, "cents": 5 }, { "id": 9 }]""", "$.lines[1]")]
    [TestCase("""[{ "id": 1, "cents": 5 }, { "id": 1 }]""", "$.lines[1]")]
    [TestCase("""[{ "id": 1, "invoiceId": 2 }]""", "$.lines[0].invoiceId")]
    [TestCase("""[{ "id": 2, "remarks": [{ "id": 1 }] }]""", "$.lines[0].remarks[0]")]
    [TestCase("""[{ "text": "jam" }]""", "$.lines[0].Cents")]
    [TestCase("[null]", "$.lines[0]")]
    [TestCase("null", "$.lines")]
    public async Task A_mistake_anywhere_says_where_and_changes_nothing(string lines, string path)
    {
        var invoice = await ExpectingAsync();

        var error = Assert.Throws<JsonException>(() =>
            invoice.ApplyJson(JsonElement.Parse($$"""{ "note": "Rush", "lines": {{lines}} }""")));

        Assert.That((error.Path, invoice.IsModified, invoice.Shown()), Is.EqualTo((path, false, Seeded)));
    }

    [Test]
    public async Task A_client_removes_only_what_it_has_seen()
    {
        var edits = JsonElement.Parse("""{ "lines": [{ "id": 1 }, { "id": 2 }, { "id": 3, "cents": 9 }] }""");
        var tag = (await FetchAsync()).GetVersionTag();
        await MeanwhileAsync(theirs => theirs.Lines[2] = Line.New("jam", 4));
        var invoice = await FetchAsync();

        Assert.That(() => invoice.ApplyJson(edits), Throws.Exception.With.Message.Contains("ExpectVersion"));
        invoice.ExpectVersion(tag);
        invoice.ApplyJson(edits);

        Assert.That((await invoice.TrySaveAsync(Db)).Conflict?.TryMerge(), Is.False);
        Assert.That(await StoredAsync(), Is.EqualTo("tea 1 (hot), cake 2, jam 4"));
    }

    [TestCase("discount")]
    [TestCase("approver")]
    public void What_is_kept_from_clients_is_kept_from_them_in_a_new_child_too(string name)
    {
        var basket = Basket.New();

        Assert.Throws<JsonException>(() => basket.ApplyJson(JsonElement.Parse($$"""{ "items": [{ "{{name}}": 9 }] }""")));
        basket.ApplyJson(JsonElement.Parse("""{ "items": [{ "product": 9 }] }"""));

        Assert.That(basket.Items.Select(item => item.Product), Is.EqualTo([9]));
    }

    private async Task<Invoice> ExpectingAsync()
    {
        var invoice = await FetchAsync();
        invoice.ExpectVersion(invoice.GetVersionTag());
        return invoice;
    }

    [FetchSql("SELECT *, xmin FROM basket WHERE id = @id")]
    [InsertSql("INSERT INTO basket DEFAULT VALUES RETURNING id")]
    [StoreSql("UPDATE basket SET id = id WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Basket
    {
        public partial int Id { get; }
        [RowVersion] public partial uint Xmin { get; }

        [ChildSql("SELECT *, xmin FROM item WHERE basket_id = @id")]
        public partial ChildList<Item> Items { get; }
    }

    [FetchSql("SELECT *, xmin FROM item WHERE id = @id")]
    [InsertSql("INSERT INTO item VALUES (DEFAULT, @basket_id, @product, @discount, @approver) RETURNING id")]
    [StoreSql("UPDATE item SET discount = @discount WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Item
    {
        public partial int Id { get; }
        [ParentKey] public partial int BasketId { get; }
        public partial int? Product { get; }
        [Updatable] public partial int? Discount { get; private set; }
        [RowVersion] public partial uint Xmin { get; }
        internal partial int? Approver { get; }
    }
}
