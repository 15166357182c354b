using BusinessDb.Benchmarks.Documents;
using BusinessDb.Resilience.Tests.Proxy;
using BusinessDb.Testing;
using Dapper;
using Npgsql;

namespace BusinessDb.Benchmarks.Stage;

/// <summary>What lies between a peer and the disk.</summary>
public enum Route
{
    /// <summary>Loopback, with fsync off: the libraries' own cost shows most.</summary>
    Direct,

    /// <summary>Loopback, with fsync on.</summary>
    Fsync,

    /// <summary>A loopback proxy that adds 1 ms to each round trip, with fsync off.</summary>
    Delayed,
}

/// <summary>The one server and database that all peers work on.</summary>
internal sealed class Ledger : IAsyncDisposable
{
    public const int Rows = 100_000;

    private static readonly string Schema = $"""
        CREATE TABLE address (pk int PRIMARY KEY, street text NOT NULL, city text NOT NULL) WITH (fillfactor = 45);
        CREATE TABLE person (
            pk int PRIMARY KEY, fk_address int NOT NULL REFERENCES address,
            name text NOT NULL, born date, balance numeric(12, 2) NOT NULL) WITH (fillfactor = 45);
        CREATE VIEW v_patients AS
            SELECT p.pk AS pk_patient, a.pk AS pk_address, p.name, p.born, p.balance, a.street, a.city,
                p.xmin AS xmin_person, a.xmin AS xmin_address
            FROM person p JOIN address a ON a.pk = p.fk_address;
        INSERT INTO address SELECT n, 'Street ' || n, 'Leipzig' FROM generate_series(1, {Rows}) n;
        INSERT INTO person SELECT n, n, 'Patient ' || n, date '1950-01-01' + n % 20000, 0 FROM generate_series(1, {Rows}) n;
        """;

    private readonly ThrowawayPostgres _server;
    private readonly string _direct;

    private Ledger(ThrowawayPostgres server, string connectionString)
    {
        _server = server;

        // Every peer gets prepared statements, and none pays for resetting a pooled connection.
        _direct = connectionString + ";Max Auto Prepare=64;Auto Prepare Min Usages=2;No Reset On Close=true";
        Proxy = new(_direct) { Delay = TimeSpan.FromMilliseconds(1) };
    }

    /// <summary>BenchmarkDotNet makes the benchmarks' instances, in this process, so they find the server here.</summary>
    public static Ledger Current { get; private set; } = null!;

    public PostgresProxy Proxy { get; }

    public static async Task<Ledger> StartAsync()
    {
        if (Environment.GetEnvironmentVariable("BUSINESSDB_POSTGRES") is { Length: > 0 })
        {
            throw new InvalidOperationException("The benchmarks switch fsync off and on. Unset BUSINESSDB_POSTGRES.");
        }

        var options = new ThrowawayPostgresOptions
        {
            Settings = { ["autovacuum"] = "off", ["shared_buffers"] = "512MB", ["max_wal_size"] = "8GB" },
        };
        var server = await ThrowawayPostgres.StartAsync(options);
        return Current = new(server, await server.CreateDatabaseAsync(Schema + Billing.Schema));
    }

    /// <summary>Gives each run the same fresh tables, and returns the connection string of a route.</summary>
    public async Task<string> PrepareAsync(Route route)
    {
        var fsync = route is Route.Fsync ? "on" : "off";
        foreach (var statement in new[] { "ALTER SYSTEM SET fsync = " + fsync, "SELECT pg_reload_conf()", "VACUUM ANALYZE" })
        {
            await ScalarAsync<object>(statement);
        }

        Proof.Expect("fsync", fsync, await ScalarAsync<string>("SHOW fsync"));
        return route is Route.Delayed ? Proxy.ConnectionString : _direct;
    }

    public async Task<T?> ScalarAsync<T>(string sql)
    {
        await using var connection = new NpgsqlConnection(_direct + ";Pooling=false");
        return await connection.ExecuteScalarAsync<T>(sql);
    }

    public ValueTask DisposeAsync()
    {
        Proxy.Dispose();
        return _server.DisposeAsync();
    }
}
