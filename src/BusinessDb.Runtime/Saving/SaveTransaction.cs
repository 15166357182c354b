using System.Runtime.ExceptionServices;
using BusinessDb.Connections;
using BusinessDb.Saving.Conflicts;
using Npgsql;

namespace BusinessDb.Saving;

/// <summary>What came of writing. If nothing is set, the writes stand in a borrowed transaction.</summary>
/// <param name="IsCommitted">The writes are committed.</param>
/// <param name="Transaction">The transaction of ours in which they stand.</param>
/// <param name="Conflicts">They were undone, for these reasons.</param>
/// <param name="Unreadable">They are committed, but what came back could not be read.</param>
internal readonly record struct SaveOutcome(
    bool IsCommitted = false,
    OwnTransaction? Transaction = null,
    List<Conflict>? Conflicts = null,
    Exception? Unreadable = null);

/// <summary>The course of a save as the database sees it: all writes pass their checks and stay, or none does.</summary>
internal static class SaveTransaction
{
    public static async ValueTask<SaveOutcome> RunAsync(
        BusinessDatabase db, List<ObjectWrite> writes, CancellationToken cancellation)
    {
        using var activity = Telemetry.StartSave(writes[0].Target.Class.Name, writes.Count, writes[0].IsDelete);
        try
        {
            var lease = await db.LeaseAsync(cancellation).ConfigureAwait(false);
            await using var leased = lease.ConfigureAwait(false);
            for (var staleRetries = 0; ;)
            {
                var isOneTrip = writes is [var only] && Guard.CanGuard(lease, only);
                try
                {
                    var outcome = isOneTrip
                        ? await InOneTripAsync(lease, writes, cancellation).ConfigureAwait(false)
                        : await InTwoTripsAsync(lease, writes, cancellation).ConfigureAwait(false);
                    SaveLog.Report(activity, db.Settings.Logger, writes, outcome.Conflicts);
                    return outcome;
                }
                catch (PostgresException error) when (error.IsStalePlan() && staleRetries++ == 0)
                {
                    writes.ForEach(write => write.Result.Reset());
                }
                catch (PostgresException error) when (isOneTrip && Guard.GiveUpOn(writes[0], error))
                {
                    writes[0].Result.Reset();
                }
            }
        }
        catch (Exception error) when (activity.Fails(error))
        {
            throw;
        }
    }

    /// <summary>Sends guarded statements with no transaction around them: the batch commits or aborts by itself.</summary>
    private static async ValueTask<SaveOutcome> InOneTripAsync(
        Lease lease, List<ObjectWrite> writes, CancellationToken cancellation)
    {
        var write = writes[0];
        using var batch = new SaveBatch(lease, isGuarded: true);
        batch.Add(write, inSavepoint: false);
        try
        {
            await batch.RunAsync(cancellation).ConfigureAwait(false);
        }
        catch (PostgresException error) when (Guard.Explain(write, error) is { } refusal)
        {
            return new(Conflicts: await ConflictFinder.FindAsync(lease, writes, refusal, cancellation).ConfigureAwait(false));
        }
        catch (PostgresException error) when (error.IsSerializationFailure())
        {
            return new(Conflicts: await ConflictFinder.FindAsync(lease, writes, error, cancellation).ConfigureAwait(false));
        }
        catch (Exception error) when (error.HidesOutcome(lease.Connection))
        {
            throw OutcomeUnknown(writes, error);
        }

        var problem = batch.Unreadable ?? Refusals.Of(write);
        return new(IsCommitted: true, Unreadable: problem is null ? null : Refusals.StoredButUnread(write, problem));
    }

    /// <summary>Sends the statements in a transaction or savepoint, looks at what they did, and only then commits.</summary>
    private static async ValueTask<SaveOutcome> InTwoTripsAsync(
        Lease lease, List<ObjectWrite> writes, CancellationToken cancellation)
    {
        var transaction = lease.Transaction;
        var scope = WriteScope.Begin(lease);
        var isCommitting = false;
        Exception? failure = null;
        try
        {
            await SaveBatch.RunAllAsync(lease, writes, cancellation).ConfigureAwait(false);
            if (!writes.Exists(write => write.Result.HasFailed))
            {
                isCommitting = !scope.IsSavepoint;
                await scope.CommitAsync(cancellation).ConfigureAwait(false);
                return new(IsCommitted: !scope.IsSavepoint, scope.IsSavepoint ? transaction : null);
            }
        }
        catch (Exception error)
        {
            failure = isCommitting && error.HidesOutcome(lease.Connection) ? OutcomeUnknown(writes, error) : error;
        }

        await scope.RollbackAsync().ConfigureAwait(false);
        if (failure is not null && !MayBeDueToStaleness(failure, lease, writes))
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        var conflicts = failure switch
        {
            null => await ConflictFinder.FindAsync(lease, writes.FindAll(w => w.Result.HasFailed), null, cancellation)
                .ConfigureAwait(false),
            PostgresException error when error.IsSerializationFailure() && scope.IsSavepoint =>
                await ConflictFinder.FindBehindSnapshotAsync(lease, writes, error, cancellation).ConfigureAwait(false),
            _ => await ConflictFinder.FindAsync(lease, writes, failure, cancellation).ConfigureAwait(false),
        };
        return new(Conflicts: conflicts);
    }

    /// <summary>An error that follows a missed row is often its consequence, and the conflict is the real news.</summary>
    private static bool MayBeDueToStaleness(Exception failure, Lease lease, List<ObjectWrite> writes) => failure switch
    {
        // TransactAsync deals with these by running its work again.
        PostgresException { SqlState: PostgresErrorCodes.SerializationFailure } => lease.Transaction?.Attempt is null,
        PostgresException { SqlState: PostgresErrorCodes.DeadlockDetected } => false,
        PostgresException error when !error.IsRefusal() || error.IsStalePlan() => false,
        PostgresException or FieldMappingException => writes.Exists(write => write.Result.Miss is not null),
        _ => false,
    };

    private static SaveOutcomeUnknownException OutcomeUnknown(List<ObjectWrite> writes, Exception cause) =>
        ServerErrors.OutcomeUnknown(
            writes is [var only] ? $"the write of {only.Target.Identity}" : $"the save of {writes.Count} objects",
            ServerErrors.SaveAgainAdvice,
            cause);
}
