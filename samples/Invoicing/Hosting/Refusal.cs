using Microsoft.AspNetCore.Diagnostics;

namespace Invoicing.Hosting;

/// <summary>A request that the service's own rules forbid. Thrown in a transaction, it rolls that back.</summary>
internal sealed class Refusal(int status, string message) : Exception(message)
{
    public int Status => status;
}

internal sealed class Refusals : IExceptionHandler
{
    public async ValueTask<bool> TryHandleAsync(HttpContext httpContext, Exception exception, CancellationToken cancellationToken)
    {
        if (exception is not Refusal refusal)
        {
            return false;
        }

        await TypedResults.Problem(refusal.Message, statusCode: refusal.Status).ExecuteAsync(httpContext);
        return true;
    }
}
