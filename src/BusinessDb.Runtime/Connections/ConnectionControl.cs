using System.Data;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>Transaction control that Npgsql does not offer.</summary>
internal static class ConnectionControl
{
    /// <summary>Runs statements in one round trip.</summary>
    public static async Task RunAsync(this NpgsqlConnection connection, string[] statements, CancellationToken cancellation)
    {
        var batch = new NpgsqlBatch(connection);
        await using var owned = batch.ConfigureAwait(false);
        foreach (var statement in statements)
        {
            batch.BatchCommands.Add(new(statement));
        }

        try
        {
            await batch.ExecuteNonQueryAsync(cancellation).ConfigureAwait(false);
        }
        catch (PostgresException error) when (error.IsPoolerMismatch())
        {
            throw ServerErrors.PoolerMismatch(error);
        }
    }

    /// <summary>
    /// Begins a transaction, or returns null inside one. Npgsql knows the server's transaction status but shows it only by
    /// this refusal. Beginning costs no round trip: the <c>BEGIN</c> goes out with the next statement.
    /// </summary>
    public static NpgsqlTransaction? TryBegin(this NpgsqlConnection connection, IsolationLevel isolationLevel)
    {
        try
        {
            return connection.BeginTransaction(isolationLevel);
        }
        catch (InvalidOperationException) when (connection.FullState is ConnectionState.Open)
        {
            return null;
        }
    }
}
