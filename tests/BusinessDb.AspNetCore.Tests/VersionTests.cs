using static BusinessDb.AspNetCore.Tests.RunningShop;

namespace BusinessDb.AspNetCore.Tests;

internal sealed class VersionTests
{
    private const string Pay = """{ "state": "Paid" }""";

    [Test]
    public async Task Each_kind_of_result_sends_the_objects_tag()
    {
        var created = await CreateAsync();
        var bill = $"bills/{created.Json!["id"]}";

        foreach (var path in new[] { created.Path, bill, $"{bill}/result" })
        {
            Assert.That((await SendAsync("GET", path)).ETag, Is.Not.Null.And.EqualTo(created.ETag), path);
        }

        var edited = await SendAsync("PATCH", bill, Pay, created.ETag);
        Assert.That(edited.ETag, Is.EqualTo((await SendAsync("GET", created.Path)).ETag).And.Not.EqualTo(created.ETag));
    }

    [TestCase(200, "TAG")]
    [TestCase(200, "*")]
    [TestCase(200, "\"a,b\" ,, W/\"c\", TAG")]
    [TestCase(200, "\"other\"", "TAG")]
    [TestCase(412, "W/TAG")]
    [TestCase(412, "\"other\"")]
    [TestCase(412, "\"other\", *")]
    [TestCase(412, "no quotes")]
    [TestCase(428, "")]
    [TestCase(428)]
    public async Task If_Match_is_read_as_the_standard_says(int status, params string[] header)
    {
        var created = await CreateAsync();

        var answer = await SendAsync("PATCH", created.Path, Pay, [.. header.Select(value => value.Replace("TAG", created.ETag))]);

        Assert.That((answer.Status, answer.MediaType),
            Is.EqualTo((status, status == 200 ? "application/json" : "application/problem+json")));
        Assert.That((string?)(await SendAsync("GET", created.Path)).Json!["state"], Is.EqualTo(status == 200 ? "Paid" : "Open"));
    }

    [Test]
    public async Task A_stale_tag_is_told_before_a_bad_body_and_stops_a_delete()
    {
        var created = await CreateAsync();
        var edited = await SendAsync("PATCH", created.Path, Pay, created.ETag);

        Assert.That((await SendAsync("PATCH", created.Path, "[]", created.ETag)).Status, Is.EqualTo(412));
        Assert.That((await SendAsync("DELETE", created.Path, null, created.ETag)).Status, Is.EqualTo(412));
        Assert.That((await SendAsync("DELETE", created.Path, null, edited.ETag)).Status, Is.EqualTo(204));
        Assert.That((await SendAsync("GET", created.Path)).Json!.ToJsonString(), Does.Contain("404").And.Not.Contain("Invoice"));
    }

    [TestCase("edit", "TAG", 412)]
    [TestCase("edit", "*", 409)]
    [TestCase("delete", "TAG", 404)]
    [TestCase("delete", "*", 404)]
    public async Task Another_writer_after_the_fetch_is_not_overwritten(string meanwhile, string header, int status)
    {
        var created = await CreateAsync();

        var answer = await SendAsync(
            "PUT", $"{created.Path}?meanwhile={meanwhile}", """{ "memo": "late" }""", header.Replace("TAG", created.ETag));

        Assert.That(answer.Status, Is.EqualTo(status));
        Assert.That((await SendAsync("GET", created.Path)).Json!["memo"], Is.Null);
    }

    [Test]
    public async Task A_list_is_not_replaced_by_a_client_that_names_no_version()
    {
        var created = await CreateAsync();

        Assert.That((await SendAsync("PATCH", created.Path, """{ "lines": [] }""", "*")).Status, Is.EqualTo(428));
        Assert.That((await SendAsync("GET", created.Path)).ETag, Is.EqualTo(created.ETag));
    }
}
