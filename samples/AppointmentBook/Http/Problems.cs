using System.Text.Json;
using Microsoft.AspNetCore.Diagnostics;
using Npgsql;

namespace AppointmentBook.Http;

/// <summary>Answers the exceptions that a client can cause with problem details. Any other is a logged 500.</summary>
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
        ObjectNotFoundException or ConcurrencyConflictException { Conflict.Kind: ConflictKind.Deleted } =>
            Refusal.Gone(),
        ConcurrencyConflictException => Refusal.Stale("Someone else has changed it. Fetch it again."),
        JsonException json => Refusal.BadInput(json.Message),
        BadHttpRequestException bad => new(bad.StatusCode, "bad-input", (bad.InnerException ?? bad).Message),
        PostgresException postgres => Explain(postgres),
        _ => null,
    };

    // The rules stand once, in schema.sql. Here they get their words.
    private static Refusal? Explain(PostgresException error) => (error.ConstraintName ?? error.SqlState) switch
    {
        "no_overlap" => Refusal.Overlap(),
        "doctor_exists" => Refusal.BadInput("There is no such doctor."),
        "patient_exists" => Refusal.BadInput("There is no such patient."),
        "name_is_given" => Refusal.BadInput("A patient needs a name."),
        "text_is_short" => Refusal.BadInput("An appointment's text has at most 500 characters."),
        "starts_on_the_minute" => Refusal.BadInput("An appointment starts on a full minute."),
        PostgresErrorCodes.CharacterNotInRepertoire => Refusal.BadInput("A text cannot hold the character NUL."),

        // Two bookings of one time that commit together each wait for the other, and PostgreSQL stops one.
        PostgresErrorCodes.DeadlockDetected => Refusal.Overlap(),
        _ => null,
    };
}
