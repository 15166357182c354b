using BusinessDb.Tool.Connections;
using Npgsql;

namespace BusinessDb.Tool.Upgrade.Server;

/// <summary>The session that clones, renames and drops databases, from outside them.</summary>
internal sealed class Maintenance : IAsyncDisposable
{
    private readonly NpgsqlConnection _connection;

    private Maintenance(NpgsqlConnection connection) => _connection = connection;

    public static async Task<Maintenance> OpenAsync(Database database, CancellationToken cancellationToken)
    {
        try
        {
            return await OpenAsync(database.Name == "postgres" ? "template1" : "postgres");
        }
        catch (ToolException refusal) when (refusal.InnerException is PostgresException)
        {
            return await OpenAsync("template1");
        }

        async Task<Maintenance> OpenAsync(string name) =>
            new(await database.Sibling(name).ForWriting().OpenAsync(cancellationToken));
    }

    /// <summary>Keeps other upgrades of the same database out, until this session ends in whatever way.</summary>
    public async Task LockAsync(VersionedName name, CancellationToken cancellationToken)
    {
        try
        {
            // The session of a run that was just killed needs a moment to end.
            await _connection.RunAsync("SET lock_timeout = '3s'", [], cancellationToken);
            await _connection.RunAsync(
                "SELECT pg_advisory_lock(hashtextextended($1, 0))", [name.ClonePrefix], cancellationToken);
            await _connection.RunAsync("RESET lock_timeout", [], cancellationToken);
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.LockNotAvailable)
        {
            throw new ToolException(
                $"Another upgrade of {name.Stem} is running, or the server is still cloning for one that was killed. " +
                "Try again when it has ended.");
        }
    }

    public async Task<bool> ExistsAsync(string name, CancellationToken cancellationToken) =>
        await _connection.ListAsync<bool>("SELECT true FROM pg_database WHERE datname = $1", [name], cancellationToken)
            is [true];

    /// <summary>Makes a copy that nobody can enter before it has the grants of its source.</summary>
    public async Task CloneAsync(string source, string clone, CancellationToken cancellationToken)
    {
        await _connection.RunAsync(
            $"CREATE DATABASE {Quote(clone)} TEMPLATE {Quote(source)} ALLOW_CONNECTIONS false", [], cancellationToken);
        await DatabaseProperties.CopyAsync(_connection, source, clone, cancellationToken);
        await _connection.RunAsync(AllowConnections(clone, true), [], cancellationToken);
    }

    /// <summary>Drops the clones that this run or a killed one left, and returns their names.</summary>
    public async Task<IReadOnlyList<string>> DropClonesAsync(VersionedName name, CancellationToken cancellationToken)
    {
        var clones = await _connection.ListAsync<string>(
            "SELECT datname FROM pg_database WHERE starts_with(datname, $1)", [name.ClonePrefix], cancellationToken);
        foreach (var clone in clones)
        {
            // A killed run's statement goes on in the server. Nobody else's session is ended.
            await _connection.RunAsync(
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1 AND application_name = $2",
                [clone, Sessions.ApplicationName],
                cancellationToken);
            await _connection.RunAsync($"DROP DATABASE {Quote(clone)}", [], cancellationToken);
        }

        return clones;
    }

    /// <summary>Gives clones their final names and closes old databases: all of it, or none.</summary>
    /// <remarks>It cannot be cancelled, since the caller must know which of the two happened.</remarks>
    public Task PublishAsync(IEnumerable<(string Clone, string Name)> renames, IEnumerable<string> retired)
    {
        // Statements that are sent together share a transaction.
        var statements = renames
            .Select(rename => $"ALTER DATABASE {Quote(rename.Clone)} RENAME TO {Quote(rename.Name)}")
            .Concat(retired.Select(name => AllowConnections(name, false)));
        return _connection.RunAsync(string.Join(';', statements), [], CancellationToken.None);
    }

    public static string AllowConnections(string name, bool allow) =>
        $"ALTER DATABASE {Quote(name)} ALLOW_CONNECTIONS {(allow ? "true" : "false")}";

    public ValueTask DisposeAsync() => _connection.DisposeAsync();

    private static string Quote(string name) => $"\"{name.Replace("\"", "\"\"")}\"";
}
