using System.Text.Json.Nodes;
using BusinessDb.Testing;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace BusinessDb.AspNetCore.Tests;

internal sealed record Answer(int Status, string? ETag, string? MediaType, JsonNode? Json)
{
    public string Path => $"invoices/{Json!["id"]}";

    /// <summary>Each error of a problem, as <c>path: message</c>.</summary>
    public IEnumerable<string> Errors => Json!["errors"]!.AsObject()
        .SelectMany(error => error.Value!.AsArray(), (error, message) => $"{error.Key}: {message}");
}

/// <summary>The one server that the tests share. Each makes invoices of its own.</summary>
[SetUpFixture]
internal sealed class RunningShop
{
    private static readonly HttpClient Http = new();
    private static ThrowawayPostgres? _server;
    private static WebApplication? _app;

    [OneTimeSetUp]
    public static async Task StartAsync()
    {
        _server = await ThrowawayPostgres.StartAsync();

        // Here a body that cannot be read comes as an exception.
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { EnvironmentName = "Development" });
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.SetMinimumLevel(LogLevel.Error);
        builder.Services.AddProblemDetails(problems => problems.CustomizeProblemDetails = problem =>
            problem.ProblemDetails.Detail ??= problem.Exception?.ToString());
        _app = Shop.Build(builder, await _server.CreateDatabaseAsync(Shop.Schema));
        await _app.StartAsync();
        Http.BaseAddress = new(_app.Urls.Single());
    }

    [OneTimeTearDown]
    public static async Task StopAsync()
    {
        if (_app is not null)
        {
            await _app.DisposeAsync();
        }

        await (_server?.DisposeAsync() ?? default);
    }

    public static Task<Answer> CreateAsync() => SendAsync(
        "POST", "invoices",
        """{ "customerId": 7, "lines": [{ "text": "Tea", "price": 250 }, { "text": "Jam", "price": 400 }] }""");

    public static async Task<Answer> SendAsync(string method, string path, string? json = null, params string?[] ifMatch)
    {
        using var request = new HttpRequestMessage(new(method), path);
        request.Content = json is null ? null : new StringContent(json, null, "application/json");
        Array.ForEach(ifMatch, value => request.Headers.TryAddWithoutValidation("If-Match", value));
        using var response = await Http.SendAsync(request);
        var text = await response.Content.ReadAsStringAsync();
        Assert.That((int)response.StatusCode, Is.Not.EqualTo(500), text);
        return new(
            (int)response.StatusCode,
            response.Headers.ETag?.Tag,
            response.Content.Headers.ContentType?.MediaType,
            text is "" ? null : JsonNode.Parse(text));
    }
}
