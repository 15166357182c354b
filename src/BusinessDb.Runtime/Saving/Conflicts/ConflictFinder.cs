using BusinessDb.Connections;
using BusinessDb.Reading;
using BusinessDb.Saving.Scripts;
using Npgsql;

namespace BusinessDb.Saving.Conflicts;

/// <summary>After a failed save has been undone, reads the rows as they are now to learn which objects were stale.</summary>
internal static class ConflictFinder
{
    /// <summary>Looks at every write, since a save stops at its first failure and one failure can hide another.</summary>
    public static async Task<List<Conflict>> FindAsync(Lease lease, List<ObjectWrite> writes, CancellationToken cancellation)
    {
        var stored = writes.FindAll(write => write.Kind is not WriteKind.Insert && write.Setback is not { HasNoRow: true });
        var rows = await DocumentReader.FindAsync(lease, stored.ConvertAll(write => write.Original), cancellation)
            .ConfigureAwait(false);
        var theirs = stored.Zip(rows).ToDictionary();
        await MovedChildren.NoteAsync(lease, theirs.Select(each => (each.Key.Target, each.Value)), cancellation)
            .ConfigureAwait(false);
        return [.. writes.Select(write => ConflictOf(lease.Database, write, theirs.GetValueOrDefault(write))).OfType<Conflict>()];
    }

    /// <summary>
    /// The conflicts behind a serialization failure in the caller's transaction. Its snapshot hides the other writer's
    /// values, so which objects are stale shows only by writing each one alone, and undoing that.
    /// </summary>
    public static async Task<List<Conflict>> FindBehindSnapshotAsync(
        Lease lease, List<ObjectWrite> writes, CancellationToken cancellation)
    {
        var conflicts = new List<Conflict>();
        foreach (var write in writes.Where(write => write.Kind is not WriteKind.Insert))
        {
            // Alone, a write may also fail for want of the ones before it. That is no conflict.
            var error = writes.Count == 1 ? null : await RehearseAsync(lease, write, cancellation).ConfigureAwait(false);
            conflicts.AddRange(writes.Count == 1 || error?.IsConcurrentWrite() is true
                ? [new(lease.Database, write, ConflictKind.Changed, theirs: null)]
                : await FindAsync(lease, [write], cancellation).ConfigureAwait(false));
        }

        return conflicts;
    }

    /// <summary>Sends one write and undoes it. That also waits for whoever holds its rows.</summary>
    /// <returns>What the server refused it with.</returns>
    public static async Task<PostgresException?> RehearseAsync(Lease lease, ObjectWrite write, CancellationToken cancellation)
    {
        write.Result.Reset();
        var scope = WriteScope.Begin(lease);
        try
        {
            await new SaveRun(lease, [write]).SendAsync(cancellation).ConfigureAwait(false);
            return null;
        }
        catch (PostgresException error) when (error.IsRefusal())
        {
            return error;
        }
        finally
        {
            await scope.RollbackAsync().ConfigureAwait(false);
        }
    }

    /// <summary>
    /// A serialization failure over a row that someone else wrote, and not over what this transaction has read.
    /// </summary>
    public static bool IsConcurrentWrite(this PostgresException error) =>
        error.IsSerializationFailure() && error.File is not "predicate.c";

    private static Conflict? ConflictOf(BusinessDatabase db, ObjectWrite write, BusinessObject? theirs)
    {
        ConflictKind? kind = theirs switch
        {
            null => write.Kind is WriteKind.Insert && write.Setback is null ? null : ConflictKind.Deleted,
            _ when !write.IsForbidden && !write.IsStaleAgainst(theirs) => null,
            _ => theirs.Class.HasSameContext(write.Original, theirs) ? ConflictKind.Changed : ConflictKind.Replaced,
        };
        return kind is null ? null : new(db, write, kind.Value, theirs);
    }
}
