using BusinessDb.Testing;

namespace BusinessDb.Runtime.Tests;

/// <summary>The one PostgreSQL server of this test run.</summary>
[SetUpFixture]
public sealed class TestServer
{
    private static ThrowawayPostgres? _server;

    public static Task<string> CreateDatabaseAsync(string schemaSql) => _server!.CreateDatabaseAsync(schemaSql);

    [OneTimeSetUp]
    public static async Task StartAsync() => _server = await ThrowawayPostgres.StartAsync();

    [OneTimeTearDown]
    public static async Task StopAsync()
    {
        if (_server is not null)
        {
            await _server.DisposeAsync();
        }
    }
}
