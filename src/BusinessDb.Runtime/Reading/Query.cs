using System.Data;
using System.Data.Common;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using Dapper;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>The first row of a result, and whether there were none, one or more (2).</summary>
internal readonly record struct FirstRow<T>(T? Row, int Count);

/// <summary>Runs one statement on a leased connection and reads its result.</summary>
internal static class Query
{
    // A fetch by key is so small that each suspended method would show in its allocation, were they not pooled.
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public static async ValueTask<FirstRow<T>> FirstAsync<T>(
        Lease lease, SqlCall call, IRowSource<T> rows, CancellationToken cancellation)
    {
        var reader = await OpenAsync(lease, call, cancellation).ConfigureAwait(false);
        await using (reader.ConfigureAwait(false))
        {
            var shape = rows.Bind(reader, call.Caller);
            FirstRow<T> first = default;
            if (await reader.ReadAsync(cancellation).ConfigureAwait(false))
            {
                var row = rows.Read(reader, shape, lease.Database);
                first = new(row, await reader.ReadAsync(cancellation).ConfigureAwait(false) ? 2 : 1);
            }

            await FinishAsync(reader, cancellation).ConfigureAwait(false);
            return first;
        }
    }

    public static async ValueTask<List<T>> AllAsync<T>(
        Lease lease, SqlCall call, IRowSource<T> rows, CancellationToken cancellation)
    {
        var reader = await OpenAsync(lease, call, cancellation).ConfigureAwait(false);
        await using (reader.ConfigureAwait(false))
        {
            var all = await ReadAllAsync(reader, rows, call.Caller, lease.Database, cancellation).ConfigureAwait(false);
            await FinishAsync(reader, cancellation).ConfigureAwait(false);
            return all;
        }
    }

    public static async ValueTask<int> RowsTouchedAsync(Lease lease, SqlCall call, CancellationToken cancellation)
    {
        var reader = await OpenAsync(lease, call, cancellation).ConfigureAwait(false);
        await using (reader.ConfigureAwait(false))
        {
            await FinishAsync(reader, cancellation).ConfigureAwait(false);
            return Math.Max(reader.RecordsAffected, 0);
        }
    }

    public static async ValueTask<List<T>> ReadAllAsync<T>(
        DbDataReader reader, IRowSource<T> rows, string caller, BusinessDatabase? database, CancellationToken cancellation)
    {
        var shape = rows.Bind(reader, caller);
        var all = new List<T>();
        while (await reader.ReadAsync(cancellation).ConfigureAwait(false))
        {
            all.Add(rows.Read(reader, shape, database));
        }

        return all;
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public static async ValueTask<DbDataReader> OpenAsync(Lease lease, SqlCall call, CancellationToken cancellation)
    {
        try
        {
            // Dapper's reader path can reach its IL emitter, which the AOT compiler warns of. That compiler drops this branch.
            if (RuntimeFeature.IsDynamicCodeSupported && call.KeyOf is null)
            {
                var command = new CommandDefinition(
                    call.Sql, call, commandType: CommandType.Text, cancellationToken: cancellation);
                return Unwrapped(await lease.Connection.ExecuteReaderAsync(command).ConfigureAwait(false));
            }

            return await OpenDirectlyAsync(lease, call, cancellation).ConfigureAwait(false);
        }
        catch (PostgresException error) when (error.IsAboutPreparing())
        {
            return await ReopenAsync(lease, call, error, cancellation).ConfigureAwait(false);
        }
    }

    private static Task<NpgsqlDataReader> OpenDirectlyAsync(Lease lease, SqlCall call, CancellationToken cancellation)
    {
        var command = new NpgsqlCommand(call.Sql, lease.Connection);
        call.AddParametersTo(command);
        return command.ExecuteReaderAsync(cancellation);
    }

    /// <summary>Runs a statement again whose prepared form was out of date, or says why that would not help.</summary>
    private static async Task<NpgsqlDataReader> ReopenAsync(
        Lease lease, SqlCall call, PostgresException error, CancellationToken cancellation)
    {
        if (error.IsPoolerMismatch())
        {
            throw ServerErrors.PoolerMismatch(error);
        }

        // In a transaction the error has already aborted it, and a second try would only hide the cause.
        if (await lease.FindIfInTransactionAsync().ConfigureAwait(false))
        {
            ExceptionDispatchInfo.Throw(error);
        }

        return await OpenDirectlyAsync(lease, call, cancellation).ConfigureAwait(false);
    }

    /// <summary>Npgsql's own reader, if Dapper has wrapped it.</summary>
    public static DbDataReader Unwrapped(DbDataReader reader) => (reader as IWrappedDataReader)?.Reader as DbDataReader ?? reader;

    /// <summary>Reads to the server's last word, since an implicit commit can still fail after the last row.</summary>
    public static Task FinishAsync(DbDataReader reader, CancellationToken cancellation) =>
        reader.NextResultAsync(cancellation);
}
