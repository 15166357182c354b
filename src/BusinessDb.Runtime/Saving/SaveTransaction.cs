using System.Data;
using System.Runtime.ExceptionServices;
using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Objects.Documents;
using BusinessDb.Reading;
using BusinessDb.Saving.Conflicts;
using BusinessDb.Saving.Effects;
using BusinessDb.Saving.Scripts;
using BusinessDb.Saving.Sets;
using BusinessDb.Saving.Statements;
using BusinessDb.Saving.Validation;
using Npgsql;

namespace BusinessDb.Saving;

/// <summary>What came of writing: the effects of writes that stand, or the conflicts for which all was undone.</summary>
/// <param name="Effects">What to do to the objects.</param>
/// <param name="IsCommitted">The writes are committed, and do not merely stand in a transaction.</param>
/// <param name="Transaction">The transaction of ours in which they stand.</param>
/// <param name="Conflicts">They were undone, for these reasons.</param>
/// <param name="Unreadable">They stand, but what came back could not be read.</param>
internal readonly record struct SaveOutcome(
    List<WriteEffect>? Effects = null,
    bool IsCommitted = false,
    OwnTransaction? Transaction = null,
    List<Conflict>? Conflicts = null,
    Exception? Unreadable = null);

/// <summary>The course of a save as the database sees it: all writes pass their checks and stay, or none does.</summary>
internal sealed class SaveTransaction(Lease lease, List<ObjectWrite> writes, CancellationToken cancellation)
{
    private const int MostDeadlocks = 3;

    private bool _mayLock = true;
    private bool _isInAnyOrder;
    private bool _mayBeBrief = true;
    private bool _hasMetStalePlan;
    private int _deadlocks;

    public static async ValueTask<SaveOutcome> RunAsync(
        BusinessDatabase db, List<ObjectWrite> writes, SaveMode mode, CancellationToken cancellation)
    {
        using var activity = Telemetry.StartSave(writes[0].Target.Class.Name, writes.Count, writes[0].IsDelete);
        try
        {
            var lease = await db.LeaseAsync(cancellation).ConfigureAwait(false);
            await using var leased = lease.ConfigureAwait(false);
            while (InDoubt(writes) is { } unfetched)
            {
                await ByKey.LearnColumnTypesAsync(lease, unfetched, cancellation).ConfigureAwait(false);
            }

            var save = new SaveTransaction(lease, writes, cancellation)
            {
                _isInAnyOrder = mode is SaveMode.StoreInAnyOrder && AnyOrder.Helps(writes),
            };
            SaveOutcome? outcome;
            while ((outcome = await save.AttemptAsync().ConfigureAwait(false)) is null)
            {
                writes.ForEach(write => write.Result.Reset());
            }

            SaveLog.Report(activity, db.Settings.Logger, writes, outcome.Value.Conflicts);
            return outcome.Value;
        }
        catch (Exception error) when (activity.Fails(error))
        {
            throw;
        }
    }

    /// <summary>A class among the writes whose fields cannot be sent before its fetch has shown their columns.</summary>
    private static BusinessClass? InDoubt(List<ObjectWrite> writes)
    {
        BusinessClass? known = null;
        foreach (var write in writes)
        {
            if (write.Target.Class != known && InDoubt(known = write.Target.Class) is { } found)
            {
                return found;
            }
        }

        return null;
    }

    private static BusinessClass? InDoubt(BusinessClass owner) => owner.Shapes.AreColumnTypesInDoubt ? owner
        : owner.Lists.Length == 0 ? null
        : owner.Lists.Select(list => InDoubt(list.Child)).FirstOrDefault(found => found is not null);

    /// <returns>Null if it failed for a reason that another attempt will not meet.</returns>
    private async ValueTask<SaveOutcome?> AttemptAsync()
    {
        if (writes.Exists(write => write.IsForbidden))
        {
            return new(Conflicts: await ConflictFinder.FindAsync(lease, writes, cancellation).ConfigureAwait(false));
        }

        // On a pool a guarded batch needs no transaction around it: it commits or aborts by itself.
        var isOneTrip = writes is [var only] && SaveRun.FitsOneTrip(lease, only);
        var scope = isOneTrip && lease.IsInTransaction is false ? WriteScope.None : WriteScope.Begin(lease);
        var run = new SaveRun(lease, writes)
        {
            MayLock = _mayLock,
            MayBeBrief = _mayBeBrief,
            IsInAnyOrder = _isInAnyOrder,
            IsExposed = scope.IsSavepoint && lease.Database.IsExposed,
        };
        Exception? failure = null;
        try
        {
            if (isOneTrip)
            {
                await run.SendInOneTripAsync(scope, cancellation).ConfigureAwait(false);
            }
            else
            {
                await run.SendAsync(cancellation).ConfigureAwait(false);
            }

            if (isOneTrip || run is { Refusal: null, Unreadable: null })
            {
                await run.CommitAsync(scope, cancellation).ConfigureAwait(false);
                return Success(run, scope, isOneTrip);
            }
        }
        catch (Exception error)
        {
            failure = run.WasCommitting(scope) ? NoteDoubt(run, error) : error;
        }

        await scope.RollbackAsync().ConfigureAwait(false);
        return await RecoverAsync(run, failure, scope.IsSavepoint).ConfigureAwait(false);
    }

    private SaveOutcome Success(SaveRun run, WriteScope scope, bool isOneTrip)
    {
        if (isOneTrip)
        {
            run.CheckVersions(writes[0]);
        }

        var transaction = scope.IsSavepoint ? lease.Transaction : null;
        var effects = new List<WriteEffect>(writes.Count);
        foreach (var write in writes)
        {
            effects.Add(
                new(write) { Receipt = run.Receipt, IsExposed = run.IsExposed, IsInOwnTransaction = transaction is not null });
        }

        var unreadable = (run.Unreadable ?? run.Refusal) is { } problem ? Refusals.StoredButUnread(writes[0], problem) : null;
        return new(effects, IsCommitted: !scope.IsSavepoint, transaction, Unreadable: unreadable);
    }

    /// <summary>Has new objects remember a commit that may have happened, and gives the error that says so.</summary>
    private Exception NoteDoubt(SaveRun run, Exception error)
    {
        var subject = writes is [var only] ? $"the write of {only.Target.Identity}" : $"the save of {writes.Count} objects";
        var told = error.HidesOutcome(lease.Connection) ? ServerErrors.OutcomeUnknown(
            subject, ServerErrors.SaveAgainAdvice, error) : error;
        if (told is SaveOutcomeUnknownException or OperationCanceledException)
        {
            writes.FindAll(write => write.Inserts).ForEach(
                write => new WriteEffect(write) { Receipt = run.Receipt }.Suspect(told));
        }

        return told;
    }

    /// <summary>Finds out why an attempt failed that has been undone.</summary>
    /// <returns>The conflicts, or null to try again. If there is neither, it throws.</returns>
    private async Task<SaveOutcome?> RecoverAsync(SaveRun run, Exception? failure, bool isInTransaction)
    {
        // TransactAsync deals with these by running its work again.
        var isRetried = lease.Transaction?.Attempt is not null;
        List<Conflict> conflicts = [];
        switch (failure)
        {
            case PostgresException error when !error.IsRefusal():
                break;

            // Our order may be the cause, and a set does not say which object was. The given order has the last word.
            case null or PostgresException or FieldMappingException when _isInAnyOrder:
            case NpgsqlException { InnerException: TimeoutException } and not InDoubtException
                when _isInAnyOrder && lease.Connection.State is ConnectionState.Open:
                _isInAnyOrder = false;
                return null;
            case PostgresException error when MayTryAgain(run, error):
                return null;
            case PostgresException { SqlState: PostgresErrorCodes.DeadlockDetected }:
                // Once the other side has ended, its writes are either a conflict or out of the way.
                if (isRetried || ++_deadlocks > MostDeadlocks || RootOf(run.FailedWrite) is not { } waiting
                    || await ConflictFinder.RehearseAsync(lease, waiting, cancellation).ConfigureAwait(false)
                        is { SqlState: PostgresErrorCodes.DeadlockDetected })
                {
                    break;
                }

                return null;
            case PostgresException error when error.IsSerializationFailure():
                conflicts = isRetried ? []
                    : !isInTransaction ? await ConflictFinder.FindAsync(lease, writes, cancellation).ConfigureAwait(false)
                    : error.IsConcurrentWrite() ? await ConflictFinder.FindBehindSnapshotAsync(
                        lease, writes, cancellation).ConfigureAwait(false)
                    : [];
                break;

            // An error that follows a missed row is often its consequence, and the conflict is the real news.
            case null or PostgresException or FieldMappingException:
                _ = failure is PostgresException raised && run.Explains(raised);
                failure = run.Refusal ?? failure ?? run.Unreadable;
                conflicts = run is { Refusal: not null, IsRefusalCertain: false }
                    ? await ConflictFinder.FindAsync(lease, writes, cancellation).ConfigureAwait(false)
                    : [];
                break;
        }

        if (conflicts.Count == 0)
        {
            // A brief guard does not say what was wrong. The full one will.
            if (run is { Failed: StatementStep { IsBrief: true }, Refusal: not null })
            {
                _mayBeBrief = false;
                return null;
            }

            var invalid = failure is PostgresException { ConstraintName: not null } broken
                ? await new Violations(broken).InSaveAsync(lease, writes, run.FailedWrite, cancellation).ConfigureAwait(false)
                : null;
            ExceptionDispatchInfo.Throw(invalid ?? failure!);
        }

        return new(Conflicts: conflicts);
    }

    private bool MayTryAgain(SaveRun run, PostgresException error)
    {
        if (error.IsStalePlan())
        {
            return !Interlocked.Exchange(ref _hasMetStalePlan, true);
        }

        // Locking takes a grant that deleting does not, and some views cannot be locked. The delete is checked all the same.
        if (run.Failed is LockStep && error.SqlState is ['4', '2', ..] or PostgresErrorCodes.FeatureNotSupported)
        {
            return Interlocked.Exchange(ref _mayLock, false);
        }

        return run.Failed is StatementStep { IsGuarded: true } step && Guard.GiveUpOn(step.Statement, step.IsBrief, error);
    }

    private ObjectWrite? RootOf(ObjectWrite? write) =>
        write is null ? null : writes.Find(root => ReferenceEquals(root.Target, write.Target.Root()));
}
