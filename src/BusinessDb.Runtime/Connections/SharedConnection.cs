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
    private volatile Lease? _holder;
    private bool _hasBroken;
    private int _busy;

    private SharedConnection(NpgsqlConnection connection)
    {
        Connection = connection;

        // Its state alone does not tell: Dapper opens a broken connection for one command, and leaves it merely closed.
        connection.StateChange += (_, _) => _hasBroken |= connection.FullState is ConnectionState.Broken;
    }

    public NpgsqlConnection Connection { get; }

    /// <summary>Our own transaction on the connection, whichever database an operation comes through.</summary>
    public OwnTransaction? Transaction { get; set; }

    /// <summary>The operation that is running, if any.</summary>
    public Lease? Holder { get => _holder; set => _holder = value; }

    /// <summary>Called when a connection is handed to us, as it is now.</summary>
    public static SharedConnection For(NpgsqlConnection connection)
    {
        var shared = All.GetValue(connection, key => new(key));
        shared._hasBroken = connection.FullState is ConnectionState.Broken;
        return shared;
    }

    public async ValueTask<Lease> LeaseAsync(BusinessDatabase db, CancellationToken cancellation)
    {
        Enter();
        try
        {
            if (Connection.State is ConnectionState.Closed)
            {
                await (db.IsTransaction || Transaction is not null ? throw Lost()
                    : _hasBroken ? throw Broken()
                    : Connection.OpenAsync(cancellation)).ConfigureAwait(false);
            }

            _hasBroken = false;
            Transaction?.ThrowIfSettingsAreGone();
            return new(db, Connection, this);
        }
        catch
        {
            Exit();
            throw;
        }
    }

    public void Enter()
    {
        if (!TryEnter())
        {
            throw new InvalidOperationException(
                "This connection or transaction is busy with another operation. Await each before you start the next, " +
                "use SaveAllAsync for many objects, and read a stream to its end before you save.");
        }
    }

    public bool TryEnter() => Interlocked.Exchange(ref _busy, 1) == 0;

    public void Exit()
    {
        _holder = null;
        Volatile.Write(ref _busy, 0);
    }

    // EF Core also closes its connection after a commit, and a borrowed transaction does not tell how it ended.
    public static BusinessDbException Lost() => new(
        "The transaction has ended, since its connection is closed or broken. Unless it was committed before that, the " +
        "server has rolled it back. Begin a new transaction.");

    private static BusinessDbException Broken() => new(
        "The borrowed connection is broken, so the server has rolled back any transaction that it was in. It is not " +
        "opened again, since the rest of that work would then commit alone. Open it yourself, and start over.");
}
