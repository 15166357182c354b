using BusinessDb.Testing;
using BusinessDb.Testing.Servers;

namespace BusinessDb.Tool.Tests;

/// <summary>
/// One server for all tests, started when the first needs it. It is always our own, since upgrades make databases and
/// roles that only removing the server cleans up.
/// </summary>
[SetUpFixture]
internal sealed class SharedServer
{
    private static readonly Lazy<Task<ThrowawayPostgres>> Server =
        new(async () => new(await LocalCluster.CreateAsync()));

    /// <summary>The connection string of a new database.</summary>
    public static async Task<string> CreateDatabaseAsync(string? schemaSql = null) =>
        await (await Server.Value).CreateDatabaseAsync(schemaSql);

    [OneTimeTearDown]
    public async Task StopAsync()
    {
        if (Server.IsValueCreated)
        {
            await (await Server.Value).DisposeAsync();
        }
    }
}
