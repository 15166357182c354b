using System.Diagnostics;
using BusinessDb.CompilerServices;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>
/// PostgreSQL commits first, and then waits for the synchronous standby. If that wait is cancelled, it reports success with
/// a mere warning, although a failover would lose the commit.
/// </summary>
internal static class Standby
{
    private const string HidesItsWarning = """
        SELECT current_setting('client_min_messages') = 'error' AND current_setting('synchronous_standby_names') <> ''
        """;

    // Npgsql's timer is coarser than our clock.
    private static readonly TimeSpan Slack = TimeSpan.FromMilliseconds(100);

    /// <summary>The text depends on the server's language, and the code is that of any warning.</summary>
    public static bool IsCancelledWait(this PostgresNotice notice) => notice.Routine is "SyncRepWaitForLSN";

    /// <summary>Whether what has just succeeded ran into our own cancellation or timeout.</summary>
    public static bool WasCutShort(this Lease lease, CancellationToken cancellation) =>
        cancellation.IsCancellationRequested
        || (lease.Connection.CommandTimeout is > 0 and var seconds
            && Stopwatch.GetElapsedTime(lease.StartedAt) + Slack >= TimeSpan.FromSeconds(seconds));

    /// <summary>For a commit that was cut short with no warning, which proves nothing where warnings are not sent.</summary>
    public static async Task DoubtSilenceAsync(this Lease lease)
    {
        using var command = new NpgsqlCommand(HidesItsWarning, lease.Connection);
        var asking = command.ExecuteScalarAsync();
        await ((Task)asking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        lease.IsUnconfirmed |= !asking.IsCompletedSuccessfully || await asking.ConfigureAwait(false) is true;
    }

    /// <summary>For a statement that has committed by itself.</summary>
    public static void ThrowIfUnconfirmed(this Lease lease, SqlCall call)
    {
        if (lease.TakeUnconfirmedCommit() is { } unconfirmed)
        {
            throw ServerErrors.OutcomeUnknown(call.Caller, ServerErrors.LookFirstAdvice, unconfirmed);
        }
    }

    /// <summary>The failure of an unconfirmed commit. It is given once.</summary>
    public static InDoubtException? TakeUnconfirmedCommit(this Lease lease)
    {
        var failure = lease.IsUnconfirmed ? InDoubtException.Unconfirmed() : null;
        lease.IsUnconfirmed = false;
        return failure;
    }
}
