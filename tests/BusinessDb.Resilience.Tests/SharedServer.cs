using BusinessDb.Testing;
using BusinessDb.Testing.Programs;
using BusinessDb.Testing.Servers;

[assembly: Parallelizable(ParallelScope.Fixtures)]

namespace BusinessDb.Resilience.Tests;

/// <summary>The server of all tests that leave it running. These tests never borrow one: they do it harm.</summary>
[SetUpFixture]
internal sealed class SharedServer
{
    private static readonly Lazy<Task<ThrowawayPostgres>> Server = new(async () => new(await StartOwnAsync()));

    public static Task<ThrowawayPostgres> GetAsync() => Server.Value;

    /// <summary>Starts a server for a test that stops or replicates it.</summary>
    public static Task<LocalCluster> StartOwnAsync()
    {
        if (PostgresPrograms.Find() is null)
        {
            Assert.Ignore($"Install PostgreSQL's server programs, or set {PostgresPrograms.Variable} to their folder.");
        }

        // Autovacuum would take transaction ids and locks at times that no test chose.
        return LocalCluster.CreateAsync(new() { Settings = { ["autovacuum"] = "off" } });
    }

    [OneTimeTearDown]
    public async Task StopAsync()
    {
        if (Server is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            await (await Server.Value).DisposeAsync();
        }
    }
}
