using BusinessDb.Testing;
using BusinessDb.Testing.Programs;
using BusinessDb.Testing.Servers;

namespace BusinessDb.Tool.Tests;

/// <summary>
/// A PostgreSQL 18 beside the shared server, from the programs that <c>BUSINESSDB_POSTGRES18_BIN</c> names.
/// </summary>
[SetUpFixture]
internal sealed class Postgres18
{
    private static readonly string? Folder = Environment.GetEnvironmentVariable("BUSINESSDB_POSTGRES18_BIN");

    private static readonly Lazy<Task<ThrowawayPostgres>> Server =
        new(async () => new(await LocalCluster.CreateAsync(programs: PostgresPrograms.Find(Folder, []))));

    /// <summary>The connection string of a new database. Skips the test where there is no such server.</summary>
    public static async Task<string> CreateDatabaseAsync(string schemaSql)
    {
        if (string.IsNullOrEmpty(Folder))
        {
            Assert.Ignore("Install PostgreSQL 18 and set BUSINESSDB_POSTGRES18_BIN to the folder of its programs.");
        }

        return await (await Server.Value).CreateDatabaseAsync(schemaSql);
    }

    [OneTimeTearDown]
    public async Task StopAsync()
    {
        if (Server.IsValueCreated)
        {
            await (await Server.Value).DisposeAsync();
        }
    }
}
