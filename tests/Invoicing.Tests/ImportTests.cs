namespace Invoicing.Tests;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class ImportTests
{
    private readonly Clerk _ada = Clerk.OfNewTenant();

    [Test]
    public async Task Fifty_thousand_lines_are_imported_into_their_own_invoices_while_a_clerk_bills_the_same_customer()
    {
        var customer = await _ada.AddCustomerAsync(creditLimit: 1_000_000_000);
        var invoices = Enumerable.Range(1, 1000).Select(price => new
        {
            customerId = customer.Id,
            issued = "2030-01-02",
            lines = Enumerable.Range(1, 50).Select(line => new { text = $"{price}/{line}", quantity = 1, price }),
        });

        var import = _ada.PostAsync("/api/invoices/import", invoices);
        while (await Task.WhenAny(import, Task.Delay(200)) != import)
        {
            await _ada.AddInvoiceAsync(customer, 1, issued: "2031-01-02");
        }

        var ids = (await import).Expect(OK).Json.AsArray();
        var revenue = await _ada.GetAsync("/api/revenue?from=2030-01-01&to=2030-12-31");
        var some = await _ada.GetAsync($"/api/invoices/{ids[699]}");
        Assert.That(ids, Has.Count.EqualTo(1000));
        Assert.That(Answer.Each(revenue.Json, "billed"), Is.EqualTo([$"{50 * 500_500}"]));
        Assert.That(Answer.Each(some.Json["lines"], "text"), Is.EqualTo(Enumerable.Range(1, 50).Select(line => $"700/{line}")));
    }

    [Test]
    public async Task A_refused_import_names_the_invoice_at_fault_and_stores_none()
    {
        var customer = await _ada.AddCustomerAsync(creditLimit: 1000);
        Task<Answer> ImportAsync(object second) =>
            _ada.PostAsync("/api/invoices/import", new[] { Clerk.Invoice(customer, 600), second });

        var unreadable = await ImportAsync(Clerk.Invoice(customer, 1, issued: "soon"));
        var invalid = await ImportAsync(Clerk.Invoice(customer, -1));
        var orphan = await ImportAsync(new { customerId = -1, issued = "2030-01-02" });
        (await ImportAsync(Clerk.Invoice(customer, 600))).Expect(Conflict);

        Assert.That(unreadable.FieldsInError, Is.EqualTo(["[1].issued"]));
        Assert.That(invalid.FieldsInError, Is.EqualTo(["[1].lines[0].price"]));
        Assert.That(orphan.FieldsInError, Is.EqualTo(["[1].customerId"]));
        Assert.That((await _ada.GetAsync("/api/invoices"))["invoices"], Is.EqualTo("[]"));
    }
}
