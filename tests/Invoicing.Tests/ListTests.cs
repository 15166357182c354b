namespace Invoicing.Tests;

internal sealed class ListTests
{
    private readonly Clerk _ada = Clerk.OfNewTenant();
    private readonly Dictionary<string, char> _letters = [];
    private int _coffee;

    [OneTimeSetUp]
    public async Task AddInvoicesAsync()
    {
        var (tea, coffee) = (await _ada.AddCustomerAsync(), await _ada.AddCustomerAsync(email: "office@coffee.example"));
        _coffee = coffee.Id;
        _letters[(await _ada.AddInvoiceAsync(tea, 30, "2030-02-01"))["id"]] = 'a';
        _letters[(await _ada.AddInvoiceAsync(tea, 10, "2030-01-31", paid: true))["id"]] = 'b';
        _letters[(await _ada.AddInvoiceAsync(coffee, 10, "2030-02-01"))["id"]] = 'c';
        _letters[(await _ada.AddInvoiceAsync(tea, 10, "2030-02-01", paid: true))["id"]] = 'd';
        _letters[(await _ada.AddInvoiceAsync(coffee, 5, "2030-03-01"))["id"]] = 'e';
    }

    [TestCase("", "ba cd e")]
    [TestCase("descending=true", "ed ca b")]
    [TestCase("sort=total", "eb cd a")]
    [TestCase("sort=total&descending=true", "ad cb e")]
    [TestCase("paid=true", "bd")]
    [TestCase("paid=false&since=2030-02-01&sort=total", "ec a")]
    [TestCase("customer=COFFEE", "ce")]
    public async Task Pages_follow_the_filters_and_the_sort_through_equal_values(string query, string expected)
    {
        var first = $"/api/invoices?size=2&{query.Replace("COFFEE", $"{_coffee}", StringComparison.Ordinal)}";
        List<string> pages = [];
        for (var path = first; path is not null;)
        {
            var page = (await _ada.GetAsync(path)).Expect(OK).Json;
            pages.Add(string.Concat(Answer.Each(page["invoices"], "id").Select(id => _letters[id])));
            path = page["next"] is { } next ? $"{first}&after={next}" : null;
        }

        Assert.That(string.Join(" ", pages), Is.EqualTo(expected));
    }

    [TestCase("invoices?sort=note")]
    [TestCase("invoices?size=0")]
    [TestCase("invoices?since=soon")]
    [TestCase("invoices?after=x")]
    [TestCase("invoices?sort=total&after=2030-01-02_1")]
    [TestCase("revenue?from=2030-01-01")]
    public async Task A_bad_query_string_is_a_bad_request(string path) =>
        Assert.That((await _ada.GetAsync($"/api/{path}")).Status, Is.EqualTo(BadRequest));

    [Test]
    public async Task Revenue_is_summed_by_month_and_customer()
    {
        var rows = (await _ada.GetAsync("/api/revenue?from=2030-01-01&to=2030-02-28")).Expect(OK).Json.AsArray();

        Assert.That(
            rows.Select(row => $"{row!["month"]} {row["invoices"]} {row["billed"]} {row["paid"]}"),
            Is.EqualTo(["2030-01-01 1 10 10", "2030-02-01 2 40 10", "2030-02-01 1 10 0"]));
        Assert.That(rows[2]!["customerId"]!.ToJsonString(), Is.EqualTo($"{_coffee}"));
    }
}
