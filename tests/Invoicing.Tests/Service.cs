namespace Invoicing.Tests;

/// <summary>The one service that the tests share, started with no settings. Each test works as a tenant of its own.</summary>
[SetUpFixture]
internal sealed class Service
{
    private static RunningSample? _sample;

    public static HttpClient Http { get; } = new();

    [OneTimeSetUp]
    public static async Task StartAsync()
    {
        _sample = await RunningSample.StartAsync("Invoicing");
        Http.BaseAddress = _sample.Address;
    }

    [OneTimeTearDown]
    public static async Task StopAsync()
    {
        Http.Dispose();
        await (_sample?.DisposeAsync() ?? default);
    }
}
