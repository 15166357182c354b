using System.Globalization;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Npgsql;

namespace AppointmentBook.Tests;

internal sealed record Answer(HttpStatusCode Status, string? ETag, string? MediaType, JsonNode? Json)
{
    public string this[string name] => Json![name]?.ToString() ?? "";

    public int Id => (int)Json!["id"]!;
}

/// <summary>Gives each test an empty day of its own, and the HTTP API.</summary>
internal abstract class BookTest
{
    private static readonly HttpClient Http = new();
    private static int _days;

    protected string Day { get; private set; } = "";

    // Long past, so that the demo data around today is never there. One day is left between two tests.
    [SetUp]
    public void TakeDay() =>
        Day = new DateOnly(2001, 1, 1).AddDays(_days += 2).ToString("O", CultureInfo.InvariantCulture);

    protected static async Task<Answer> SendAsync(string method, string path, object? body = null, string? tag = null)
    {
        using var request = new HttpRequestMessage(new(method), new Uri(SharedBook.Address, $"api/{path}"));
        request.Content = body switch
        {
            null => null,
            string json => new StringContent(json, null, "application/json"),
            _ => JsonContent.Create(body),
        };
        if (tag is not null)
        {
            request.Headers.TryAddWithoutValidation("If-Match", tag);
        }

        using var response = await Http.SendAsync(request);
        var text = await response.Content.ReadAsStringAsync();
        return new(
            response.StatusCode,
            response.Headers.ETag?.Tag,
            response.Content.Headers.ContentType?.MediaType,
            text is "" ? null : JsonNode.Parse(text));
    }

    protected static async Task<NpgsqlConnection> ConnectAsync()
    {
        var connection = new NpgsqlConnection(SharedBook.ConnectionString);
        await connection.OpenAsync();
        return connection;
    }

    protected Task<Answer> BookAsync(
        string start, string text, int minutes = 15, int doctorId = 1, int? patientId = null) =>
        SendAsync("POST", "appointments", new { doctorId, day = Day, start, minutes, text, patientId });

    /// <summary>A doctor's day as the server has it, such as <c>08:00+15 Ada, 08:15+30 Ben</c>.</summary>
    protected async Task<string> ColumnAsync(int doctorId = 1) => string.Join(
        ", ",
        (await SendAsync("GET", $"days/{Day}")).Json!["appointments"]!.AsArray()
            .Where(each => (int)each!["doctorId"]! == doctorId)
            .Select(each => $"{each!["start"]!.ToString()[..5]}+{each["minutes"]} {each["text"]}"));
}
