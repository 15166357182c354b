using System.Data;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>
/// Makes a write all or nothing: a transaction of its own or, inside another, a savepoint. The savepoint also gives the
/// write a new xmin, without which a second copy of the row would pass its check. The default scope does nothing.
/// </summary>
internal readonly struct WriteScope
{
    private const string Savepoint = "businessdb_write";
    private readonly NpgsqlConnection? _connection;
    private readonly NpgsqlTransaction? _own;

    private WriteScope(NpgsqlConnection connection, NpgsqlTransaction? own)
    {
        _connection = connection;
        _own = own;
    }

    public bool IsSavepoint => _connection is not null && _own is null;

    public static void RefuseAmbientTransaction()
    {
        if (System.Transactions.Transaction.Current is not null)
        {
            throw new InvalidOperationException(
                "BusinessDb does not write inside a TransactionScope: if the scope rolled back, objects would still " +
                "look saved. Use db.BeginTransactionAsync() or db.TransactAsync(), or a scope with " +
                "TransactionScopeOption.Suppress around this call.");
        }
    }

    public static async ValueTask<WriteScope> BeginAsync(Lease lease, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var connection = lease.Connection;
        if (lease.IsInTransaction is not true && connection.TryBegin(IsolationLevel.ReadCommitted) is { } own)
        {
            return new(connection, own);
        }

        try
        {
            // Not cancellable: it must be certain whether the savepoint exists.
            await connection.RunAsync([$"SAVEPOINT {Savepoint}"], CancellationToken.None).ConfigureAwait(false);
            return new(connection, own: null);
        }
        catch (PostgresException error) when (error.SqlState is PostgresErrorCodes.NoActiveSqlTransaction)
        {
            throw new InvalidOperationException("The transaction has ended, so nothing was written. Begin a new one.", error);
        }
    }

    public async ValueTask CommitAsync(CancellationToken cancellation)
    {
        if (_own is not null)
        {
            await _own.CommitAsync(cancellation).ConfigureAwait(false);
            await _own.DisposeAsync().ConfigureAwait(false);
        }
        else if (_connection is not null)
        {
            await _connection.RunAsync([$"RELEASE {Savepoint}"], CancellationToken.None).ConfigureAwait(false);
        }
    }

    /// <summary>Undoes the write. It does not throw, since the caller has the real error to report.</summary>
    public async ValueTask RollbackAsync()
    {
        try
        {
            if (_own is not null)
            {
                await _own.DisposeAsync().ConfigureAwait(false);
            }
            else if (_connection?.State is ConnectionState.Open)
            {
                await _connection.RunAsync([$"ROLLBACK TO {Savepoint}", $"RELEASE {Savepoint}"], CancellationToken.None)
                    .ConfigureAwait(false);
            }
        }
        catch (NpgsqlException)
        {
            // The connection is gone or its transaction is aborted. Either way the write can never be committed.
        }
    }
}
