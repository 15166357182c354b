using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Invoicing.Tests;

/// <summary>A user of one tenant. A body is an object to serialize, or JSON text to send as it is.</summary>
internal sealed record Clerk(string Tenant, string Name)
{
    private static int _tenants;

    public static Clerk OfNewTenant() => new($"{Interlocked.Increment(ref _tenants)}", "ada");

    public static object Invoice(Answer customer, int price, string issued = "2030-01-02", bool paid = false) =>
        new { customerId = customer.Id, issued, paid, lines = new[] { new { text = "Tea", quantity = 1, price } } };

    public Task<Answer> GetAsync(string path) => SendAsync(HttpMethod.Get, path);

    public Task<Answer> PostAsync(string path, object body) => SendAsync(HttpMethod.Post, path, body);

    public Task<Answer> PatchAsync(Answer seen, object body) => SendAsync(HttpMethod.Patch, seen.Path, body, seen.ETag);

    public Task<Answer> DeleteAsync(Answer seen) => SendAsync(HttpMethod.Delete, seen.Path, null, seen.ETag);

    public async Task<Answer> AddCustomerAsync(long creditLimit = 1000, string email = "office@tea.example") =>
        (await PostAsync("/api/customers", new { name = "Tea House", email, creditLimit })).Expect(Created);

    public async Task<Answer> AddInvoiceAsync(Answer customer, int price, string issued = "2030-01-02", bool paid = false) =>
        (await PostAsync("/api/invoices", Invoice(customer, price, issued, paid))).Expect(Created);

    private async Task<Answer> SendAsync(HttpMethod method, string path, object? body = null, string? ifMatch = null)
    {
        using var request = new HttpRequestMessage(method, path) { Headers = { { "X-Tenant", Tenant }, { "X-User", Name } } };
        if (ifMatch is not null)
        {
            request.Headers.Add("If-Match", ifMatch);
        }

        if (body is not null)
        {
            var json = body as string ?? JsonSerializer.Serialize(body);
            request.Content = new StringContent(json, Encoding.UTF8, "application/json");
        }

        using var response = await Service.Http.SendAsync(request);
        var text = await response.Content.ReadAsStringAsync();
        return new(response.StatusCode, response.Headers.Location?.ToString() ?? path, response.Headers.ETag?.Tag, text);
    }
}

internal sealed record Answer(HttpStatusCode Status, string Path, string? ETag, string Text)
{
    public JsonNode Json => JsonNode.Parse(Text)!;

    public int Id => (int)Json["id"]!;

    public string[] FieldsInError => [.. Expect(BadRequest).Json["errors"]?.AsObject().Select(error => error.Key) ?? []];

    public string this[string member] => $"{Json[member]}";

    public static string[] Each(JsonNode? list, string member) => [.. list!.AsArray().Select(item => $"{item![member]}")];

    public override string ToString() => $"{Status} {Path} {ETag} {Text}";

    public Answer Expect(HttpStatusCode status)
    {
        Assert.That(Status, Is.EqualTo(status), Text);
        return this;
    }
}
