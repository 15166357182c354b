using System.Runtime.CompilerServices;
using BusinessDb.CompilerServices;
using BusinessDb.Connections;

namespace BusinessDb.Reading;

/// <summary>
/// Reads the result of a call on a leased connection. It takes all it needs as arguments, and so is no closure.
/// </summary>
internal delegate ValueTask<TResult> Read<TRow, TResult>(
    Lease lease, SqlCall call, IRowSource<TRow> rows, CancellationToken cancellation);

/// <summary>The course of a query: take a connection, read as many rows as the caller expects, give it back.</summary>
internal static class Queries
{
    public static async Task<TResult> RunAsync<TRow, TResult>(
        BusinessDatabase db, SqlCall call, IRowSource<TRow> rows, Read<TRow, TResult> read, CancellationToken cancellation)
    {
        using var activity = Telemetry.StartFetch(call.Caller);
        try
        {
            var lease = await LeaseAsync(db, call, cancellation).ConfigureAwait(false);
            await using var leased = lease.ConfigureAwait(false);
            return await read(lease, call, rows, cancellation).ConfigureAwait(false);
        }
        catch (Exception error) when (activity.Fails(error))
        {
            throw;
        }
    }

    public static async IAsyncEnumerable<T> StreamAsync<T>(
        BusinessDatabase db, SqlCall call, IRowSource<T> rows, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var activity = Telemetry.StartFetch(call.Caller);
        var stream = new RowStream<T>(db, call, rows, activity);
        await using var opened = stream.ConfigureAwait(false);
        while (await stream.MoveNextAsync(cancellation).ConfigureAwait(false))
        {
            yield return stream.Current;
        }
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public static async ValueTask<T> OneAsync<T>(Lease lease, SqlCall call, IRowSource<T> rows, CancellationToken cancellation) =>
        await Query.FirstAsync(lease, call, rows, cancellation).ConfigureAwait(false) switch
        {
            { Count: 1 } only => only.Row!,
            { Count: 0 } => throw NoRow(call),
            _ => throw SeveralRows(call),
        };

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public static async ValueTask<T?> OneOrNoneAsync<T>(
        Lease lease, SqlCall call, IRowSource<T> rows, CancellationToken cancellation) =>
        await Query.FirstAsync(lease, call, rows, cancellation).ConfigureAwait(false) is { Count: < 2 } first
            ? first.Row
            : throw SeveralRows(call);

    public static async ValueTask<IReadOnlyList<T>> AllAsync<T>(
        Lease lease, SqlCall call, IRowSource<T> rows, CancellationToken cancellation) =>
        await Query.AllAsync(lease, call, rows, cancellation).ConfigureAwait(false);

    public static ValueTask<Lease> LeaseAsync(BusinessDatabase db, SqlCall call, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(db);
        return call.AwaitingColumnType is null ? db.LeaseAsync(cancellation) : CheckThenLeaseAsync(db, call, cancellation);
    }

    /// <summary>Before a class's first fetch, nothing says for certain how its fields are sent. So this asks.</summary>
    private static async ValueTask<Lease> CheckThenLeaseAsync(BusinessDatabase db, SqlCall call, CancellationToken cancellation)
    {
        var lease = await db.LeaseAsync(cancellation).ConfigureAwait(false);
        try
        {
            await ByKey.LearnColumnTypesAsync(lease, call.AwaitingColumnType![0].Field.Class, cancellation).ConfigureAwait(false);
            call.MakeAwaitedParameters();
            return lease;
        }
        catch
        {
            await lease.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    public static ObjectNotFoundException NoRow(SqlCall call) => new(call.KeyOf is null
        ? $"{call.Caller} found no row. Where that is no error, let it return a nullable type."
        : $"{KeyIn(call)} does not exist. Where that is no error, call FindAsync.");

    public static UnexpectedRowCountException SeveralRowsFor(string owner, string key) =>
        new($"The [FetchSql] of {owner} returned several rows for {key}. Its parameters must name a unique key.");

    private static UnexpectedRowCountException SeveralRows(SqlCall call) => call.KeyOf is null
        ? new($"{call.Caller} found several rows. Narrow its query, or let it return an IReadOnlyList.")
        : SeveralRowsFor(call.Caller, KeyIn(call));

    private static string KeyIn(SqlCall call) => call.KeyOf!.Describe(call.Parameters.Select(parameter => parameter.Value));
}
