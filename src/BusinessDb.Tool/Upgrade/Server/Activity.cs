using BusinessDb.Tool.Connections;
using Npgsql;

namespace BusinessDb.Tool.Upgrade.Server;

/// <summary>What others do in the original. An edit made there after it was cloned is missing from the clone.</summary>
internal static class Activity
{
    private const int Looks = 20;

    // Autovacuum has no user, and gives way by itself.
    private const string Others = """
        SELECT concat('  ', usename, ' (', concat_ws(', ',
            nullif(application_name, ''), 'from ' || host(client_addr), 'process ' || pid), ')')
        FROM pg_stat_activity
        WHERE datname = current_database() AND pid <> pg_backend_pid() AND usesysid IS NOT NULL
        ORDER BY pid
        """;

    // A session adds its counts before it leaves pg_stat_activity. ANALYZE writes to the tables that are left out.
    private const string WriteCounts = """
        SELECT md5(concat(string_agg(concat_ws(' ', oid, writes), ',' ORDER BY oid)))
        FROM pg_class, LATERAL (
            SELECT pg_stat_get_tuples_inserted(oid) + pg_stat_get_tuples_updated(oid) + pg_stat_get_tuples_deleted(oid)
        ) AS counted (writes)
        WHERE relkind = 'r' AND NOT relisshared AND writes > 0
          AND oid NOT IN ('pg_statistic'::regclass, 'pg_statistic_ext_data'::regclass)
        """;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(150);

    /// <summary>Checks that nobody else is connected, and returns a mark that any later write changes.</summary>
    public static async Task<string> MarkQuietAsync(NpgsqlConnection original, CancellationToken cancellationToken)
    {
        // A session that has just been closed, one of ours included, stays listed for a moment.
        for (var look = 1; await original.ListAsync<string>(Others, [], cancellationToken) is [_, ..] others; look++)
        {
            if (look == Looks)
            {
                throw new ProblemException(
                    [$"Others are connected to {original.Database}:", .. others, "Have them disconnect."]);
            }

            await Task.Delay(Pause, cancellationToken);
        }

        return (await original.ListAsync<string>(WriteCounts, [], cancellationToken))[0];
    }

    public static async Task CheckStillQuietAsync(
        NpgsqlConnection original, string mark, CancellationToken cancellationToken)
    {
        if (await MarkQuietAsync(original, cancellationToken) != mark)
        {
            throw new ProblemException(
                $"Someone wrote to {original.Database} during the upgrade, and the clone lacks those edits. " +
                "Stop all its clients.");
        }
    }
}
