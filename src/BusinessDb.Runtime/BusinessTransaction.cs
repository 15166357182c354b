using System.Data;
using BusinessDb.Connections;
using BusinessDb.Saving.Validation;
using Npgsql;

namespace BusinessDb;

/// <summary>
/// A transaction that remembers the objects saved in it. If it rolls back, or its commit fails, they are modified again
/// and can simply be saved once more.
/// </summary>
public sealed class BusinessTransaction : BusinessDatabase
{
    private BusinessTransaction(OwnTransaction own)
        : base(SharedConnection.For(own.Connection), isTransaction: true, own.Parent.Settings) => Own = own;

    /// <summary>
    /// The connection, for Dapper or Npgsql. A write of your own needs a savepoint to get a new xmin. If nothing has run in
    /// the transaction yet, getting this may wait for the server to begin it.
    /// </summary>
    public NpgsqlConnection Connection => Exposed.Connection;

    /// <summary>The transaction, for Dapper or Npgsql. Commit and roll back through this object, not through that one.</summary>
    public NpgsqlTransaction Transaction => Exposed.Transaction;

    internal OwnTransaction Own { get; }

    private OwnTransaction Exposed
    {
        get
        {
            Own.Expose();
            return Own;
        }
    }

    /// <summary>Commits. If that fails, the objects saved in the transaction are modified again.</summary>
    /// <param name="cancellationToken">Cancels the wait. The commit may have happened all the same.</param>
    /// <exception cref="SaveOutcomeUnknownException">The connection failed, or no synchronous standby confirmed.</exception>
    /// <exception cref="ValidationFailedException">A deferred constraint with a <c>[ConstraintMessage]</c> is broken.</exception>
    public async Task CommitAsync(CancellationToken cancellationToken = default)
    {
        try
        {
            await Own.CommitAsync(cancellationToken).ConfigureAwait(true);
        }
        catch (PostgresException error) when (error.ConstraintName is not null && new Violations(error).AtCommit(Own.Refused)
            is { } invalid)
        {
            invalid.Show();
            throw invalid;
        }
    }

    /// <summary>Rolls back, and makes the objects saved in the transaction modified again.</summary>
    /// <param name="cancellationToken">Not used: a rollback, once asked for, always happens.</param>
    public async Task RollbackAsync(CancellationToken cancellationToken = default)
    {
        if (Own.IsCommitted)
        {
            throw new InvalidOperationException("The transaction was committed, so it cannot be rolled back.");
        }

        await CloseAsync().ConfigureAwait(false);
    }

    internal static async Task<BusinessTransaction> BeginAsync(
        BusinessDatabase parent, IsolationLevel isolationLevel, TransactionAttempt? attempt, CancellationToken cancellation) =>
        new(await OwnTransaction.BeginAsync(parent, isolationLevel, attempt, cancellation).ConfigureAwait(false));

    internal override ValueTask<Lease> LeaseAsync(CancellationToken cancellation)
    {
        Own.ThrowIfEnded();
        return base.LeaseAsync(cancellation);
    }

    internal override void Track(BusinessObject fetched, bool canRepeat)
    {
        base.Track(fetched, canRepeat);
        if (Own.Attempt is not null && canRepeat)
        {
            fetched.State.FetchedIn = Own.Attempt;
        }
    }

    private protected override ValueTask CloseAsync() => Own.CloseAsync();

    private protected override void Close() => Own.Close();
}
