using System.Data;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>What the driver's and the server's errors mean for a statement or a commit.</summary>
internal static class ServerErrors
{
    public const string SaveAgainAdvice =
        "The edits are kept, and saving again is safe: if this attempt was committed, the next is a conflict.";

    public const string LookFirstAdvice = "Look before you run it again.";

    private const string StaleMark = "BusinessDb.StalePreparedStatement";

    /// <summary>The server refused the statement and is still there: nothing of its transaction was committed.</summary>
    public static bool IsRefusal(this PostgresException error) =>
        error.InvariantSeverity is "ERROR"
        && error.SqlState is not PostgresErrorCodes.StatementCompletionUnknown
        // A pooler that loses its server reports that as an ordinary error of the connection class.
        && !error.SqlState.StartsWith("08", StringComparison.Ordinal);

    /// <summary>Whether a failure leaves open what became of a commit that was on its way.</summary>
    public static bool HidesOutcome(this Exception error, NpgsqlConnection connection) => error switch
    {
        OperationCanceledException => false,
        PostgresException postgres => !postgres.IsRefusal(),
        InDoubtException => true,
        NpgsqlException { InnerException: TimeoutException } => connection.State is not ConnectionState.Open,
        NpgsqlException => true,
        _ => connection.State is not ConnectionState.Open,
    };

    /// <summary>The statement was prepared for a schema that has changed. It is not used again, so a second try works.</summary>
    public static bool IsStalePlan(this PostgresException error) =>
        error is { SqlState: PostgresErrorCodes.FeatureNotSupported, Routine: "RevalidateCachedQuery" }
        || error.Data.Contains(StaleMark);

    /// <summary>For an error that shows it only together with the statement that was sent.</summary>
    public static void MarkStale(this PostgresException error) => error.Data[StaleMark] = true;

    public static bool IsSerializationFailure(this PostgresException error) =>
        error.SqlState is PostgresErrorCodes.SerializationFailure;

    /// <summary>The server does not have the prepared statements that Npgsql believes it has.</summary>
    public static bool IsPoolerMismatch(this PostgresException error) =>
        error.SqlState is PostgresErrorCodes.DuplicatePreparedStatement or PostgresErrorCodes.InvalidSqlStatementName
        && error.MessageText.Contains("_auto", StringComparison.Ordinal);

    public static BusinessDbException PoolerMismatch(PostgresException error) => new(
        "The server's prepared statements are not the ones that this connection made. That happens behind a pooler " +
        "in transaction mode. Add 'Max Auto Prepare=0' to the connection string, or use PgBouncer 1.21 or later " +
        "with max_prepared_statements.",
        error);

    public static NpgsqlException TimedOut(TimeoutException timeout) => new(
        "The statement timed out: it took longer than the Command Timeout, so the server cancelled it and undid its work. " +
        "It may have waited for a lock that another transaction holds.",
        timeout);

    public static SaveOutcomeUnknownException OutcomeUnknown(string subject, string advice, Exception cause) => new(
        cause is InDoubtException
            ? $"{cause.Message}. So it is not certain whether {subject} will last. {advice}"
            : $"The connection failed before the server said whether {subject} was committed. {advice}",
        cause);
}
