using System.Data;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>A transaction that we began, and so see end. It holds what must be undone in memory unless it commits.</summary>
internal sealed class OwnTransaction
{
    private const int MillisecondsBetweenInterrupts = 2;

    private readonly SharedConnection _shared;
    private Exception? _doubt;
    private bool _hasEnded;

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

    public PendingChanges Changes { get; } = new();

    public bool IsCommitted { get; private set; }

    /// <summary>The changes that it held when the server refused its commit.</summary>
    public IUndoable[] Refused { get; private set; } = [];

    /// <summary>The user has its connection.</summary>
    public bool IsExposed { get => field || Parent.Pool is null; private set; }

    /// <summary>What must go ahead of its next statement. At first, that is its isolation level and its settings.</summary>
    public Preamble Preamble { get; } = new();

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

            // The owner of a borrowed connection may use it at any time, so there nothing can wait for our next statement.
            var own = new OwnTransaction(parent, lease.Connection, transaction, attempt);
            var preamble = parent.Pool is null ? lease.Preamble : own.Preamble;
            if (isolationLevel is IsolationLevel.Unspecified)
            {
                preamble.RestartAtDefaultIsolation();
            }

            preamble.Add(parent.CallerSettings);
            try
            {
                await (lease.HasPreamble ? lease.RunAsync([], CancellationToken.None) : Task.CompletedTask).ConfigureAwait(false);
            }
            catch
            {
                preamble.Clear();
                await own.EndAsync().ConfigureAwait(false);
                throw;
            }

            return begun = own;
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

    /// <summary>Sends the preamble now, since the user is about to send statements that we do not see.</summary>
    public void Expose()
    {
        IsExposed = true;

        // An operation that is running takes the preamble along.
        if (_hasEnded || Preamble.IsEmpty || !_shared.TryEnter())
        {
            return;
        }

        var lease = new Lease(Parent, Connection, _shared);
        try
        {
            Preamble.Send(lease);
        }
        finally
        {
            lease.Exit();
        }
    }

    public async Task CommitAsync(CancellationToken cancellation)
    {
        ThrowIfEnded();
        _shared.Enter();
        _hasEnded = true;
        DoubtIfEndedElsewhere();
        try
        {
            // Back on the caller's context, where PropertyChanged handlers expect to run.
            await SendCommitAsync(cancellation).ConfigureAwait(true);
            IsCommitted = true;
        }
        catch (Exception error) when (error is SaveOutcomeUnknownException or OperationCanceledException)
        {
            _doubt = error;
            throw;
        }
        catch (PostgresException)
        {
            Refused = Changes.ToArray();
            throw;
        }
        finally
        {
            await EndAsync().ConfigureAwait(true);
        }

        await Changes.AfterCommitAsync(Parent).ConfigureAwait(true);
    }

    /// <summary>Rolls back, unless it has ended. An operation that still runs in it is cancelled and awaited first.</summary>
    public async ValueTask CloseAsync()
    {
        if (_hasEnded)
        {
            return;
        }

        _hasEnded = true;
        while (!TryQuiet())
        {
            await Task.Delay(MillisecondsBetweenInterrupts).ConfigureAwait(true);
        }

        DoubtIfEndedElsewhere();
        await EndAsync().ConfigureAwait(true);
    }

    public void Close()
    {
        if (_hasEnded)
        {
            return;
        }

        _hasEnded = true;
        while (!TryQuiet())
        {
            Thread.Sleep(MillisecondsBetweenInterrupts);
        }

        DoubtIfEndedElsewhere();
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

    /// <summary>A query would still run, and as the user who logged in.</summary>
    public void ThrowIfSettingsAreGone()
    {
        if (Parent.CallerSettings is not null && IsExposed && Transaction.HasEnded())
        {
            throw EndedElsewhere(cause: null);
        }
    }

    private static InvalidOperationException EndedElsewhere(Exception? cause) => new(
        "The transaction was ended through Npgsql, so its objects count as not saved. Call CommitAsync or " +
        "RollbackAsync on the BusinessTransaction only.",
        cause);

    /// <summary>The user may have committed it, and then its new objects must not be inserted again.</summary>
    private void DoubtIfEndedElsewhere() => _doubt = IsExposed && Transaction.HasEnded() ? EndedElsewhere(cause: null) : null;

    /// <summary>Whether no operation is at work on the connection. One that is, is told to stop.</summary>
    private bool TryQuiet()
    {
        if (!_shared.TryEnter())
        {
            return _shared.Holder?.Interrupt() is true;
        }

        _shared.Exit();
        return true;
    }

    /// <summary>Commits on the connection that the caller has entered, and exits it.</summary>
    private async Task SendCommitAsync(CancellationToken cancellation)
    {
        var lease = new Lease(Parent, Connection, _shared);
        await using var leased = lease.ConfigureAwait(false);
        if (Connection.State is not ConnectionState.Open)
        {
            throw SharedConnection.Lost();
        }

        try
        {
            // PostgreSQL answers the COMMIT of a failed transaction with a rollback and no error. A savepoint does fail.
            await lease.RunAsync(["SAVEPOINT businessdb_commit", "COMMIT"], cancellation).ConfigureAwait(false);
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
            throw EndedElsewhere(error);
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
        Changes.End(IsCommitted, _doubt, Parent.Settings.Logger);
        return Parent.Pool is null ? null : Connection;
    }
}
