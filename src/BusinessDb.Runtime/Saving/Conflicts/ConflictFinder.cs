using System.Runtime.ExceptionServices;
using BusinessDb.Connections;
using BusinessDb.Reading;
using Npgsql;

namespace BusinessDb.Saving.Conflicts;

/// <summary>After a failed save has been undone, reads the rows as they are now to learn why it failed.</summary>
internal static class ConflictFinder
{
    /// <summary>The conflicts among the suspects. If there are none, it throws what went wrong instead.</summary>
    public static async Task<List<Conflict>> FindAsync(
        Lease lease, List<ObjectWrite> suspects, Exception? failure, CancellationToken cancellation)
    {
        // Several rows are a fault in the SQL, which no merge would cure.
        if (suspects.Find(write => write.Result.Miss?.Rows > 1) is { } ambiguous)
        {
            throw Refusals.Of(ambiguous)!;
        }

        var conflicts = new List<Conflict>();
        foreach (var write in suspects)
        {
            if (await ConflictOfAsync(lease, write, cancellation).ConfigureAwait(false) is { } conflict)
            {
                conflicts.Add(conflict);
            }
        }

        if (conflicts.Count == 0)
        {
            var missed = suspects.Find(write => write.Result.Miss is not null);
            ExceptionDispatchInfo.Throw(missed is not null ? Refusals.Of(missed)! : failure ?? Refusals.Of(suspects[0])!);
        }

        return conflicts;
    }

    /// <summary>
    /// The conflicts behind a serialization failure in the caller's transaction. Its snapshot hides the other writer's
    /// values, so which objects are stale shows only by writing each one alone, and undoing that.
    /// </summary>
    public static async Task<List<Conflict>> FindBehindSnapshotAsync(
        Lease lease, List<ObjectWrite> writes, PostgresException failure, CancellationToken cancellation)
    {
        var conflicts = new List<Conflict>();
        foreach (var write in writes)
        {
            if (writes.Count == 1 || await FailsToSerializeAsync(lease, write, cancellation).ConfigureAwait(false))
            {
                conflicts.Add(Conflict.BehindSnapshot(write));
            }
            else if (write.Result.HasFailed && await ConflictOfAsync(lease, write, cancellation).ConfigureAwait(false) is { } seen)
            {
                conflicts.Add(seen);
            }
        }

        if (conflicts.Count == 0)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        return conflicts;
    }

    private static async Task<Conflict?> ConflictOfAsync(Lease lease, ObjectWrite write, CancellationToken cancellation)
    {
        var owner = write.Target.Class;
        var theirs = await ByKey.FindAsync(lease, write.Original, cancellation).ConfigureAwait(false);
        if (theirs is null)
        {
            return new(write, ConflictKind.Deleted, theirs);
        }

        var differing = Array.FindAll(owner.Fields, field => !field.SameWhenStored(write.Original, theirs));
        return differing.Any(field => field.IsContext) ? new(write, ConflictKind.Replaced, theirs)
            : differing.Any(write.Checks) || write.IsExpectationStale ? new(write, ConflictKind.Changed, theirs)
            : null;
    }

    private static async Task<bool> FailsToSerializeAsync(Lease lease, ObjectWrite write, CancellationToken cancellation)
    {
        write.Result.Reset();
        var scope = WriteScope.Begin(lease);
        try
        {
            await SaveBatch.RunAllAsync(lease, [write], cancellation).ConfigureAwait(false);
            return false;
        }
        catch (PostgresException error) when (error.IsRefusal())
        {
            // Alone, a write may also fail for want of the ones before it. That is no conflict.
            return error.IsSerializationFailure();
        }
        finally
        {
            await scope.RollbackAsync().ConfigureAwait(false);
        }
    }
}
