using Npgsql;

namespace BusinessDb.Connections;

/// <summary>
/// Keeps our default of preparing statements away from poolers. Every Npgsql connection gives its statements the same
/// names, so on a server connection that several share, one can silently run another's statement. A pooler shows
/// itself by the process id that it makes up when a client logs in.
/// </summary>
internal static class PoolerCheck
{
    private const string ServersProcess = "SELECT pg_backend_pid()";

    public static void Run(NpgsqlConnection connection)
    {
        using var command = new NpgsqlCommand(ServersProcess, connection);
        Compare(connection, command.ExecuteScalar());
    }

    public static async Task RunAsync(NpgsqlConnection connection)
    {
        using var command = new NpgsqlCommand(ServersProcess, connection);
        Compare(connection, await command.ExecuteScalarAsync().ConfigureAwait(false));
    }

    private static void Compare(NpgsqlConnection connection, object? serversProcess)
    {
        if (!connection.ProcessID.Equals(serversProcess))
        {
            throw new BusinessDbException(
                "This connection leads through a pooler or proxy, where a prepared statement may be mistaken for " +
                "another client's. Add 'Max Auto Prepare=0' to the connection string. If it is in session mode or " +
                "tracks prepared statements (PgBouncer 1.21 or later), add 'Max Auto Prepare=256' instead.");
        }
    }
}
