using BusinessDb.Testing;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Banking;

/// <summary>A database of accounts, and a view of it that does not depend on the library under test.</summary>
internal sealed class Bank(string connectionString) : IAsyncDisposable
{
    private const string Schema = """
        CREATE TABLE account (
            pk integer PRIMARY KEY, balance integer NOT NULL DEFAULT 0, overdraft integer NOT NULL DEFAULT 0);
        CREATE TABLE ledger (
            pk integer PRIMARY KEY REFERENCES account,
            booked integer NOT NULL DEFAULT 0, fees integer NOT NULL DEFAULT 0);
        CREATE VIEW v_accounts AS
            SELECT *, account.xmin AS xmin_account, ledger.xmin AS xmin_ledger FROM account JOIN ledger USING (pk);
        CREATE SEQUENCE account_number;
        """;

    public string ConnectionString => connectionString;

    public NpgsqlDataSource Direct { get; } = NpgsqlDataSource.Create(connectionString);

    public static async Task<Bank> CreateAsync(ThrowawayPostgres server, string moreSchema = "") =>
        new(await server.CreateDatabaseAsync(Schema + moreSchema));

    public static BusinessDatabase Connect(string connectionString, bool oneTripSaves) =>
        BusinessDatabase.Create(connectionString, new() { OneTripSaves = oneTripSaves });

    /// <summary>A key that no account has had.</summary>
    public Task<int> NewKeyAsync() => ScalarAsync<int>("SELECT nextval('account_number')::integer");

    /// <summary>Adds an empty account, and returns its key.</summary>
    public Task<int> AddAccountAsync() => ScalarAsync<int>("""
        WITH opened AS (INSERT INTO account (pk) VALUES (nextval('account_number')) RETURNING pk)
        INSERT INTO ledger (pk) SELECT pk FROM opened RETURNING pk
        """);

    /// <summary>What each table says that the account holds, or null where it has no row.</summary>
    public async Task<(int? Balance, int? Booked)> ReadAsync(int key)
    {
        await using var command = Direct.CreateCommand(
            $"SELECT (SELECT balance FROM account WHERE pk = {key}), (SELECT booked FROM ledger WHERE pk = {key})");
        await using var reader = await command.ExecuteReaderAsync();
        await reader.ReadAsync();
        return (reader.GetFieldValue<int?>(0), reader.GetFieldValue<int?>(1));
    }

    public async Task<T> ScalarAsync<T>(string sql)
    {
        await using var command = Direct.CreateCommand(sql);
        return (T)(await command.ExecuteScalarAsync())!;
    }

    public Task ExecuteAsync(string sql) => ScalarAsync<object?>(sql);

    /// <summary>Waits for a state of the server that it does not announce.</summary>
    public async Task UntilAsync(string condition)
    {
        var deadline = DateTime.UtcNow.AddMinutes(1);
        while (!await ScalarAsync<bool>($"SELECT {condition}"))
        {
            await (DateTime.UtcNow < deadline ? Task.Delay(5) : throw new TimeoutException($"Never true: {condition}"));
        }
    }

    public ValueTask DisposeAsync() => Direct.DisposeAsync();
}
