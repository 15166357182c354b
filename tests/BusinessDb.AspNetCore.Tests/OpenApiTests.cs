using System.Text.Json.Nodes;
using static BusinessDb.AspNetCore.Tests.RunningShop;

namespace BusinessDb.AspNetCore.Tests;

internal sealed class OpenApiTests
{
    private JsonNode _document = null!;

    [OneTimeSetUp]
    public async Task FetchAsync() => _document = (await SendAsync("GET", "openapi/v1.json")).Json!;

    [Test]
    public void An_object_says_what_is_there_what_may_be_null_and_what_is_read_only()
    {
        Assert.That(Describe(Schema("Invoice")), Is.EqualTo(
            "id! integer read-only, customerId! integer read-only, memo! null|string, state! State, " +
            "discount! integer read-only, lines! [Line], total! integer read-only"));
        Assert.That(Describe(Schema("Line")), Is.EqualTo(
            "id! integer read-only, invoiceId! integer read-only, text! string, price! integer, xmin! integer read-only"));
    }

    [Test]
    public void Read_only_fields_of_all_kinds_keep_their_nullability()
    {
        Assert.That(Describe(Schema("Extras")).Replace("!", "").Replace(" read-only", "!"), Is.EqualTo(
            "id integer!, name string!, nick null|string!, previous null|State!, referrer null|integer!, payers [integer]!, " +
            "address null|Address!"));
        Assert.That(Schema("State")["enum"]!.ToJsonString(), Is.EqualTo("""["Open","Paid"]"""));
        Assert.That(Describe(Schema("Address")), Is.EqualTo("city! string"));
    }

    [Test]
    public void A_body_that_creates_requires_what_New_does() => Assert.That(
        Describe(Schema("NewBodyOfInvoice")),
        Is.EqualTo("customerId! integer, memo null|string, state State, lines [text! string, price! integer]"));

    [Test]
    public void A_body_that_edits_has_the_public_setters_and_the_childrens_keys()
    {
        var body = Schema("EditBodyOfInvoice");

        Assert.That(Describe(body), Is.EqualTo("memo null|string, state State, lines [id integer, text string, price integer]"));
        Assert.That((int?)body["properties"]!["memo"]!["maxLength"], Is.EqualTo(20));
    }

    [TestCase("/invoices/{id}")]
    [TestCase("/bills/{id}")]
    public void An_edit_needs_If_Match_and_gives_an_ETag(string path)
    {
        var edit = _document["paths"]![path]!["patch"]!;

        Assert.That(edit["parameters"]!.AsArray().Select(each => (string?)each!["name"]), Is.EqualTo(["id", "If-Match"]));
        Assert.That(edit["responses"]!["200"]!["headers"]!["ETag"], Is.Not.Null);
    }

    // The web's defaults also read a number from a string, which is left out here.
    private static string Describe(JsonNode schema) => schema switch
    {
        _ when schema["$ref"] is { } reference => reference.ToString().Split('/')[^1],
        _ when (schema["allOf"] ?? schema["oneOf"]) is JsonArray parts => string.Join('|', parts.Select(part => Describe(part!))),
        _ when schema["items"] is { } items => $"[{Describe(items)}]",
        _ when schema["properties"] is JsonObject properties => string.Join(", ", properties.Select(each =>
            each.Key + (schema["required"]?.AsArray().GetValues<string>().Contains(each.Key) is true ? "! " : " ")
            + Describe(each.Value!) + (each.Value!["readOnly"] is null ? "" : " read-only"))),
        _ => (schema["type"] is JsonArray types ? string.Join('|', types) : $"{schema["type"]}").Replace(
            "integer|string", "integer"),
    };

    private JsonNode Schema(string name) => _document["components"]!["schemas"]![name]!;
}
