using static System.Net.HttpStatusCode;

namespace AppointmentBook.Tests.Api;

internal sealed class BadInputTests : BookTest
{
    [TestCase("""{"text": null}""", "cannot be null")]
    [TestCase("""{"text": "a\u0000"}""", "NUL")]
    [TestCase("""{"id": 5}""", "read-only")]
    [TestCase("""{"txet": "a"}""", "no field")]
    [TestCase("""{"colour": "pink"}""", "colour")]
    [TestCase("""{"minutes": 0}""", "a minute or more")]
    [TestCase("""{"minutes": 2147483647}""", "between 08:00 and 19:00")]
    [TestCase("""{"start": "07:00"}""", "between 08:00 and 19:00")]
    [TestCase("""{"start": "09:00:30"}""", "full minute")]
    [TestCase("""{"doctorId": 99}""", "no such doctor")]
    [TestCase("""{"patientId": 99999}""", "no such patient")]
    [TestCase("[]", "JSON object")]
    [TestCase("{", "JSON")]
    public async Task A_bad_edit_is_explained_and_changes_nothing(string json, string explanation)
    {
        var booked = await BookAsync("08:00", "Ada");

        var answer = await SendAsync("PATCH", $"appointments/{booked.Id}", json, booked.ETag);

        AssertProblem(answer, explanation);
        Assert.That((await SendAsync("GET", $"appointments/{booked.Id}")).ETag, Is.EqualTo(booked.ETag));
    }

    [TestCase("appointments", """{"doctorId": 1, "day": "2000-01-01", "minutes": 15}""", "start")]
    [TestCase("appointments", """{"doctorId": 1, "day": "2000-01-01", "start": "18:50", "minutes": 15}""", "19:00")]
    [TestCase("patients", """{"name": " "}""", "needs a name")]
    [TestCase("patients", """{"name": null}""", "name")]
    [TestCase("patients", """{"name": "Ada", "age": 3}""", "age")]
    public async Task A_bad_creation_is_explained(string path, string json, string explanation) =>
        AssertProblem(await SendAsync("POST", path, json), explanation);

    [Test]
    public async Task A_text_that_is_too_long_is_refused_and_not_cut() =>
        AssertProblem(await BookAsync("08:00", new string('x', 501)), "500 characters");

    [Test]
    public async Task A_day_that_is_none_is_explained() =>
        AssertProblem(await SendAsync("GET", "days/2001-02-30"), "day");

    private static void AssertProblem(Answer answer, string explanation)
    {
        Assert.That((answer.Status, answer.MediaType), Is.EqualTo((BadRequest, "application/problem+json")));
        Assert.That(answer["detail"], Does.Contain(explanation));
    }
}
