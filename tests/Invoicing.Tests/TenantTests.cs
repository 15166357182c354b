namespace Invoicing.Tests;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class TenantTests
{
    private readonly Clerk _ada = Clerk.OfNewTenant();

    [Test]
    public async Task Another_tenant_neither_sees_nor_changes_nor_bills_a_customer()
    {
        var customer = await _ada.AddCustomerAsync();
        var invoice = await _ada.AddInvoiceAsync(customer, 250);
        var stranger = Clerk.OfNewTenant();

        (await stranger.GetAsync(customer.Path)).Expect(NotFound);
        (await stranger.PatchAsync(invoice, new { paid = true })).Expect(NotFound);
        (await stranger.DeleteAsync(invoice)).Expect(NotFound);
        Assert.That((await stranger.GetAsync("/api/invoices"))["invoices"], Is.EqualTo("[]"));
        Assert.That((await stranger.GetAsync($"{invoice.Path}/audit")).Text, Is.EqualTo("[]"));
        Assert.That((await stranger.GetAsync("/api/revenue?from=2030-01-01&to=2030-12-31")).Text, Is.EqualTo("[]"));
        Assert.That(
            (await stranger.PostAsync("/api/invoices", Clerk.Invoice(customer, 1))).FieldsInError, Is.EqualTo(["customerId"]));
    }

    [Test]
    public async Task The_audit_trigger_knows_who_made_each_change()
    {
        var customer = await _ada.AddCustomerAsync();
        var renamed = await (_ada with { Name = "bob" }).PatchAsync(customer, new { name = "Tea Room" });
        (await (_ada with { Name = "eve" }).DeleteAsync(renamed)).Expect(NoContent);

        var entries = (await _ada.GetAsync($"{customer.Path}/audit")).Json.AsArray();

        Assert.That(
            entries.Select(entry => $"{entry!["who"]} {entry["action"]} {entry["state"]!["name"]}"),
            Is.EqualTo(["ada insert Tea House", "bob update Tea Room", "eve delete Tea Room"]));
    }

    [TestCase("", "ada")]
    [TestCase("one", "ada")]
    [TestCase("1", "")]
    public async Task A_request_needs_a_tenant_and_a_user(string tenant, string user)
    {
        var answer = await new Clerk(tenant, user).GetAsync("/api/invoices");

        Assert.That(answer.Expect(BadRequest)["detail"], Does.Contain("X-Tenant"));
    }
}
