using System.Data;
using System.Runtime.ExceptionServices;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>
/// One run of the work given to <c>TransactAsync</c>. An object from outside keeps its edits over a rollback, so running
/// <c>+= 10</c> on it again would add twenty. Work that saves such an object is therefore not repeated.
/// </summary>
internal sealed partial class TransactionAttempt(ExceptionDispatchInfo? previousFailure)
{
    private const int LongestPauseInMilliseconds = 200;
    private static readonly AsyncLocal<TransactionAttempt?> Running = new();

    private bool _savedAnOutsider;

    /// <summary>The attempt whose work is the caller. An object that it makes new is made again by the next.</summary>
    public static TransactionAttempt? Current => Running.Value;

    public static async Task<T> RunAsync<T>(
        BusinessDatabase db, Func<BusinessTransaction, Task<T>> work, CancellationToken cancellation)
    {
        // The work is the caller's code, so every await here returns to the caller's context.
        ExceptionDispatchInfo? failure = null;
        for (var number = 1; ; number++)
        {
            var attempt = Running.Value = new TransactionAttempt(failure);
            var transaction = await BusinessTransaction
                .BeginAsync(db, IsolationLevel.Serializable, attempt, cancellation).ConfigureAwait(true);
            try
            {
                await using var begun = transaction.ConfigureAwait(true);
                var result = await work(transaction).ConfigureAwait(true);
                if (!transaction.Own.IsCommitted)
                {
                    await transaction.CommitAsync(cancellation).ConfigureAwait(true);
                }

                return result;
            }
            catch (PostgresException error) when (
                MayPassNextTime(error, failure?.SourceException)
                && !attempt._savedAnOutsider
                && !transaction.Own.IsCommitted
                && number < db.Settings.MaxTransactionAttempts)
            {
                failure = ExceptionDispatchInfo.Capture(error);
                Retrying(db.Settings.Logger, number, error.SqlState);
            }

            var longest = Math.Min(1 << Math.Min(number, 16), LongestPauseInMilliseconds);
            await Task.Delay(Random.Shared.Next(longest), cancellation).ConfigureAwait(true);
        }
    }

    /// <summary>Called before something is written in this attempt, with the attempt in which that was read.</summary>
    public void Admit(object? readIn)
    {
        if (readIn != this)
        {
            _savedAnOutsider = true;

            // The attempt before may have edited it, and failed before it got this far.
            previousFailure?.Throw();
        }
    }

    private static bool MayPassNextTime(PostgresException error, Exception? previous) =>
        error.SqlState is PostgresErrorCodes.SerializationFailure or PostgresErrorCodes.DeadlockDetected
        || (error.IsStalePlan() && error.Message != previous?.Message);

    [LoggerMessage(3, LogLevel.Information, "Attempt {Attempt} of a transaction failed with {SqlState}. Trying again.")]
    private static partial void Retrying(ILogger logger, int attempt, string sqlState);
}
