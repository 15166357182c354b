using Dapper;
using Npgsql;

namespace BusinessDb.Runtime.Tests;

/// <summary>Gives each test a fresh schema in its fixture's database, and a second user who writes plain SQL.</summary>
public abstract class DatabaseTest(string schema, bool oneTripSaves = true)
{
    protected string ConnectionString { get; private set; } = "";

    protected BusinessDatabase Db { get; private set; } = null!;

    protected bool OneTripSaves { get; } = oneTripSaves;

    private string Unpooled => ConnectionString + ";Pooling=false";

    [OneTimeSetUp]
    public async Task CreateDatabaseAsync() => ConnectionString = await TestServer.CreateDatabaseAsync("");

    [SetUp]
    public async Task CreateSchemaAsync()
    {
        await SqlAsync($"DROP SCHEMA public CASCADE; CREATE SCHEMA public; {schema}");
        Db = BusinessDatabase.Create(ConnectionString, new() { OneTripSaves = OneTripSaves });
    }

    [TearDown]
    public async Task ClosePoolAsync() => await Db.DisposeAsync();

    protected static async Task<T> ThrowsAsync<T>(Func<Task> action)
        where T : Exception
    {
        try
        {
            await action();
        }
        catch (T expected) when (expected.GetType() == typeof(T) || expected is OperationCanceledException)
        {
            return expected;
        }

        throw new AssertionException($"Expected a {typeof(T).Name}, but nothing was thrown.");
    }

    protected async Task<NpgsqlConnection> ConnectAsync()
    {
        var connection = new NpgsqlConnection(Unpooled);
        await connection.OpenAsync();
        return connection;
    }

    protected async Task SqlAsync(string sql)
    {
        await using var connection = await ConnectAsync();
        await connection.ExecuteAsync(sql);
    }

    protected async Task<T?> ScalarAsync<T>(string sql)
    {
        await using var connection = await ConnectAsync();
        return await connection.ExecuteScalarAsync<T>(sql);
    }

    /// <summary>Returns once a statement in this database waits for a lock.</summary>
    protected async Task UntilSomeoneWaitsAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        while (!await ScalarAsync<bool>(
            "SELECT count(*) > 0 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"))
        {
            await Task.Delay(5, patience.Token);
        }
    }
}
