using System.Net.Http.Json;
using System.Text.Json.Nodes;
using BusinessDb;

namespace AppointmentBook.Tests;

internal sealed class StartTests
{
    [Test]
    public async Task Without_a_connection_string_it_brings_its_own_database_and_demo_data()
    {
        await using var book = await RunningSample.StartAsync("AppointmentBook");
        using var http = new HttpClient { BaseAddress = book.Address };

        var today = await http.GetFromJsonAsync<JsonNode>($"api/days/{DateOnly.FromDateTime(DateTime.Now):O}");

        Assert.That(today!["appointments"]!.AsArray(), Is.Not.Empty);
        Assert.That(
            today["hours"]!.ToJsonString(),
            Is.EqualTo("""{"opens":"08:00:00","closes":"19:00:00","slotMinutes":15}"""));
    }

    [Test]
    public async Task A_second_start_keeps_the_database_and_takes_other_hours()
    {
        await using var book = await RunningSample.StartAsync(
            "AppointmentBook",
            "--ConnectionStrings:BusinessDb", SharedBook.ConnectionString, "--Hours:SlotMinutes", "20");
        using var http = new HttpClient { BaseAddress = book.Address };

        var day = await http.GetFromJsonAsync<JsonNode>("api/days/2000-01-01");

        Assert.That((day!["doctors"]!.AsArray().Count, (int)day["hours"]!["slotMinutes"]!), Is.EqualTo((3, 20)));
    }

    [Test]
    public void The_schema_holds_the_triggers_that_the_library_writes() => Assert.That(
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "schema.sql")),
        Does.Contain(ChangeTrigger.Sql("book", "book", "doctor", "id")));
}
