using System.Collections.Concurrent;
using BusinessDb.Testing.Scripts;
using BusinessDb.Testing.Servers;
using Npgsql;

namespace BusinessDb.Testing;

/// <summary>A PostgreSQL server for tests and samples. Disposing of it removes everything that it made.</summary>
/// <example>
/// <code>
/// await using var server = await ThrowawayPostgres.StartAsync();
/// var connectionString = await server.CreateDatabaseAsync("CREATE TABLE person (name text)");
/// </code>
/// </example>
public sealed class ThrowawayPostgres : IAsyncDisposable
{
    private readonly IPostgresServer _server;
    private readonly ConcurrentQueue<string> _databases = new();
    private int _disposed;

    internal ThrowawayPostgres(IPostgresServer server) => _server = server;

    /// <summary>The connection string of the server's maintenance database.</summary>
    public string ConnectionString => _server.ConnectionString;

    /// <summary>
    /// Uses the server named by <c>BUSINESSDB_POSTGRES</c>; else starts one from PostgreSQL's programs, found through
    /// <c>BUSINESSDB_POSTGRES_BIN</c>, <c>PATH</c> or the usual install folders; else starts one in Docker.
    /// </summary>
    /// <exception cref="InvalidOperationException">No server could be had. The message says what to do.</exception>
    public static Task<ThrowawayPostgres> StartAsync(CancellationToken cancellationToken = default) =>
        StartAsync(new ThrowawayPostgresOptions(), cancellationToken);

    /// <inheritdoc cref="StartAsync(CancellationToken)"/>
    public static async Task<ThrowawayPostgres> StartAsync(
        ThrowawayPostgresOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return new(await ServerSources.OfThisMachine.StartAsync(options, cancellationToken).ConfigureAwait(false));
    }

    /// <summary>Creates a new database and returns its connection string. Tests may call this in parallel.</summary>
    /// <param name="schemaSql">
    /// A script to run in it, statement by statement as <c>psql</c> would. Plain <c>pg_dump</c> output works too.
    /// </param>
    /// <param name="cancellationToken">Cancels the script.</param>
    /// <exception cref="InvalidOperationException">The script failed. The message gives the line.</exception>
    public async Task<string> CreateDatabaseAsync(
        string? schemaSql = null, CancellationToken cancellationToken = default)
    {
        ObjectDisposedException.ThrowIf(Volatile.Read(ref _disposed) != 0, this);
        var name = $"businessdb_test_{Guid.NewGuid():N}";

        // Noted first, since a cancelled CREATE DATABASE may still have gone through.
        _databases.Enqueue(name);
        var create = $"CREATE DATABASE {name} TEMPLATE template0";
        await RunAsync(ConnectionString, create, cancellationToken).ConfigureAwait(false);
        if (schemaSql is not null)
        {
            try
            {
                await RunAsync(ConnectionStringOf(name), schemaSql, cancellationToken).ConfigureAwait(false);
            }
            catch (ScriptException failure)
            {
                throw new InvalidOperationException(
                    $"The schema script failed at line {failure.Line}: {failure.Message}", failure.InnerException);
            }
        }

        return ConnectionStringOf(name);
    }

    /// <summary>Removes the server or, from that of <c>BUSINESSDB_POSTGRES</c>, the databases made here.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _disposed, 1) != 0)
        {
            return;
        }

        foreach (var name in _databases)
        {
            using var pooled = new NpgsqlConnection(ConnectionStringOf(name));
            NpgsqlConnection.ClearPool(pooled);
        }

        if (_server is BorrowedServer && !_databases.IsEmpty)
        {
            var drops = string.Concat(_databases.Select(name => $"DROP DATABASE IF EXISTS {name} WITH (FORCE);"));
            await RunAsync(ConnectionString, drops, CancellationToken.None).ConfigureAwait(false);
        }

        await _server.DisposeAsync().ConfigureAwait(false);
    }

    private string ConnectionStringOf(string database) =>
        new NpgsqlConnectionStringBuilder(ConnectionString) { Database = database }.ConnectionString;

    private static async Task RunAsync(string connectionString, string script, CancellationToken cancellationToken)
    {
        // Unpooled, so that nothing stays connected, and outside any TransactionScope of the calling test.
        var settings = new NpgsqlConnectionStringBuilder(connectionString)
        {
            Pooling = false,
            Enlist = false,
            MaxAutoPrepare = 0,
            IncludeErrorDetail = true,
        };
        var connection = new NpgsqlConnection(settings.ConnectionString);
        await using (connection.ConfigureAwait(false))
        {
            await connection.OpenAsync(cancellationToken).ConfigureAwait(false);
            await ScriptStatement.RunAllAsync(ScriptSplitter.Split(script), connection, cancellationToken)
                .ConfigureAwait(false);
        }
    }
}
