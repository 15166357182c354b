using System.Data;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>A transaction that we began, and so see end. It holds what must be undone in memory unless it commits.</summary>
internal sealed class OwnTransaction
{
    private readonly SharedConnection _shared;
    private readonly List<IUndoable> _changes = [];
    private bool _hasEnded;
    private bool _isDetached;

    private OwnTransaction(
        BusinessDatabase parent, NpgsqlConnection connection, NpgsqlTransaction transaction, TransactionAttempt? attempt)
    {
        Parent = parent;
        Transaction = transaction;
        Attempt = attempt;
        _shared = SharedConnection.For(connection);
        _shared.Transaction = this;
    }

    /// <summary>The database on which it was begun.</summary>
    public BusinessDatabase Parent { get; }

    public NpgsqlConnection Connection => _shared.Connection;

    public NpgsqlTransaction Transaction { get; }

    public TransactionAttempt? Attempt { get; }

    public bool IsCommitted { get; private set; }

    public static async Task<OwnTransaction> BeginAsync(
        BusinessDatabase parent, IsolationLevel isolationLevel, TransactionAttempt? attempt, CancellationToken cancellation)
    {
        WriteScope.RefuseAmbientTransaction();
        var lease = await parent.LeaseAsync(cancellation).ConfigureAwait(false);
        OwnTransaction? begun = null;
        try
        {
            var transaction = (lease.IsInTransaction is true ? null : lease.Connection.TryBegin(isolationLevel))
                ?? throw new InvalidOperationException(
                    "This database is in a transaction already, and transactions do not nest. Use it as it is: each " +
                    "save in it is all or nothing by itself.");
            return begun = new(parent, lease.Connection, transaction, attempt);
        }
        finally
        {
            // A pooled connection stays with the transaction. A borrowed one is free for its operations.
            if (begun is null || parent.Pool is null)
            {
                await lease.DisposeAsync().ConfigureAwait(false);
            }
        }
    }

    /// <summary>Applies changes made in this transaction, which may have ended if nobody awaited them.</summary>
    /// <returns>Whether they are committed already.</returns>
    public bool Keep(IReadOnlyList<IUndoable> changes)
    {
        lock (_changes)
        {
            if (_isDetached && !IsCommitted)
            {
                throw new InvalidOperationException(
                    $"The transaction was rolled back while {changes[0].Subject} was being saved in it. The " +
                    "edits are kept. Await each save before you end its transaction.");
            }

            foreach (var change in changes)
            {
                change.Apply();
            }

            _changes.AddRange(_isDetached ? [] : changes);
            return _isDetached;
        }
    }

    public async Task CommitAsync(CancellationToken cancellation)
    {
        ThrowIfEnded();
        _shared.Enter();
        _hasEnded = true;
        try
        {
            // Back on the caller's context, where PropertyChanged handlers expect to run.
            await SendCommitAsync(cancellation).ConfigureAwait(true);
            IsCommitted = true;
        }
        finally
        {
            _shared.Exit();
            await EndAsync().ConfigureAwait(true);
        }

        foreach (var change in _changes)
        {
            await change.AfterCommitAsync(Parent).ConfigureAwait(true);
        }

        _changes.Clear();
    }

    /// <summary>Rolls back, unless it has ended.</summary>
    public ValueTask CloseAsync()
    {
        if (_hasEnded)
        {
            return default;
        }

        _hasEnded = true;
        return EndAsync();
    }

    public void Close()
    {
        if (_hasEnded)
        {
            return;
        }

        _hasEnded = true;
        try
        {
            Transaction.Dispose();
        }
        finally
        {
            Detach()?.Dispose();
        }
    }

    public void ThrowIfEnded()
    {
        if (_hasEnded)
        {
            throw new InvalidOperationException("The transaction has ended. Use the database, or begin a new one.");
        }
    }

    private async Task SendCommitAsync(CancellationToken cancellation)
    {
        if (Connection.State is not ConnectionState.Open)
        {
            throw SharedConnection.Lost();
        }

        try
        {
            // PostgreSQL answers the COMMIT of a failed transaction with a rollback and no error. A savepoint does fail.
            await Connection.RunAsync(["SAVEPOINT businessdb_commit", "COMMIT"], cancellation).ConfigureAwait(false);
        }
        catch (PostgresException error) when (error.SqlState is PostgresErrorCodes.InFailedSqlTransaction)
        {
            throw new BusinessDbException(
                "An earlier statement of this transaction failed, so nothing was committed. Its objects are modified " +
                "again: save them in a new transaction.",
                error);
        }
        catch (PostgresException error) when (error.SqlState is PostgresErrorCodes.NoActiveSqlTransaction)
        {
            throw new InvalidOperationException(
                "The transaction was ended through Npgsql, so its objects count as not saved. Call CommitAsync or " +
                "RollbackAsync on the BusinessTransaction only.",
                error);
        }
        catch (Exception error) when (error.HidesOutcome(Connection))
        {
            throw ServerErrors.OutcomeUnknown("the transaction", ServerErrors.SaveAgainAdvice, error);
        }
    }

    private async ValueTask EndAsync()
    {
        try
        {
            // This rolls back whatever is still open.
            await Transaction.DisposeAsync().ConfigureAwait(true);
        }
        finally
        {
            if (Detach() is { } pooled)
            {
                await pooled.DisposeAsync().ConfigureAwait(false);
            }
        }
    }

    /// <summary>Undoes in memory what was not committed.</summary>
    /// <returns>The connection, if it is to go back to a pool.</returns>
    private NpgsqlConnection? Detach()
    {
        _shared.Transaction = null;
        lock (_changes)
        {
            _isDetached = true;
        }

        if (!IsCommitted)
        {
            _changes.Reverse();
            _changes.ForEach(change => change.Undo());
            _changes.ForEach(change => change.Announce(Parent.Settings.Logger));
            _changes.Clear();
        }

        return Parent.Pool is null ? null : Connection;
    }
}
