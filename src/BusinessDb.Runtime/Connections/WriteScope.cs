using System.Data;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>
/// Makes a write all or nothing: a transaction of its own or, inside another, a savepoint. The savepoint also gives the
/// write a new xmin, without which a second copy of the row would pass its check. A scope opens with the next batch, at
/// no round trip of its own, and scopes may nest.
/// </summary>
internal sealed class WriteScope
{
    private const string SavepointPrefix = "businessdb_write";
    private const string Begins = "BEGIN";
    private const string BeginsSnapshot = "BEGIN ISOLATION LEVEL REPEATABLE READ";

    private readonly Lease? _lease;
    private readonly string? _savepoint;
    private readonly NpgsqlTransaction? _npgsqls;
    private NpgsqlBatchCommand? _ending;
    private bool _isLeft;

    private WriteScope(Lease? lease, string? savepoint, NpgsqlTransaction? npgsqls)
    {
        _lease = lease;
        _savepoint = savepoint;
        _npgsqls = npgsqls;
        lease?.Scopes += 1;
    }

    /// <summary>A scope that does nothing, for a statement that commits by itself.</summary>
    public static WriteScope None { get; } = new(null, null, null);

    public bool IsSavepoint => _savepoint is not null;

    private string Ending => IsSavepoint ? $"RELEASE {_savepoint}" : "COMMIT";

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

    /// <summary>A transaction at the server's default isolation level, or a savepoint.</summary>
    public static WriteScope Begin(Lease lease)
    {
        if (TryBeginTransaction(lease, IsolationLevel.Unspecified) is { } transaction)
        {
            return transaction;
        }

        var savepoint = lease.Scopes == 0 ? SavepointPrefix : $"{SavepointPrefix}_{lease.Scopes}";
        lease.Preamble.Add($"SAVEPOINT {savepoint}");
        return new(lease, savepoint, npgsqls: null);
    }

    /// <summary>A transaction in which all statements see one snapshot, or null inside another transaction.</summary>
    public static WriteScope? TryBeginSnapshot(Lease lease) => TryBeginTransaction(lease, IsolationLevel.RepeatableRead);

    /// <summary>Whether the statement that failed was a scope's <c>SAVEPOINT</c>, or one before it.</summary>
    public static bool FailedToOpen(Lease lease) => lease.Scopes > 0 && lease.HasPreamble;

    /// <summary>Ends a full batch with the commit, so that <see cref="CommitAsync"/> needs no round trip.</summary>
    public WriteScope EndWith(NpgsqlBatch batch)
    {
        if (_lease is not null)
        {
            batch.BatchCommands.Add(_ending = new(Ending));
        }

        return this;
    }

    /// <summary>For a scope around a single batch that somebody else reads. Should that fail, the pool rolls back.</summary>
    public void LeaveToItsBatch() => _lease?.Scopes -= 1;

    public async ValueTask CommitAsync(CancellationToken cancellation)
    {
        if (_lease is null)
        {
            return;
        }

        if (_ending?.IsDone() is not true)
        {
            await _lease.RunAsync([Ending], IsSavepoint ? CancellationToken.None : cancellation).ConfigureAwait(false);
        }

        await LeaveAsync(_lease).ConfigureAwait(false);
    }

    /// <summary>Undoes what is not committed. It does not throw, since the caller has the real error to report.</summary>
    public async ValueTask RollbackAsync()
    {
        if (_lease is null || _isLeft)
        {
            return;
        }

        if (Undoing(_lease) is { } statements && _lease.Connection.State is ConnectionState.Open)
        {
            // If it fails, the connection is gone or its transaction is aborted. Either way the write is never committed.
            await _lease.RunAsync(statements, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await LeaveAsync(_lease).ConfigureAwait(false);
        await _lease.CatchUpOnTypesAsync().ConfigureAwait(false);

        // What follows is the search for the cause. A stale prepared statement there would abort the caller's transaction.
        _lease.FreshStart = IsSavepoint ? Preparation.Unique() : 0;
    }

    private static WriteScope? TryBeginTransaction(Lease lease, IsolationLevel level)
    {
        if (lease.IsInTransaction is true)
        {
            return null;
        }

        if (!lease.MayReconnect)
        {
            lease.ThrowIfLost();
        }

        // Npgsql must be asked where there may be a transaction already, and told where commands share connections.
        NpgsqlTransaction? npgsqls = null;
        if (lease.IsAlone && !lease.Pool!.IsMultiplexing())
        {
            lease.Preamble.Add(level is IsolationLevel.Unspecified ? Begins : BeginsSnapshot);
        }
        else if ((npgsqls = lease.Connection.TryBegin(level)) is null)
        {
            return null;
        }
        else if (level is IsolationLevel.Unspecified)
        {
            lease.Preamble.RestartAtDefaultIsolation();
        }

        lease.Preamble.Add(lease.CallerSettings);
        return new(lease, savepoint: null, npgsqls);
    }

    private string[]? Undoing(Lease lease)
    {
        if (_ending?.IsDone() is true)
        {
            return null;
        }

        if (IsSavepoint)
        {
            return lease.Preamble.Withdraw($"SAVEPOINT {_savepoint}") ? null : [$"ROLLBACK TO {_savepoint}", Ending];
        }

        var hasBegun = !lease.Preamble.Withdraw(Begins) && !lease.Preamble.Withdraw(BeginsSnapshot);
        lease.Preamble.Clear();
        return hasBegun && _npgsqls is null ? ["ROLLBACK"] : null;
    }

    private ValueTask LeaveAsync(Lease lease)
    {
        _isLeft = true;
        lease.Scopes--;

        // This rolls back whatever is still open.
        return _npgsqls?.DisposeAsync() ?? default;
    }
}
