using BusinessDb.Testing;

namespace Invoicing.Hosting;

/// <summary>The configured database, or else a throwaway one that lasts as long as the program.</summary>
internal sealed class BillingDatabase(string connectionString, ThrowawayPostgres? throwaway) : IAsyncDisposable
{
    public string ConnectionString => connectionString;

    public static async Task<BillingDatabase> OpenAsync(IConfiguration configuration)
    {
        if (configuration.GetConnectionString("BusinessDb") is { } configured)
        {
            return new(configured, null);
        }

        var schema = await File.ReadAllTextAsync(Path.Combine(AppContext.BaseDirectory, "schema.sql"));
        var server = await ThrowawayPostgres.StartAsync();
        return new(await server.CreateDatabaseAsync(schema), server);
    }

    public ValueTask DisposeAsync() => throwaway?.DisposeAsync() ?? default;
}
