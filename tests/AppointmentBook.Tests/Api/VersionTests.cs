using static System.Net.HttpStatusCode;

namespace AppointmentBook.Tests.Api;

internal sealed class VersionTests : BookTest
{
    [Test]
    public async Task An_edit_with_the_current_tag_is_saved_and_gives_a_new_tag()
    {
        var booked = await BookAsync("08:00", "Ada");

        var edited = await SendAsync("PATCH", $"appointments/{booked.Id}", new { colour = "red" }, booked.ETag);

        var fetched = await SendAsync("GET", $"appointments/{booked.Id}");
        Assert.That((booked.Status, edited.Status, fetched["colour"]), Is.EqualTo((Created, OK, "red")));
        Assert.That(edited.ETag, Is.EqualTo(fetched.ETag).And.EqualTo(fetched["tag"]).And.Not.EqualTo(booked.ETag));
    }

    [TestCase("PATCH", "")]
    [TestCase("DELETE", "")]
    [TestCase("POST", "/move")]
    public async Task A_write_needs_the_current_tag(string method, string action)
    {
        var booked = await BookAsync("08:00", "Ada");
        await SendAsync("PATCH", $"appointments/{booked.Id}", new { text = "Ben" }, booked.ETag);
        var path = $"appointments/{booked.Id}{action}";
        var body = new { doctorId = 1, day = Day, start = "09:00" };

        Assert.That((await SendAsync(method, path, body)).Status, Is.EqualTo(PreconditionRequired));
        Assert.That((await SendAsync(method, path, body, booked.ETag)).Status, Is.EqualTo(PreconditionFailed));
        Assert.That((await SendAsync(method, path, body, "\"made up\"")).Status, Is.EqualTo(PreconditionFailed));
        Assert.That(await ColumnAsync(), Is.EqualTo("08:00+15 Ben"));
    }

    [Test]
    public async Task Of_many_edits_with_one_tag_one_wins()
    {
        var booked = await BookAsync("08:00", "Ada");

        var answers = await Task.WhenAll(Enumerable.Range(0, 8).Select(n =>
            SendAsync("PATCH", $"appointments/{booked.Id}", new { text = $"Edit {n}" }, booked.ETag)));

        var winner = answers.Single(answer => answer.Status is not PreconditionFailed);
        Assert.That(await ColumnAsync(), Is.EqualTo($"08:00+15 {winner["text"]}"));
    }

    [Test]
    public async Task A_deleted_appointment_is_gone()
    {
        var booked = await BookAsync("08:00", "Ada");

        var deleted = await SendAsync("DELETE", $"appointments/{booked.Id}", tag: booked.ETag);

        var edited = await SendAsync("PATCH", $"appointments/{booked.Id}", new { text = "Ben" }, booked.ETag);
        Assert.That((deleted.Status, edited.Status), Is.EqualTo((NoContent, NotFound)));
    }

    [Test]
    public async Task A_patient_is_saved_to_both_tables_as_one_revision()
    {
        var patient = await SendAsync("POST", "patients", new { name = "Ada" });
        var path = $"patients/{patient.Id}";

        await SendAsync("PATCH", path, new { name = "Adele", city = "Halle" }, patient.ETag);

        var history = (await SendAsync("GET", $"{path}/history")).Json!.AsArray();
        Assert.That((history.Count, (string)history[1]!["who"]!), Is.EqualTo((2, "Front desk")));
        Assert.That(
            history[1]!["changes"]!.ToJsonString(),
            Is.EqualTo("""[{"column":"name","old":"Ada","new":"Adele"},{"column":"city","old":"","new":"Halle"}]"""));
        var stale = await SendAsync("PATCH", path, new { phone = "1" }, patient.ETag);
        Assert.That(stale.Status, Is.EqualTo(PreconditionFailed));
    }
}
