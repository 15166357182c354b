namespace AppointmentBook.Http;

/// <summary>Carries an object's version to the browser as <c>ETag</c>, and back as <c>If-Match</c>.</summary>
internal static class ETags
{
    public static RouteGroupBuilder WithETags(this RouteGroupBuilder group) =>
        group.AddEndpointFilter(async (context, next) =>
        {
            var result = await next(context);
            if ((result is IValueHttpResult wrapped ? wrapped.Value : result) is BusinessObject returned)
            {
                context.HttpContext.Response.Headers.ETag = returned.GetVersionTag();
            }

            return result;
        });

    /// <summary>
    /// The object was fetched a moment ago, so its own version would pass. This has the save checked against the
    /// version that the browser saw instead.
    /// </summary>
    public static void ExpectIfMatch(this BusinessObject fetched, HttpRequest request)
    {
        var tag = request.Headers.IfMatch.ToString();
        if (tag is "" or "*")
        {
            throw Refusal.NoVersion();
        }

        try
        {
            fetched.ExpectVersion(tag);
        }
        catch (FormatException)
        {
            throw Refusal.Stale("If-Match is no ETag of this server. Send one exactly as it came, with its quotes.");
        }
    }
}
