using System.Data;
using Npgsql;

namespace BusinessDb;

/// <summary>
/// A transaction that remembers the objects saved in it. If it rolls back, or its commit fails, they are modified again
/// and can simply be saved once more.
/// </summary>
public sealed class BusinessTransaction : BusinessDatabase
{
    private readonly BusinessDatabase _parent;
    private readonly List<ObjectWrite> _writes = [];
    private bool _hasEnded;
    private bool _isDetached;

    private BusinessTransaction(
        BusinessDatabase parent, NpgsqlConnection connection, NpgsqlTransaction transaction, TransactionAttempt? attempt)
        : base(SharedConnection.For(connection), isTransaction: true, parent.Settings)
    {
        _parent = parent;
        Connection = connection;
        Transaction = transaction;
        Attempt = attempt;
        Shared!.Transaction = this;
    }

    /// <summary>The connection, for Dapper or Npgsql. A write of your own needs a savepoint to get a new xmin.</summary>
    public NpgsqlConnection Connection { get; }

    /// <summary>The transaction, for Dapper or Npgsql. Commit and roll back through this object, not through that one.</summary>
    public NpgsqlTransaction Transaction { get; }

    internal TransactionAttempt? Attempt { get; }

    internal bool IsCommitted { get; private set; }

    /// <summary>Commits. If that fails, the objects saved in the transaction are modified again.</summary>
    /// <param name="cancellationToken">Cancels the wait. The commit may have happened all the same.</param>
    /// <exception cref="SaveOutcomeUnknownException">The connection failed during the commit.</exception>
    public async Task CommitAsync(CancellationToken cancellationToken = default)
    {
        ThrowIfEnded();
        Shared!.Enter();
        _hasEnded = true;
        try
        {
            // Back on the caller's context, where PropertyChanged handlers expect to run.
            await SendCommitAsync(cancellationToken).ConfigureAwait(true);
            IsCommitted = true;
        }
        finally
        {
            Shared.Exit();
            await EndAsync().ConfigureAwait(true);
        }

        await SaveHooks.AfterCommitAsync(_parent, _writes).ConfigureAwait(false);
        _writes.Clear();
    }

    /// <summary>Rolls back, and makes the objects saved in the transaction modified again.</summary>
    /// <param name="cancellationToken">Not used: a rollback, once asked for, always happens.</param>
    public async Task RollbackAsync(CancellationToken cancellationToken = default)
    {
        if (IsCommitted)
        {
            throw new InvalidOperationException("The transaction was committed, so it cannot be rolled back.");
        }

        await CloseAsync().ConfigureAwait(false);
    }

    internal static async Task<BusinessTransaction> BeginAsync(
        BusinessDatabase parent, IsolationLevel isolationLevel, TransactionAttempt? attempt, CancellationToken cancellation)
    {
        WriteScope.RefuseAmbientTransaction();
        var lease = await parent.LeaseAsync(cancellation).ConfigureAwait(false);
        BusinessTransaction? begun = null;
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

    /// <summary>Applies writes made in this transaction, which may have ended if nobody awaited them.</summary>
    /// <returns>Whether they are committed already.</returns>
    internal bool Keep(List<ObjectWrite> writes)
    {
        lock (_writes)
        {
            if (_isDetached && !IsCommitted)
            {
                throw new InvalidOperationException(
                    $"The transaction was rolled back while {writes[0].Target.Identity} was being saved in it. The " +
                    "edits are kept. Await each save before you end its transaction.");
            }

            writes.ForEach(write => write.Apply());
            _writes.AddRange(_isDetached ? [] : writes);
            return _isDetached;
        }
    }

    internal override ValueTask<Lease> LeaseAsync(CancellationToken cancellation)
    {
        ThrowIfEnded();
        return base.LeaseAsync(cancellation);
    }

    internal override void Track(BusinessObject fetched, bool canRepeat)
    {
        base.Track(fetched, canRepeat);
        if (Attempt is not null && canRepeat)
        {
            fetched.State.FetchedIn = Attempt;
        }
    }

    private protected override ValueTask CloseAsync()
    {
        if (_hasEnded)
        {
            return default;
        }

        _hasEnded = true;
        return EndAsync();
    }

    private protected override void Close()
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
            throw ServerErrors.OutcomeUnknown("the transaction", Save.RetryAdvice, error);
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

    /// <summary>Undoes in the objects what was not committed.</summary>
    /// <returns>The connection, if it is to go back to a pool.</returns>
    private NpgsqlConnection? Detach()
    {
        Shared!.Transaction = null;
        lock (_writes)
        {
            _isDetached = true;
        }

        if (!IsCommitted)
        {
            _writes.Reverse();
            _writes.ForEach(write => write.Undo());
            _writes.ForEach(write => write.Announce(Settings.Logger));
            _writes.Clear();
        }

        return _parent.Pool is null ? null : Connection;
    }

    private void ThrowIfEnded()
    {
        if (_hasEnded)
        {
            throw new InvalidOperationException("The transaction has ended. Use the database, or begin a new one.");
        }
    }
}
