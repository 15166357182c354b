using System.Data.Common;
using System.Runtime.CompilerServices;
using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Values;
using Dapper;

namespace BusinessDb.Reading;

/// <summary>The first row of a result, and whether there were none, one or more (2).</summary>
internal readonly record struct FirstRow<T>(T? Row, int Count);

/// <summary>Runs one statement on a leased connection and reads its result.</summary>
internal static class Query
{
    public static ValueTask<FirstRow<T>> FirstAsync<T>(
        Lease lease, SqlCall call, IRowSource<T> rows, CancellationToken cancellation) =>
        FirstAsync(lease, call, rows, isRetry: false, cancellation);

    // A fetch by key is so small that each suspended method would show in its allocation, were they not pooled.
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private static async ValueTask<FirstRow<T>> FirstAsync<T>(
        Lease lease, SqlCall call, IRowSource<T> rows, bool isRetry, CancellationToken cancellation)
    {
        if (rows.Document is not null)
        {
            var all = await AllAsync(lease, call, rows, cancellation).ConfigureAwait(false);
            return new(all.FirstOrDefault(), Math.Min(all.Count, 2));
        }

        var reader = await lease.OpenAsync(call, cancellation).ConfigureAwait(false);
        ResultColumns? shape;
        FirstRow<T> first = default;
        try
        {
            shape = rows.Bind(reader, call.Caller);
            if (await reader.ReadAsync(cancellation).ConfigureAwait(false))
            {
                var row = rows.Read(reader, shape, lease.Database);
                first = new(row, await reader.ReadAsync(cancellation).ConfigureAwait(false) ? 2 : 1);
            }

            await lease.FinishAsync(reader, call, cancellation).ConfigureAwait(false);
        }
        catch (FieldMappingException) when (lease.NoteIfUnknown(reader) && call.KeyOf is not null && !isRetry)
        {
            // Any other query may have called a function that writes, and so does not run twice.
            shape = null;
        }
        finally
        {
            await reader.DisposeAsync().ConfigureAwait(false);
        }

        if (shape is null)
        {
            await lease.CatchUpOnTypesAsync().ConfigureAwait(false);
            return await FirstAsync(lease, call, rows, isRetry: true, cancellation).ConfigureAwait(false);
        }

        await Currency.CheckAsync(lease, shape, cancellation).ConfigureAwait(false);
        foreach (var other in first.Count == 0 ? call.WithRealDates() : [])
        {
            if (await FirstAsync(lease, other, rows, cancellation).ConfigureAwait(false) is { Count: > 0 } found)
            {
                return found;
            }
        }

        return first;
    }

    public static async ValueTask<List<T>> AllAsync<T>(
        Lease lease, SqlCall call, IRowSource<T> rows, CancellationToken cancellation)
    {
        if (rows.Document is { } owner)
        {
            return await DocumentReader.QueryAsync<T>(lease, call, owner, cancellation).ConfigureAwait(false);
        }

        var reader = await lease.OpenAsync(call, cancellation).ConfigureAwait(false);
        ResultColumns shape;
        List<T> all;
        try
        {
            shape = rows.Bind(reader, call.Caller);
            all = await ReadAllAsync(reader, rows, shape, lease.Database, cancellation).ConfigureAwait(false);
            await lease.FinishAsync(reader, call, cancellation).ConfigureAwait(false);
        }
        catch (FieldMappingException)
        {
            lease.NoteIfUnknown(reader);
            throw;
        }
        finally
        {
            await reader.DisposeAsync().ConfigureAwait(false);
        }

        await Currency.CheckAsync(lease, shape, cancellation).ConfigureAwait(false);
        return all;
    }

    public static async ValueTask<int> RowsTouchedAsync(Lease lease, SqlCall call, CancellationToken cancellation)
    {
        var reader = await lease.OpenAsync(call, cancellation).ConfigureAwait(false);
        int rows;
        await using (reader.ConfigureAwait(false))
        {
            await lease.FinishAsync(reader, call, cancellation).ConfigureAwait(false);
            rows = Math.Max(reader.RecordsAffected, 0);
        }

        if (lease.IsInTransaction is not true && lease.WasCutShort(cancellation))
        {
            await lease.DoubtSilenceAsync().ConfigureAwait(false);
            lease.ThrowIfUnconfirmed(call);
        }

        return rows;
    }

    public static ValueTask<List<T>> ReadAllAsync<T>(
        DbDataReader reader, IRowSource<T> rows, string caller, BusinessDatabase? database, CancellationToken cancellation) =>
        ReadAllAsync(reader, rows, rows.Bind(reader, caller), database, cancellation);

    private static async ValueTask<List<T>> ReadAllAsync<T>(
        DbDataReader reader, IRowSource<T> rows, ResultColumns shape, BusinessDatabase? database, CancellationToken cancellation)
    {
        var all = new List<T>();
        while (await reader.ReadAsync(cancellation).ConfigureAwait(false))
        {
            all.Add(rows.Read(reader, shape, database));
        }

        return all;
    }

    /// <summary>Npgsql's own reader, if Dapper has wrapped it.</summary>
    public static DbDataReader Unwrapped(DbDataReader reader) => (reader as IWrappedDataReader)?.Reader as DbDataReader ?? reader;
}
