using System.Data;
using System.Data.Common;
using System.Runtime.CompilerServices;
using BusinessDb.CompilerServices;
using Dapper;
using Npgsql;

namespace BusinessDb;

/// <summary>The first row of a result, and whether there were none, one or more (2).</summary>
internal readonly record struct FirstRow<T>(T? Row, int Count);

/// <summary>Runs one statement on a leased connection and reads its result.</summary>
internal static class Query
{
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
        for (var mayRetry = true; ; mayRetry = false)
        {
            try
            {
                var reader = await ExecuteReaderAsync(lease.Connection, call, cancellation).ConfigureAwait(false);
                return (reader as IWrappedDataReader)?.Reader as DbDataReader ?? reader;
            }
            catch (PostgresException error) when (mayRetry && error.IsStalePlan())
            {
                // In a transaction the error has already aborted it, and a second try would only hide the cause.
                if (await lease.FindIfInTransactionAsync().ConfigureAwait(false))
                {
                    throw;
                }
            }
            catch (PostgresException error) when (error.IsPoolerMismatch())
            {
                throw ServerErrors.PoolerMismatch(error);
            }
        }
    }

    /// <summary>Reads to the server's last word, since an implicit commit can still fail after the last row.</summary>
    public static Task FinishAsync(DbDataReader reader, CancellationToken cancellation) =>
        reader.NextResultAsync(cancellation);

    private static Task<DbDataReader> ExecuteReaderAsync(
        NpgsqlConnection connection, SqlCall call, CancellationToken cancellation)
    {
        // Dapper's reader path can reach its IL emitter, which the AOT compiler warns of. That compiler drops this branch.
        if (RuntimeFeature.IsDynamicCodeSupported)
        {
            return connection.ExecuteReaderAsync(
                new CommandDefinition(call.Sql, call, commandType: CommandType.Text, cancellationToken: cancellation));
        }

        DbCommand command = new NpgsqlCommand(call.Sql, connection);
        call.AddParametersTo(command);
        return command.ExecuteReaderAsync(cancellation);
    }
}
