using System.Runtime.CompilerServices;
using Npgsql;

namespace BusinessDb.CompilerServices;

public sealed partial class SqlCall
{
    /// <summary>Implements <c>FetchAsync</c>.</summary>
    public Task<T> FetchAsync<T>(BusinessDatabase db, BusinessClass<T> objects, CancellationToken cancellationToken)
        where T : BusinessObject, IBusinessObject<T> =>
        ByKeyAsync(db, objects, objects, mustExist: true, cancellationToken)!;

    /// <summary>Implements <c>FindAsync</c>.</summary>
    public Task<T?> FindAsync<T>(BusinessDatabase db, BusinessClass<T> objects, CancellationToken cancellationToken)
        where T : BusinessObject, IBusinessObject<T> =>
        ByKeyAsync(db, objects, objects, mustExist: false, cancellationToken);

    /// <summary>Implements a query for exactly one row.</summary>
    public Task<T> SingleAsync<T>(BusinessDatabase db, IRowSource<T> rows, CancellationToken cancellationToken) =>
        AtMostOneAsync(db, rows, mustExist: true, cancellationToken)!;

    /// <summary>Implements a query for one row or none.</summary>
    public Task<T?> OptionalAsync<T>(BusinessDatabase db, IRowSource<T> rows, CancellationToken cancellationToken) =>
        AtMostOneAsync(db, rows, mustExist: false, cancellationToken);

    /// <summary>Implements a query for a list.</summary>
    public Task<IReadOnlyList<T>> ListAsync<T>(BusinessDatabase db, IRowSource<T> rows, CancellationToken cancellationToken) =>
        RunAsync<IReadOnlyList<T>>(
            db,
            async lease => await Query.AllAsync(lease, this, rows, cancellationToken).ConfigureAwait(false),
            cancellationToken);

    /// <summary>Implements a query whose rows are handed on as they arrive.</summary>
    public async IAsyncEnumerable<T> StreamAsync<T>(
        BusinessDatabase db, IRowSource<T> rows, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var activity = Telemetry.StartFetch(Caller);
        var lease = await LeaseAsync(db, cancellationToken).ConfigureAwait(false);
        await using var leased = lease.ConfigureAwait(false);
        var reader = await Query.OpenAsync(lease, this, cancellationToken).ConfigureAwait(false);
        await using var opened = reader.ConfigureAwait(false);
        var shape = rows.Bind(reader, Caller);
        while (await reader.ReadAsync(cancellationToken).ConfigureAwait(false))
        {
            yield return rows.Read(reader, shape, db);
        }

        await Query.FinishAsync(reader, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// The most frequent query, and so small that Dapper and each suspended method would show in its allocation. This
    /// is the only method that waits for the server.
    /// </summary>
    internal async Task<T?> ByKeyAsync<T>(
        BusinessDatabase db, BusinessClass owner, IRowSource<T> rows, bool mustExist, CancellationToken cancellation)
    {
        using var activity = Telemetry.StartFetch(Caller);
        var lease = await LeaseAsync(db, cancellation).ConfigureAwait(false);
        try
        {
            NpgsqlDataReader reader;
            try
            {
                reader = await Query.OpenDirectlyAsync(lease, this, cancellation).ConfigureAwait(false);
            }
            catch (PostgresException error) when (error.IsAboutPreparing())
            {
                reader = await Query.ReopenAsync(lease, this, error, cancellation).ConfigureAwait(false);
            }

            var found = await Query.FirstAsync(reader, rows, Caller, db, cancellation).ConfigureAwait(false);
            return OneByKey(found, owner, mustExist);
        }
        catch (Exception error) when (activity.Fails(error))
        {
            throw;
        }
        finally
        {
            await lease.DisposeAsync().ConfigureAwait(false);
        }
    }

    private T? OneByKey<T>(FirstRow<T> found, BusinessClass owner, bool mustExist)
    {
        if (found.Count == 1 || (found.Count == 0 && !mustExist))
        {
            return found.Row;
        }

        var subject = owner.Describe(Parameters.Select(parameter => parameter.Value));
        throw found.Count == 0
            ? new ObjectNotFoundException($"{subject} does not exist. Where that is no error, call FindAsync.")
            : owner.SeveralRows(subject);
    }

    private Task<T?> AtMostOneAsync<T>(
        BusinessDatabase db, IRowSource<T> rows, bool mustExist, CancellationToken cancellation) => RunAsync(
        db,
        async lease => await Query.FirstAsync(lease, this, rows, cancellation).ConfigureAwait(false) switch
        {
            { Count: 0 } when mustExist => throw new ObjectNotFoundException(
                $"{Caller} found no row. Where that is no error, let it return a nullable type."),
            { Count: > 1 } => throw new UnexpectedRowCountException(
                $"{Caller} found several rows. Narrow its query, or let it return an IReadOnlyList."),
            var first => first.Row,
        },
        cancellation);

    private async Task<T> RunAsync<T>(BusinessDatabase db, Func<Lease, ValueTask<T>> read, CancellationToken cancellation)
    {
        if (writes)
        {
            return await WriteAsync(db, read, isOneStatement: false, cancellation).ConfigureAwait(false);
        }

        using var activity = Telemetry.StartFetch(Caller);
        var lease = await LeaseAsync(db, cancellation).ConfigureAwait(false);
        try
        {
            return await read(lease).ConfigureAwait(false);
        }
        catch (Exception error) when (activity.Fails(error))
        {
            throw;
        }
        finally
        {
            await lease.DisposeAsync().ConfigureAwait(false);
        }
    }
}
