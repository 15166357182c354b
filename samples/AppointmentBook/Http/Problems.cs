using Microsoft.AspNetCore.Diagnostics;
using Npgsql;

namespace AppointmentBook.Http;

/// <summary>Answers the book's own refusals with problem details. BusinessDb.AspNetCore answers the library's.</summary>
internal sealed class Problems : IExceptionHandler
{
    public async ValueTask<bool> TryHandleAsync(
        HttpContext httpContext, Exception exception, CancellationToken cancellationToken)
    {
        if (Explain(exception) is not { } refusal)
        {
            return false;
        }

        var problem = TypedResults.Problem(refusal.Message, statusCode: refusal.Status);
        problem.ProblemDetails.Extensions["code"] = refusal.Code;
        await problem.ExecuteAsync(httpContext);
        return true;
    }

    private static Refusal? Explain(Exception exception) => exception switch
    {
        Refusal refusal => refusal,

        // Two bookings of one time that commit together each wait for the other, and PostgreSQL stops one.
        PostgresException and ({ ConstraintName: "no_overlap" } or { SqlState: PostgresErrorCodes.DeadlockDetected }) =>
            Refusal.Overlap(),
        _ => null,
    };
}
