using System.Data.Common;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using BusinessDb.CompilerServices;
using Dapper;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>Reads the results of a batch. The reader stands at the first.</summary>
internal delegate ValueTask ReadResults(NpgsqlDataReader reader, CancellationToken cancellation);

/// <summary>
/// The one way to the server. Here a statement gets its <see cref="Preamble"/> and its <see cref="Preparation"/>, its
/// failure is looked at by <see cref="SendFailures"/>, and a commit that no standby confirmed becomes an error.
/// </summary>
internal static class Sending
{
    private static readonly TimeSpan PatienceWithTheRest = TimeSpan.FromMilliseconds(20);

    /// <summary>
    /// Sends a batch in one round trip, and reads to its end. Outside a transaction it commits by itself. A batch is sent
    /// once: it is changed here, and <see cref="ServerErrors.IsStalePlan"/> says when a new one is worth a try.
    /// </summary>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public static async ValueTask SendAsync(
        this Lease lease, NpgsqlBatch batch, ReadResults? read, CancellationToken cancellation)
    {
        NpgsqlDataReader? reader = null;
        try
        {
            reader = await StartAsync(lease, batch, cancellation).ConfigureAwait(false);
            await using var opened = reader.ConfigureAwait(false);
            if (read is not null)
            {
                await read(reader, cancellation).ConfigureAwait(false);
            }

            while (await reader.NextResultAsync(cancellation).ConfigureAwait(false))
            {
            }
        }
        catch (Exception error) when (reader is null || error is NpgsqlException or OperationCanceledException)
        {
            ExceptionDispatchInfo.Throw(await SendFailures.ExplainAsync(lease, batch, error).ConfigureAwait(false));
        }

        if (lease.WasCutShort(cancellation) && (lease.IsInTransaction is false || EndsWithCommit(batch)))
        {
            await lease.DoubtSilenceAsync().ConfigureAwait(false);
        }

        if (lease.TakeUnconfirmedCommit() is { } unconfirmed)
        {
            throw unconfirmed;
        }
    }

    /// <summary>Sends statements that have no parameters, and whose results do not matter.</summary>
    public static async Task RunAsync(this Lease lease, string[] statements, CancellationToken cancellation)
    {
        using var batch = new NpgsqlBatch(lease.Connection);
        foreach (var statement in statements)
        {
            batch.BatchCommands.Add(new(statement));
        }

        await lease.SendAsync(batch, read: null, cancellation).ConfigureAwait(false);
    }

    /// <summary>Sends one statement. Its caller reads, calls <see cref="FinishAsync"/> and disposes the reader.</summary>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public static async ValueTask<NpgsqlDataReader> OpenAsync(this Lease lease, SqlCall call, CancellationToken cancellation)
    {
        for (var isRetry = false; ; isRetry = true)
        {
            var batch = lease.HasPreamble || lease.MayReconnect || NeedsSettings(lease) ? BatchOf(lease, call) : null;

            // After a COMMIT of its own, a procedure would go on without the settings. In a transaction it cannot commit.
            var scope = NeedsSettings(lease) && FirstWord.IsEither(call.Sql, "CALL", "DO")
                ? WriteScope.Begin(lease).EndWith(batch!)
                : WriteScope.None;
            try
            {
                var reader = batch is null
                    ? await new LoneStatement(lease, call).ExecuteAsync(cancellation).ConfigureAwait(false)
                    : await StartAsync(lease, batch, cancellation).ConfigureAwait(false);
                scope.LeaveToItsBatch();
                return reader;
            }
            catch (Exception error)
            {
                var explained = batch is null
                    ? await SendFailures.ExplainAsync(lease, call, error).ConfigureAwait(false)
                    : await SendFailures.ExplainAsync(lease, batch, error).ConfigureAwait(false);
                await scope.RollbackAsync().ConfigureAwait(false);

                // In a transaction the error has already aborted it, and a second try would only hide the cause.
                // A procedure that failed midway may have committed a part.
                if (isRetry || explained is not PostgresException postgres || !postgres.IsStalePlan()
                    || (postgres.Where is not null && FirstWord.IsEither(call.Sql, "CALL", "DO"))
                    || await lease.FindIfInTransactionAsync().ConfigureAwait(false))
                {
                    ExceptionDispatchInfo.Throw(explained);
                }
            }
        }
    }

    /// <summary>Reads to the server's last word, since an implicit commit can still fail after the last row.</summary>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public static async ValueTask FinishAsync(this Lease lease, DbDataReader reader, SqlCall call, CancellationToken cancellation)
    {
        while (await reader.NextResultAsync(cancellation).ConfigureAwait(false))
        {
        }

        lease.ThrowIfUnconfirmed(call);
    }

    /// <summary>
    /// Stops a statement whose rows nobody wants, which would abort a transaction. Cancelling takes a connection of its
    /// own, so a short rest is read instead.
    /// </summary>
    public static async ValueTask AbandonAsync(this Lease lease, DbDataReader reader, SqlCall call)
    {
        using var patience = new CancellationTokenSource(PatienceWithTheRest);
        try
        {
            await lease.FinishAsync(reader, call, patience.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            // As intended.
        }
    }

    private static bool NeedsSettings(Lease lease) => lease.CallerSettings is not null && lease.IsInTransaction is not true;

    private static bool EndsWithCommit(NpgsqlBatch batch) =>
        batch.BatchCommands[^1].CommandText.StartsWith("COMMIT", StringComparison.Ordinal);

    private static NpgsqlBatch BatchOf(Lease lease, SqlCall call)
    {
        var command = new NpgsqlBatchCommand(call.Sql);
        foreach (var parameter in call.Parameters)
        {
            command.Parameters.Add(parameter.Collection is null ? parameter : parameter.Clone());
        }

        var batch = new NpgsqlBatch(lease.Connection) { BatchCommands = { command } };
        if (LoneStatement.IsForDapper(call) && SqlMapper.Settings.CommandTimeout is { } seconds)
        {
            batch.Timeout = seconds;
        }

        return batch;
    }

    /// <summary>Sends a batch behind the preamble, and returns a reader at the first result of the batch's own.</summary>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private static async ValueTask<NpgsqlDataReader> StartAsync(Lease lease, NpgsqlBatch batch, CancellationToken cancellation)
    {
        if (lease.MayReconnect)
        {
            lease.DroppedOver = null;
            await lease.Connection.OpenAsync(cancellation).ConfigureAwait(false);
            await lease.CatchUpOnTypesAsync().ConfigureAwait(false);
        }

        lease.ThrowIfLost();

        // A batch is one implicit transaction, so these last as long as it does.
        var isSettingForOnce = NeedsSettings(lease);
        if (isSettingForOnce)
        {
            lease.Preamble.Add(lease.CallerSettings);
        }

        var preamble = lease.HasPreamble ? lease.Preamble : null;
        var hasResultToSkip = preamble?.Lead(batch) ?? false;
        NpgsqlDataReader? reader = null;
        try
        {
            Preparation.Apply(batch, lease);
            lease.Start(batch);
            reader = await batch.ExecuteReaderAsync(cancellation).ConfigureAwait(false);
            if (hasResultToSkip)
            {
                await reader.NextResultAsync(cancellation).ConfigureAwait(false);
            }

            return reader;
        }
        catch when (reader is not null)
        {
            await reader.DisposeAsync().ConfigureAwait(false);
            throw;
        }
        finally
        {
            preamble?.Settle(batch);
            if (isSettingForOnce)
            {
                preamble!.Clear();
            }
        }
    }
}
