using System.Text.Json;
using BusinessDb.AspNetCore.Json;
using BusinessDb.Extensions.Web;
using BusinessDb.Objects;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace BusinessDb.AspNetCore.Http;

/// <summary>
/// Answers the exceptions that a client can cause. Their own messages are for programmers, and name classes, columns and
/// keys, so none is passed on. Any other exception stays a logged 500.
/// </summary>
internal sealed class Problems(IProblemDetailsService writer) : IExceptionHandler
{
    public async ValueTask<bool> TryHandleAsync(HttpContext httpContext, Exception exception, CancellationToken cancellationToken)
    {
        if (Explain(exception, httpContext) is not { } refusal)
        {
            return false;
        }

        var details = refusal.Errors is null ? new ProblemDetails() : new HttpValidationProblemDetails(refusal.Errors);
        details.Status = httpContext.Response.StatusCode = refusal.StatusCode;
        details.Detail = refusal.Message;

        // A client that accepts no JSON still gets the status.
        await writer.TryWriteAsync(new() { HttpContext = httpContext, ProblemDetails = details, Exception = exception })
            .ConfigureAwait(false);
        return true;
    }

    private static Refusal? Explain(Exception exception, HttpContext context) => exception switch
    {
        Refusal refusal => refusal,
        ObjectNotFoundException => Refusal.Gone(),
        ConcurrencyConflictException stale => Explain(stale.Conflicts, context.Request),
        ValidationFailedException invalid => Explain(invalid, OptionsOf(context)),
        JsonException json when JsonMistake.ReasonOf(json) is { } reason =>
            Refusal.Invalid([(json.Path?.TrimStart('$').TrimStart('.') ?? "", reason)]),

        // ASP.NET Core's own, for a body that is no JSON. It throws these in development, or where it is asked to.
        BadHttpRequestException bad => new(bad.StatusCode, bad.Message),
        _ => null,
    };

    // 412 and 404 speak of the object that the client has named, and must not be said of another that was saved with it.
    private static Refusal Explain(IReadOnlyList<Conflict> conflicts, HttpRequest request) =>
        conflicts.FirstOrDefault(conflict => conflict.Target.State.Expectation is not Expectation.None) switch
        {
            { Kind: ConflictKind.Deleted } => Refusal.Gone(),
            not null => Refusal.Stale(),
            null when conflicts is [{ Kind: ConflictKind.Deleted }] && request.Headers.IfMatch.ToString() is "" or "*" =>
                Refusal.Gone(),
            null => Refusal.Conflict(),
        };

    // Without their indexes, the paths of several objects could not be told apart.
    private static Refusal Explain(ValidationFailedException invalid, JsonSerializerOptions options) => Refusal.Invalid(
        from target in invalid.Targets.Where((each, i) => i == 0 || Elements.IndexOf(each) is not null)
            .Take(Elements.MaxReported)
        from error in invalid.ErrorsOf(target)
        let shown = JsonView.Of(target.Class, options).PathOf(error.Key)
        let path = Elements.PathIn(Elements.IndexOf(target), shown.Path)
        from message in error.Value
        select (path, shown.IsHidden ? "It cannot be saved as it is." : message));

    private static JsonSerializerOptions OptionsOf(HttpContext context) =>
        context.Features.Get<IExceptionHandlerFeature>()?.Endpoint?.Metadata.GetMetadata<ControllerActionDescriptor>() is null
            ? context.RequestServices.GetRequiredService<IOptions<Microsoft.AspNetCore.Http.Json.JsonOptions>>()
                .Value.SerializerOptions
            : context.RequestServices.GetRequiredService<IOptions<JsonOptions>>().Value.JsonSerializerOptions;
}
