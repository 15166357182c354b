using System.Data;
using System.Runtime.CompilerServices;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>
/// A connection that serves many operations, one at a time. Two saves that took turns on it between their round trips
/// could roll back to each other's savepoints, so the second is refused.
/// </summary>
internal sealed class SharedConnection
{
    private static readonly ConditionalWeakTable<NpgsqlConnection, SharedConnection> All = [];
    private int _busy;

    private SharedConnection(NpgsqlConnection connection) => Connection = connection;

    public NpgsqlConnection Connection { get; }

    /// <summary>Our own transaction on the connection, whichever database an operation comes through.</summary>
    public OwnTransaction? Transaction { get; set; }

    public static SharedConnection For(NpgsqlConnection connection) => All.GetValue(connection, key => new(key));

    public async ValueTask<NpgsqlConnection> EnterAsync(bool mayOpen, CancellationToken cancellation)
    {
        Enter();
        try
        {
            if (Connection.State is ConnectionState.Closed)
            {
                await (mayOpen && Transaction is null ? Connection.OpenAsync(cancellation) : throw Lost()).ConfigureAwait(false);
            }

            return Connection;
        }
        catch
        {
            Exit();
            throw;
        }
    }

    public void Enter()
    {
        if (Interlocked.Exchange(ref _busy, 1) != 0)
        {
            throw new InvalidOperationException(
                "This connection or transaction is busy with another operation. Await each before you start the next, " +
                "use SaveAllAsync for many objects, and read a stream to its end before you save.");
        }
    }

    public void Exit() => Volatile.Write(ref _busy, 0);

    public static BusinessDbException Lost() => new(
        "The transaction's connection is closed or broken, so the server has rolled it back. Begin a new transaction.");
}
