using System.Data;
using System.Runtime.CompilerServices;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>What Npgsql knows of a connection, and does not tell directly.</summary>
internal static class ConnectionControl
{
    private static readonly ConditionalWeakTable<NpgsqlDataSource, NpgsqlConnectionStringBuilder> Parsed = [];

    public static bool IsMultiplexing(this NpgsqlDataSource pool) =>
        Parsed.GetValue(pool, static key => new(key.ConnectionString)).Multiplexing;

    public static bool Prepares(this NpgsqlConnection connection) =>
        new NpgsqlConnectionStringBuilder(connection.ConnectionString).MaxAutoPrepare > 0;

    /// <summary>Whether the server has said that it completed the command.</summary>
    public static bool IsDone(this NpgsqlBatchCommand command) => command.StatementType is not Npgsql.StatementType.Unknown;

    /// <summary>Whether it was committed or rolled back, or its connection closed. Npgsql shows that only by a refusal.</summary>
    public static bool HasEnded(this NpgsqlTransaction transaction)
    {
        try
        {
            _ = transaction.IsolationLevel;
            return false;
        }
        catch (InvalidOperationException)
        {
            return true;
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
