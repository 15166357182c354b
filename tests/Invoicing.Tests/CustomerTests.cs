namespace Invoicing.Tests;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class CustomerTests
{
    private readonly Clerk _ada = Clerk.OfNewTenant();

    [Test]
    public async Task A_customer_shows_its_id_and_address_as_plain_values_and_has_default_settings()
    {
        var created = await _ada.AddCustomerAsync(email: "Office@Tea.Example");

        var fetched = await _ada.GetAsync(created.Path);

        Assert.That(fetched.ETag, Is.Not.Null.And.EqualTo(created.ETag));
        Assert.That(fetched.Text, Is.EqualTo(
            $$"""{"id":{{created.Id}},"name":"Tea House","email":"office@tea.example","creditLimit":1000,"settings":"""
            + """{"language":"en","sendsReminders":true}}"""));
    }

    [Test]
    public async Task Settings_are_stored_with_a_new_customer_and_can_be_edited()
    {
        var created = await _ada.PostAsync(
            "/api/customers", new { name = "A", email = "a@b.example", creditLimit = 1, settings = new { language = "de" } });
        Assert.That($"{created.Expect(Created).Json["settings"]!["language"]}", Is.EqualTo("de"));

        (await _ada.PatchAsync(created, new { settings = new { language = "fr", sendsReminders = false } })).Expect(OK);

        var stored = (await _ada.GetAsync(created.Path)).Json["settings"]!;
        Assert.That(stored.ToJsonString(), Is.EqualTo("""{"language":"fr","sendsReminders":false}"""));
    }

    [Test]
    public async Task A_taken_address_is_reported_at_its_field_but_is_free_for_another_tenant()
    {
        await _ada.AddCustomerAsync();
        var other = await _ada.AddCustomerAsync(email: "other@tea.example");

        var created = await _ada.PostAsync("/api/customers", new { name = "B", email = "OFFICE@tea.example", creditLimit = 1 });
        var edited = await _ada.PatchAsync(other, new { email = "office@tea.example" });

        Assert.That(created.FieldsInError, Is.EqualTo(["email"]));
        Assert.That(edited.FieldsInError, Is.EqualTo(["email"]));
        Assert.That(edited["detail"], Does.Contain("Another customer has this address."));
        await Clerk.OfNewTenant().AddCustomerAsync();
    }

    [TestCase("""{"name": " "}""", "name")]
    [TestCase("""{"name": null}""", "name")]
    [TestCase("""{"name": "a\u0000b"}""", "name")]
    [TestCase("""{"name": "a\ud800b"}""", "name")]
    [TestCase("""{"email": "nobody"}""", "email")]
    [TestCase("""{"email": 7}""", "email")]
    [TestCase("""{"creditLimit": -1}""", "creditLimit")]
    [TestCase("""{"creditLimit": 1e30}""", "creditLimit")]
    [TestCase("""{"settings": null}""", "settings")]
    [TestCase("""{"settings": {"colour": "red"}}""", "settings")]
    [TestCase("""{"settings": {"language": null}}""", "settings")]
    [TestCase("""{"settings": {"language": "a\u0000b"}}""", "settings")]
    [TestCase("""{"id": 5}""", "id")]
    [TestCase("""{"tenant": 5}""", "tenant")]
    public async Task A_bad_edit_is_reported_at_its_field_and_changes_nothing(string edit, string field)
    {
        var customer = await _ada.AddCustomerAsync();

        Assert.That((await _ada.PatchAsync(customer, edit)).FieldsInError, Is.EqualTo([field]));
        Assert.That((await _ada.GetAsync(customer.Path)).ETag, Is.EqualTo(customer.ETag));
    }

    [Test]
    public async Task All_that_a_new_customer_lacks_is_told_at_once()
    {
        var answer = await _ada.PostAsync("/api/customers", "{}");

        Assert.That(answer.FieldsInError, Is.EquivalentTo(["name", "email", "creditLimit"]));
    }

    [Test]
    public async Task A_customer_can_be_deleted_only_after_its_invoices()
    {
        var customer = await _ada.AddCustomerAsync();
        var invoice = await _ada.AddInvoiceAsync(customer, 1);

        Assert.That((await _ada.DeleteAsync(customer)).Expect(BadRequest)["detail"], Does.Contain("still has invoices"));
        (await _ada.DeleteAsync(invoice)).Expect(NoContent);
        (await _ada.DeleteAsync(customer)).Expect(NoContent);
        (await _ada.GetAsync(customer.Path)).Expect(NotFound);
    }
}
