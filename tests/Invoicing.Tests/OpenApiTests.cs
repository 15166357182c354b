using System.Text.Json.Nodes;

namespace Invoicing.Tests;

internal sealed class OpenApiTests
{
    [Test]
    public async Task The_document_describes_the_headers_and_shows_own_types_as_their_values()
    {
        var document = JsonNode.Parse(await Service.Http.GetStringAsync(new Uri("/openapi/v1.json", UriKind.Relative)))!;
        var schemas = document["components"]!["schemas"]!;
        string TypeOf(string schema, string member)
        {
            var property = schemas[schema]!["properties"]![member]!;
            return $"{(property["$ref"] is { } link ? schemas[$"{link}".Split('/')[^1]]! : property)["type"]}";
        }

        Assert.That(
            Answer.Each(document["paths"]!["/api/invoices/{id}"]!["patch"]!["parameters"], "name"),
            Is.EquivalentTo(["id", "If-Match", "X-Tenant", "X-User"]));
        Assert.That(TypeOf("Customer", "email"), Is.EqualTo("string"));
        Assert.That(TypeOf("Customer", "id"), Does.Contain("integer"));
        Assert.That(TypeOf("Revenue", "customerId"), Does.Contain("integer"));
        Assert.That(TypeOf("Invoice", "lines"), Is.EqualTo("array"));
    }
}
