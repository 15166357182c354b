namespace Invoicing.Tests;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class InvoiceTests
{
    private readonly Clerk _ada = Clerk.OfNewTenant();

    [Test]
    public async Task One_request_edits_adds_and_removes_lines_and_the_total_follows()
    {
        var invoice = await _ada.AddInvoiceAsync(await _ada.AddCustomerAsync(), 250);
        var tea = (int)invoice.Json["lines"]![0]!["id"]!;

        var more = await _ada.PatchAsync(
            invoice, $$"""{"lines": [{"id": {{tea}}, "quantity": 2}, {"text": "Cup", "quantity": 1, "price": 99}]}""");
        var none = await _ada.PatchAsync(more.Expect(OK), """{"lines": []}""");

        Assert.That(Answer.Each(more.Json["lines"], "text"), Is.EqualTo(["Tea", "Cup"]));
        Assert.That(new[] { invoice["total"], more["total"], none["total"] }, Is.EqualTo(["250", "599", "0"]));
        Assert.That(await _ada.GetAsync(invoice.Path), Is.EqualTo(none));
    }

    [Test]
    public async Task Of_clerks_who_edit_one_version_at_once_one_is_saved_and_the_others_are_told()
    {
        var invoice = await _ada.AddInvoiceAsync(await _ada.AddCustomerAsync(), 250);

        var answers = await Task.WhenAll(Enumerable.Range(1, 6).Select(
            price => _ada.PatchAsync(invoice, new { lines = new[] { new { text = "Cup", quantity = 1, price } } })));

        Assert.That(
            answers.Select(answer => answer.Status).Order(),
            Is.EqualTo([OK, .. Enumerable.Repeat(PreconditionFailed, 5)]));
        Assert.That(await _ada.GetAsync(invoice.Path), Is.EqualTo(answers.Single(answer => answer.Status == OK)));
        (await _ada.DeleteAsync(invoice)).Expect(PreconditionFailed);
        (await _ada.PatchAsync(invoice with { ETag = null }, new { paid = true })).Expect(PreconditionRequired);
    }

    [Test]
    public async Task Clerks_who_bill_one_customer_at_once_cannot_pass_the_credit_limit()
    {
        for (var round = 0; round < 5; round++)
        {
            var customer = await _ada.AddCustomerAsync(creditLimit: 1000, $"{round}@tea.example");

            var answers = await Task.WhenAll(
                Enumerable.Range(0, 4).Select(_ => _ada.PostAsync("/api/invoices", Clerk.Invoice(customer, 400))));

            Assert.That(answers.Select(answer => answer.Status), Is.EquivalentTo([Created, Created, Conflict, Conflict]));
            var stored = await _ada.GetAsync($"/api/invoices?customer={customer.Id}");
            Assert.That(Answer.Each(stored.Json["invoices"], "total"), Is.EqualTo(["400", "400"]));
        }
    }

    [Test]
    public async Task Neither_a_lower_limit_nor_an_invoice_that_is_unpaid_again_can_pass_the_limit()
    {
        var customer = await _ada.AddCustomerAsync(creditLimit: 1000);
        var paid = await _ada.AddInvoiceAsync(customer, 1, paid: true);
        await _ada.AddInvoiceAsync(customer, 1000);

        (await _ada.PatchAsync(paid, new { paid = false })).Expect(Conflict);
        var lowered = await _ada.PatchAsync(customer, new { creditLimit = 900 });

        Assert.That(lowered.Expect(Conflict)["detail"], Is.EqualTo("Tea House would owe 100 cents more than the credit limit."));
        Assert.That(await _ada.GetAsync(paid.Path), Is.EqualTo(paid with { Status = OK }));
    }

    [TestCase("""{"lines": [{"text": "Cup", "quantity": 0, "price": 1}]}""", "lines[0].quantity")]
    [TestCase("""{"lines": [{"text": "Cup", "quantity": 1, "price": 1.5}]}""", "lines[0].price")]
    [TestCase("""{"lines": [{"text": "Cup", "quantity": 1}]}""", "lines[0].price")]
    [TestCase("""{"lines": [{"id": -1}]}""", "lines[0]")]
    [TestCase("""{"lines": [null]}""", "lines[0]")]
    [TestCase("""{"issued": "2030-02-30"}""", "issued")]
    [TestCase("""{"issued": "9999-12-31"}""", "issued")]
    [TestCase("""{"total": 1}""", "total")]
    public async Task A_bad_edit_is_reported_at_its_path_and_changes_nothing(string edit, string path)
    {
        var invoice = await _ada.AddInvoiceAsync(await _ada.AddCustomerAsync(), 250);

        Assert.That((await _ada.PatchAsync(invoice, edit)).FieldsInError, Is.EqualTo([path]));
        Assert.That((await _ada.GetAsync(invoice.Path)).ETag, Is.EqualTo(invoice.ETag));
    }

    [Test]
    public async Task A_body_that_is_no_invoice_is_a_bad_request(
        [Values("/api/invoices", "/api/invoices/import")] string path, [Values("{", "null", "7", "[null]", "[7]")] string body)
    {
        Assert.That((await _ada.PostAsync(path, body)).Status, Is.EqualTo(BadRequest));
    }
}
