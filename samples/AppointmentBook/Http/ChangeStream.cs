using Microsoft.AspNetCore.Http.HttpResults;

namespace AppointmentBook.Http;

/// <summary>Tells each open page what has changed, as server-sent events. The page then loads again.</summary>
internal static class ChangeStream
{
    public static void MapChanges(this IEndpointRouteBuilder api) => api.MapGet("/changes", Stream);

    private static ServerSentEventsResult<TableChange> Stream(
        HttpContext context, BusinessDatabase db, IHostApplicationLifetime lifetime)
    {
        // The response never ends by itself, and would hold up a shutdown.
        context.Response.RegisterForDispose(lifetime.ApplicationStopping.Register(context.Abort));

        // The first event is a reset, sent once no change can be missed. All pages share one listening connection.
        return TypedResults.ServerSentEvents(db.WatchAsync("book", cancellationToken: context.RequestAborted));
    }
}
