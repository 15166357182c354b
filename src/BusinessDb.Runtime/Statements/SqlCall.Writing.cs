using System.Data.Common;
using Npgsql;

namespace BusinessDb.CompilerServices;

public sealed partial class SqlCall
{
    /// <summary>Implements an <c>[ExecuteSql]</c> method.</summary>
    public Task<int> ExecuteAsync(BusinessDatabase db, CancellationToken cancellationToken) => WriteAsync(
        db, lease => Query.RowsTouchedAsync(lease, this, cancellationToken), isOneStatement: true, cancellationToken);

    /// <summary>Implements a <c>[CreateSql]</c> method.</summary>
    public Task<T> CreateAsync<T>(BusinessDatabase db, BusinessClass<T> objects, CancellationToken cancellationToken)
        where T : BusinessObject, IBusinessObject<T> => WriteAsync(
        db,
        async lease =>
        {
            var key = await Query.FirstAsync(lease, this, new NewKey(objects), cancellationToken).ConfigureAwait(false);
            if (key is not { Count: 1, Row: { } fetch })
            {
                throw new UnexpectedRowCountException(
                    $"{Caller} returned {(key.Count == 0 ? "no row" : "several rows")}, so nothing was created. " +
                    "A [CreateSql] must return the key of exactly one row.");
            }

            var created = await Query.FirstAsync(lease, fetch, objects, cancellationToken).ConfigureAwait(false);
            return fetch.OneByKey(created, objects, mustExist: false) ?? throw new ObjectNotFoundException(
                $"The [FetchSql] of {objects.Name} does not find the row that {Caller} made, so nothing was created. " +
                "Check that the statement fills every table that the view joins.");
        },
        isOneStatement: false,
        cancellationToken);

    /// <summary>Runs a write so that all of it or none of it stays.</summary>
    private async Task<T> WriteAsync<T>(
        BusinessDatabase db, Func<Lease, ValueTask<T>> write, bool isOneStatement, CancellationToken cancellation)
    {
        WriteScope.RefuseAmbientTransaction();
        using var activity = Telemetry.StartExecute(Caller);
        var lease = await LeaseAsync(db, cancellation).ConfigureAwait(false);
        await using var leased = lease.ConfigureAwait(false);

        // A lone statement is atomic by itself, and some, such as VACUUM, refuse to run in a transaction.
        var isAutocommit = isOneStatement && !await lease.FindIfInTransactionAsync().ConfigureAwait(false);
        for (var attempt = 1; ; attempt++)
        {
            var scope = isAutocommit ? default : await WriteScope.BeginAsync(lease, cancellation).ConfigureAwait(false);
            var isCommitting = isAutocommit;
            try
            {
                var result = await write(lease with { HasWriteScope = !isAutocommit }).ConfigureAwait(false);
                isCommitting = !scope.IsSavepoint;
                await scope.CommitAsync(cancellation).ConfigureAwait(false);
                return result;
            }
            catch (Exception error)
            {
                var isUnknown = isCommitting && error.HidesOutcome(lease.Connection);
                await scope.RollbackAsync().ConfigureAwait(false);

                // A create has two statements, and each may be stale.
                if (attempt > 2 || error is not PostgresException postgres || !postgres.IsStalePlan())
                {
                    activity.Fails(error);
                    if (isUnknown)
                    {
                        throw ServerErrors.OutcomeUnknown(Caller, "Look before you run it again.", error);
                    }

                    throw;
                }
            }
        }
    }

    /// <summary>Reads the key that a create returns, as the call that fetches its row.</summary>
    private sealed class NewKey(BusinessClass owner) : IRowSource<SqlCall>
    {
        RowShape IRowSource<SqlCall>.Bind(DbDataReader reader, string caller) =>
            owner.Shapes.Of(reader).Requiring(owner.Key);

        SqlCall IRowSource<SqlCall>.Read(DbDataReader reader, RowShape shape, BusinessDatabase? database)
        {
            var fetch = owner.ByKey();
            foreach (var field in owner.Key)
            {
                fetch.Add(field.ParameterOf(field.ReadBoxed(shape.CellAt(reader, field.Index))));
            }

            return fetch;
        }
    }
}
