using BusinessDb.Testing;
using Npgsql;

namespace AppointmentBook.Storage;

/// <summary>The configured database, or else a throwaway one that lasts as long as the program.</summary>
internal sealed class BookDatabase(string connectionString, ThrowawayPostgres? throwaway) : IAsyncDisposable
{
    public string ConnectionString => connectionString;

    public static async Task<BookDatabase> OpenAsync(IConfiguration configuration)
    {
        var configured = configuration.GetConnectionString("BusinessDb");
        var throwaway = configured is null ? await ThrowawayPostgres.StartAsync() : null;
        var settings = new NpgsqlConnectionStringBuilder(configured ?? await throwaway!.CreateDatabaseAsync());

        // The patient's history shows this as who made a change.
        settings.ApplicationName ??= "Front desk";

        await InstallSchemaAsync(settings.ConnectionString, configuration.GetValue<bool>("DemoData"));
        return new(settings.ConnectionString, throwaway);
    }

    public ValueTask DisposeAsync() => throwaway?.DisposeAsync() ?? default;

    private static async Task InstallSchemaAsync(string connectionString, bool withDemoData)
    {
        await using var source = NpgsqlDataSource.Create(connectionString);
        await using var isInstalled = source.CreateCommand("SELECT to_regnamespace('book') IS NOT NULL");
        if (await isInstalled.ExecuteScalarAsync() is false)
        {
            // One command is one transaction, so a failure leaves no half of a schema.
            var script = Script("schema.sql") + (withDemoData ? Script("demo-data.sql") : "");
            await using var install = source.CreateCommand(script);
            await install.ExecuteNonQueryAsync();
        }
    }

    private static string Script(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, name));
}
