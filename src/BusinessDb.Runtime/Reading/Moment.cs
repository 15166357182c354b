using BusinessDb.Connections;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>Runs a script of reads in a snapshot of its own, where one is wanted and can be had.</summary>
internal static class Moment
{
    private const int MostRewrites = 10;

    // A snapshot is taken before its tables are locked, and to it a table looks empty that ALTER TABLE, TRUNCATE or REFRESH
    // has rewritten since. It still shows that table's old file. This fails, so that the commit behind it does not happen.
    private const string FailIfRewritten = """
        SELECT ('BusinessDb reads again, since this table was rewritten meanwhile: ' || relation::regclass)::integer
        FROM pg_catalog.pg_lock_status()
        WHERE pid = pg_backend_pid() AND locktype = 'relation' AND pg_relation_filenode(relation) IS NOT NULL AND NOT EXISTS (
            SELECT FROM pg_catalog.pg_class WHERE oid = relation AND relfilenode IN (0, pg_relation_filenode(oid)) OFFSET 0)
        """;

    /// <param name="lease">The connection.</param>
    /// <param name="wantsSnapshot">Whether to try for a snapshot.</param>
    /// <param name="mayRepeat">The script writes nothing, and so may run again after a stale prepared statement.</param>
    /// <param name="script">Makes the steps, and is told whether they get a snapshot.</param>
    /// <param name="cancellation">Cancels a round trip.</param>
    public static async ValueTask RunAsync(
        Lease lease, bool wantsSnapshot, bool mayRepeat, Func<bool, IEnumerable<Step>> script, CancellationToken cancellation)
    {
        for (var rewrites = 0; ;)
        {
            var snapshot = wantsSnapshot ? WriteScope.TryBeginSnapshot(lease) : null;
            var (scope, pipeline) = (snapshot ?? WriteScope.None, new Pipeline(lease));
            var check = snapshot is null ? null : new Step(FailIfRewritten, hasRows: true);
            try
            {
                var steps = check is null ? script(false) : script(true).Append(check);
                await pipeline.RunAsync(steps, snapshot, cancellation).ConfigureAwait(false);
                await scope.CommitAsync(cancellation).ConfigureAwait(false);
                return;
            }
            catch (PostgresException error) when (check is not null && pipeline.Failed == check && rewrites < MostRewrites
                && error.SqlState is PostgresErrorCodes.InvalidTextRepresentation)
            {
                rewrites++;
            }
            catch (PostgresException error) when (snapshot is not null && error.IsSerializationFailure())
            {
                // The script calls a function that writes or locks. All of it is undone.
                wantsSnapshot = false;
            }
            catch (PostgresException error) when (mayRepeat && error.IsStalePlan())
            {
                // In the caller's transaction the error has already aborted it, and a second try would only hide the cause.
                if (snapshot is null && await lease.FindIfInTransactionAsync().ConfigureAwait(false))
                {
                    throw;
                }

                mayRepeat = false;
            }
            finally
            {
                await scope.RollbackAsync().ConfigureAwait(false);
            }
        }
    }
}
