using System.Diagnostics.CodeAnalysis;
using BusinessDb.AspNetCore.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Net.Http.Headers;

namespace BusinessDb.AspNetCore;

/// <summary>Carries an object's version to a client as <c>ETag</c>, and back as <c>If-Match</c>.</summary>
public static class ETags
{
    /// <summary>Has each endpoint that returns a business object send its version tag as <c>ETag</c>.</summary>
    /// <param name="endpoints">One endpoint, a group, or what <c>MapControllers</c> returns.</param>
    public static TBuilder WithETags<TBuilder>(this TBuilder endpoints)
        where TBuilder : IEndpointConventionBuilder => endpoints.WithMetadata(SendsETags.Instance).AddEndpointFilter(
        static async (context, next) =>
        {
            var result = await next(context).ConfigureAwait(false);
            if (ObjectIn(result) is { State: { New: null, IsDeleted: false } } returned)
            {
                context.HttpContext.Response.Headers.ETag = returned.GetVersionTag();
            }

            return result;
        });

    /// <summary>
    /// Has the object's next save or delete checked against the version that the client saw. Its own version would pass, since
    /// it was fetched a moment ago. <see cref="EditBody{T}.ApplyTo"/> calls this.
    /// </summary>
    /// <param name="fetched">A freshly fetched object.</param>
    /// <param name="request">The request, whose <c>If-Match</c> lists the object's tag, or is <c>*</c>.</param>
    /// <exception cref="BadHttpRequestException">The header is missing (428), or does not match (412).</exception>
    public static void ExpectIfMatch(this BusinessObject fetched, HttpRequest request)
    {
        ArgumentNullException.ThrowIfNull(fetched);
        ArgumentNullException.ThrowIfNull(request);
        var header = request.Headers.IfMatch;
        if (header.All(string.IsNullOrWhiteSpace))
        {
            throw Refusal.NoVersion("Send the ETag that you last saw as If-Match.");
        }

        if (header is [var only] && only!.Trim() is "*")
        {
            return;
        }

        // A write needs the strong comparison, which no weak tag passes.
        var current = fetched.GetVersionTag();
        if (!EntityTagHeaderValue.TryParseStrictList([.. header.OfType<string>()], out var tags))
        {
            throw Refusal.Stale("If-Match holds no ETag. Send one exactly as it came, with its quotes.");
        }

        fetched.ExpectVersion(tags.Any(tag => !tag.IsWeak && tag.Tag == current) ? current : throw Refusal.Stale());
    }

    private static BusinessObject? ObjectIn(object? result) => result switch
    {
        INestedHttpResult nested => ObjectIn(nested.Result),
        IValueHttpResult wrapped => wrapped.Value as BusinessObject,
        ObjectResult action => action.Value as BusinessObject,
        JsonResult action => action.Value as BusinessObject,
        IActionResult action => ObjectIn(Unwrapped(action)),
        _ => result as BusinessObject,
    };

    // A controller's IResult comes in a wrapper whose class is not public.
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Controllers do not support trimming.")]
    private static IResult? Unwrapped(IActionResult action) => action.GetType() is { Name: "HttpActionResult" } wrapper
        ? wrapper.GetProperty("Result")?.GetValue(action) as IResult
        : null;
}
