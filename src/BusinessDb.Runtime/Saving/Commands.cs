using System.Data.Common;
using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Reading;
using BusinessDb.Saving.Effects;
using BusinessDb.Values;
using Npgsql;

namespace BusinessDb.Saving;

/// <summary>The writes that check no version: <c>[ExecuteSql]</c>, <c>[CreateSql]</c>, and a query that writes.</summary>
internal static class Commands
{
    public static Task<int> ExecuteAsync(BusinessDatabase db, SqlCall call, CancellationToken cancellation) =>
        WriteAsync(db, call, lease => Query.RowsTouchedAsync(lease, call, cancellation), isOneStatement: true, cancellation);

    public static Task<TResult> QueryAsync<TRow, TResult>(
        BusinessDatabase db, SqlCall call, IRowSource<TRow> rows, Read<TRow, TResult> read, CancellationToken cancellation) =>
        WriteAsync(db, call, lease => read(lease, call, rows, cancellation), isOneStatement: false, cancellation);

    public static Task<T> CreateAsync<T>(
        BusinessDatabase db, SqlCall call, BusinessClass<T> objects, CancellationToken cancellation)
        where T : BusinessObject, IBusinessObject<T> => WriteAsync(
        db,
        call,
        async lease =>
        {
            var key = await Query.FirstAsync(lease, call, new NewKey(objects), cancellation).ConfigureAwait(false);
            if (key is not { Count: 1, Row: { } row })
            {
                throw new UnexpectedRowCountException(
                    $"{call.Caller} returned {(key.Count == 0 ? "no row" : "several rows")}, so nothing was created. " +
                    "A [CreateSql] must return the key of exactly one row.");
            }

            if (objects.Shapes.AreColumnTypesInDoubt)
            {
                await ByKey.LearnColumnTypesAsync(lease, objects, cancellation).ConfigureAwait(false);
            }

            var fetch = ByKey.CallFor(row);
            var created = await Queries.OneOrNoneAsync(lease, fetch, objects, cancellation).ConfigureAwait(false);
            return created ?? throw new ObjectNotFoundException(
                $"The [FetchSql] of {objects.Name} does not find the row that {call.Caller} made, so nothing was created. " +
                "Check that the statement fills every table that the view joins.");
        },
        isOneStatement: false,
        cancellation);

    /// <summary>Runs a write so that all of it or none of it stays.</summary>
    private static async Task<T> WriteAsync<T>(
        BusinessDatabase db, SqlCall call, Func<Lease, ValueTask<T>> write, bool isOneStatement, CancellationToken cancellation)
    {
        WriteScope.RefuseAmbientTransaction();
        using var activity = Telemetry.StartExecute(call.Caller);
        try
        {
            var lease = await Queries.LeaseAsync(db, call, cancellation).ConfigureAwait(false);
            await using var leased = lease.ConfigureAwait(false);

            // A lone statement is atomic by itself, and some, such as VACUUM, refuse to run in a transaction.
            var isAutocommit = isOneStatement && !await lease.FindIfInTransactionAsync().ConfigureAwait(false);
            try
            {
                return await AttemptAsync(lease, call, write, isAutocommit, cancellation).ConfigureAwait(false);
            }
            catch (PostgresException error) when (error.IsStalePlan() && !isAutocommit)
            {
                return await AttemptAsync(lease, call, write, isAutocommit, cancellation).ConfigureAwait(false);
            }
        }
        catch (Exception error) when (activity.Fails(error))
        {
            throw;
        }
    }

    private static async Task<T> AttemptAsync<T>(
        Lease lease, SqlCall call, Func<Lease, ValueTask<T>> write, bool isAutocommit, CancellationToken cancellation)
    {
        var scope = isAutocommit ? WriteScope.None : WriteScope.Begin(lease);
        var isCommitting = isAutocommit;
        try
        {
            var result = await write(lease).ConfigureAwait(false);
            var effect = scope.IsSavepoint && call.Creates && result is BusinessObject created
                ? await CreateEffect.OfAsync(lease, created, cancellation).ConfigureAwait(false)
                : null;
            isCommitting = !scope.IsSavepoint;
            await scope.CommitAsync(cancellation).ConfigureAwait(false);
            if (effect is not null && lease.Transaction?.Changes.Keep([effect]) is null)
            {
                effect.Apply();
            }

            return result;
        }
        catch (Exception error) when (isCommitting && error.HidesOutcome(lease.Connection))
        {
            throw ServerErrors.OutcomeUnknown(call.Caller, ServerErrors.LookFirstAdvice, error);
        }
        finally
        {
            await scope.RollbackAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Reads the key that a create returns into an otherwise blank row.</summary>
    private sealed class NewKey(BusinessClass owner) : IRowSource<BusinessObject>
    {
        ResultColumns IRowSource<BusinessObject>.Bind(DbDataReader reader, string caller) =>
            owner.Shapes.Of(reader).Requiring(owner.Key);

        BusinessObject IRowSource<BusinessObject>.Read(DbDataReader reader, ResultColumns shape, BusinessDatabase? database)
        {
            var row = owner.MakeBlank();
            foreach (var field in owner.Key)
            {
                field.ReadInto(row, shape.CellAt(reader, field.Index));
            }

            return row;
        }
    }
}
