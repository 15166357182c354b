using System.Data;
using BusinessDb.CompilerServices;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Connections;

/// <summary>Mends what a failed statement may have left wrong in Npgsql, and finds the error that names the true cause.</summary>
internal static class SendFailures
{
    public static Task<Exception> ExplainAsync(Lease lease, SqlCall call, Exception error) =>
        ExplainAsync(lease, [call.Sql], call.Parameters, error);

    public static Task<Exception> ExplainAsync(Lease lease, NpgsqlBatch batch, Exception error) => ExplainAsync(
        lease,
        [.. batch.BatchCommands.Select<NpgsqlBatchCommand, string>(command => command.CommandText)],
        batch.BatchCommands.SelectMany<NpgsqlBatchCommand, NpgsqlParameter>(command => command.Parameters),
        error);

    private static async Task<Exception> ExplainAsync(
        Lease lease, string[] statements, IEnumerable<NpgsqlParameter> parameters, Exception error)
    {
        var isOpen = lease.Connection.FullState is ConnectionState.Open;
        if (isOpen && MayHaveCutPreparingShort(error))
        {
            Array.ForEach([.. statements.Distinct()], Preparation.Renew);
        }

        switch (error)
        {
            case PostgresException postgres when postgres.IsPoolerMismatch():
                return ServerErrors.PoolerMismatch(postgres);
            case PostgresException { SqlState: PostgresErrorCodes.NoActiveSqlTransaction } when WriteScope.FailedToOpen(lease):
                return new InvalidOperationException(
                    "The transaction has ended, so nothing was written. Begin a new one.", error);
            case PostgresException postgres:
                NoteIfStale(lease, postgres, parameters);
                if (lease.IsInTransaction is not true)
                {
                    await lease.CatchUpOnTypesAsync().ConfigureAwait(false);
                }

                return error;
            case NpgsqlException { InnerException: TimeoutException timeout } when isOpen:
                return MayHaveCommitted(lease, statements) ? InDoubtException.TimedOut(timeout) : ServerErrors.TimedOut(timeout);
            case not (NpgsqlException or OperationCanceledException) when isOpen:
                return Refused(lease, isBatch: statements.Length > 1, error);
            default:
                return error;
        }
    }

    /// <summary>
    /// Npgsql counts a statement as prepared before the server has described it, and those behind it in a batch before it
    /// has sent them. Most errors can come in between. The two that saves meet daily come only once a statement runs.
    /// </summary>
    private static bool MayHaveCutPreparingShort(Exception error) => error switch
    {
        PostgresException { SqlState: ['2', '3', ..], TableName: not null } => false,
        PostgresException { SqlState: PostgresErrorCodes.InvalidTextRepresentation } raised =>
            !raised.MessageText.Contains(Telemetry.Name, StringComparison.Ordinal),
        _ => true,
    };

    /// <summary>A COMMIT can be cancelled after it has taken effect, and a procedure may commit midway.</summary>
    private static bool MayHaveCommitted(Lease lease, string[] statements) => Array.Exists(
        statements,
        sql => sql.StartsWith("COMMIT", StringComparison.Ordinal)
            || (lease.IsInTransaction is not true && FirstWord.IsEither(sql, "CALL", "DO")));

    private static void NoteIfStale(Lease lease, PostgresException error, IEnumerable<NpgsqlParameter> parameters)
    {
        // A parameter that we leave untyped, such as an enum's label, keeps the type that it got when it was prepared.
        var mayBeMistyped = error switch
        {
            { SqlState: PostgresErrorCodes.InvalidTextRepresentation } => error.Routine is "enum_in",

            // Those of a function that the statement calls say where they arose.
            _ => error.Where is null && error.SqlState is PostgresErrorCodes.DatatypeMismatch
                or PostgresErrorCodes.UndefinedFunction or PostgresErrorCodes.CannotCoerce or PostgresErrorCodes.UndefinedObject,
        };
        var isTypeGone = error.SqlState is PostgresErrorCodes.InternalError
            && error.MessageText.StartsWith("cache lookup failed for type", StringComparison.Ordinal);
        if (!error.IsStalePlan() && !isTypeGone
            && !(mayBeMistyped && parameters.Any(each => each.NpgsqlDbType is NpgsqlDbType.Unknown)))
        {
            return;
        }

        Preparation.RenewAll();
        error.MarkStale();
        lease.AreTypesBehind = true;
        lease.DroppedOver = lease.Connection.State is ConnectionState.Closed ? error : null;
    }

    /// <summary>Npgsql threw before it sent anything, which it does over a parameter.</summary>
    private static FieldMappingException Refused(Lease lease, bool isBatch, Exception error)
    {
        // It now holds slots for statements that the server never got. A pool retires one connection only with all others.
        if (isBatch && lease.Connection.Prepares())
        {
            lease.Pool?.Clear();
            NpgsqlConnection.ClearPool(lease.Connection);
        }

        lease.AreTypesBehind |= error is NotSupportedException;

        // These two name types alone. Others may quote the value.
        var cause = error is NotSupportedException or InvalidCastException ? error.Message : "See the inner exception.";
        return new FieldMappingException(
            "Npgsql refused a parameter, so the statement was not sent. Correct the value or its TypeName. If its type was " +
            $"created after the pool, try again. {cause}",
            error);
    }
}
