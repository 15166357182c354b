using System.Text.Json.Nodes;
using static BusinessDb.AspNetCore.Tests.RunningShop;

namespace BusinessDb.AspNetCore.Tests;

internal sealed class BodyTests
{
    [Test]
    public async Task A_body_makes_a_document_and_may_set_what_no_insert_names()
    {
        var created = await SendAsync(
            "POST", "invoices", """{ "customerId": "7", "state": "Paid", "lines": [{ "text": "Tea", "price": "250" }] }""");

        var stored = (await SendAsync("GET", created.Path)).Json!;
        Assert.That(
            (created.Status, (int)stored["customerId"]!, (string)stored["state"]!, (int)stored["total"]!),
            Is.EqualTo((201, 7, "Paid", 250)));
    }

    [Test]
    public async Task What_the_server_gives_the_client_cannot()
    {
        Assert.That((int)(await SendAsync("POST", "invoices/for/3", "{}")).Json!["customerId"]!, Is.EqualTo(3));
        Assert.That(
            (await SendAsync("POST", "invoices/for/3", """{ "customerId": 4 }""")).Errors,
            Is.EqualTo(["customerId: \"customerId\" is read-only."]));
    }

    [Test]
    public async Task All_mistakes_of_a_new_document_are_told_at_once_in_the_JSONs_names()
    {
        var answer = await SendAsync(
            "POST", "invoices",
            """{ "id": 5, "discount": 50, "lines": [{ "text": null, "price": "x", "invoiceId": 1 }, {}, 3] }""");

        Assert.That((answer.Status, answer.MediaType), Is.EqualTo((400, "application/problem+json")));
        Assert.That(answer.Errors.Select(error => error.Split(':')[0]), Is.EquivalentTo(
        [
            "id", "discount", "customerId", "lines[0].text", "lines[0].price", "lines[0].invoiceId", "lines[1].text",
            "lines[1].price", "lines[2]",
        ]));
        Assert.That(string.Concat(answer.Errors), Does.Not.Contain("Line").And.Not.Contain("Cents").And.Not.Contain("column"));
    }

    [TestCase("""{ "risk": 1 }""", "risk: There is no field \"risk\".")]
    [TestCase("""{ "nothing": 1 }""", "nothing: There is no field \"nothing\".")]
    [TestCase("""{ "note": "a" }""", "note: There is no field \"note\".")]
    [TestCase("""{ "customerId": 7 }""", "customerId: \"customerId\" is read-only.")]
    [TestCase("""{ "memo": "a", "MEMO": "b" }""", "memo: \"memo\" is given twice.")]
    [TestCase("""{ "lines": null }""", "lines: \"lines\" must be an array.")]
    [TestCase("[]", ": It must be a JSON object.")]
    [TestCase(
        """{ "memo": "far more than twenty letters" }""", "memo: The field Note must be a string with a maximum length of 20.")]
    [TestCase("""{ "lines": [{ "id": FIRST }, { "text": "Pie", "price": 0 }] }""", "lines[1].price: No such price.")]
    [TestCase(
        """{ "lines": [{ "text": "Pie", "price": 1 }, { "id": FIRST, "text": "Darjeeling" }] }""", "lines[1].text: Too long.")]
    [TestCase("""{ "lines": [{ "id": FIRST }, { "id": FIRST }] }""", "lines[1]: It has the same key as another.")]
    [TestCase("""{ "lines": [{ "id": -1, "text": "Pie", "price": 1 }] }""", "lines[0]: The list has none with this key.")]
    public async Task A_bad_edit_is_explained_and_changes_nothing(string json, string error)
    {
        var created = await CreateAsync();

        var answer =
            await SendAsync("PATCH", created.Path, json.Replace("FIRST", $"{created.Json!["lines"]![0]!["id"]}"), created.ETag);

        Assert.That(answer.Status, Is.EqualTo(400));
        Assert.That(answer.Errors, Is.EqualTo([error]));
        Assert.That((await SendAsync("GET", created.Path)).ETag, Is.EqualTo(created.ETag));
    }

    [Test]
    public async Task A_client_may_send_back_what_it_got_where_that_is_allowed()
    {
        var created = await CreateAsync();
        var edited = created.Json!.DeepClone();
        edited["lines"]![0]!["price"] = 5;
        edited["lines"]!.AsArray()[1] = JsonNode.Parse("""{ "text": "Pie", "price": 1 }""");

        Assert.That((await SendAsync("PATCH", created.Path, edited.ToJsonString(), created.ETag)).Status, Is.EqualTo(400));
        var saved = await SendAsync("PUT", created.Path, edited.ToJsonString(), created.ETag);
        Assert.That(
            saved.Json!["lines"]!.AsArray().Select(line => $"{line!["text"]} {line["price"]}"), Is.EqualTo(["Tea 5", "Pie 1"]));

        (saved.Json["discount"], saved.Json["lines"]![1]!["invoiceId"]) = (50, 0);
        Assert.That(
            (await SendAsync("PUT", created.Path, saved.Json.ToJsonString(), saved.ETag)).Errors,
            Is.EquivalentTo(["discount: \"discount\" is read-only.", "lines[1].invoiceId: \"invoiceId\" is read-only."]));
    }

    [Test]
    public async Task A_controller_names_errors_by_its_own_options()
    {
        var created = await CreateAsync();

        var answer = await SendAsync(
            "PATCH", $"bills/{created.Json!["id"]}", """{ "Lines": [{ "Text": "Darjeeling", "price": 1 }] }""", created.ETag);

        Assert.That(answer.Errors, Is.EqualTo(["Lines[0].Text: Too long."]));
    }

    [Test]
    public async Task Nothing_is_said_of_a_field_that_the_client_cannot_see()
    {
        var created = await CreateAsync();

        var invalid = await SendAsync("PUT", $"{created.Path}?meanwhile=risk", "{}", created.ETag);
        var unknown = await SendAsync("POST", $"{created.Path}/raw", """{ "x": 1 }""");

        Assert.That(invalid.Errors, Is.EqualTo([": It cannot be saved as it is."]));
        Assert.That(unknown.Status, Is.EqualTo(400));
        Assert.That(unknown.Json!.ToJsonString(), Does.Not.Contain("Risk"));
    }

    [TestCase("{")]
    [TestCase("null")]
    [TestCase("""{ "\ud800": 1 }""")]
    public async Task A_body_that_cannot_be_read_is_the_clients_mistake(string json) =>
        Assert.That((await SendAsync("POST", "invoices", json)).Status, Is.EqualTo(400));
}
