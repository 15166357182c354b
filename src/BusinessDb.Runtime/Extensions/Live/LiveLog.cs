using Microsoft.Extensions.Logging;

namespace BusinessDb.Extensions.Live;

/// <summary>What watching and live queries log.</summary>
internal static partial class LiveLog
{
    [LoggerMessage(20, LogLevel.Warning, "Listening on channel {Channel} failed. Connecting again.")]
    public static partial void ListeningFailed(ILogger logger, Exception error, string channel);

    // A parser's message may quote the payload, which may hold anything.
    [LoggerMessage(21, LogLevel.Warning,
        "A payload on channel {Channel} could not be read ({Error}) and counts as a reset. " +
        "For a payload that is not ChangeTrigger's, set WatchOptions.Parse.")]
    public static partial void UnreadablePayload(ILogger logger, string channel, string error);

    [LoggerMessage(22, LogLevel.Warning, "A live query of {Class} failed to reload. Trying again.")]
    public static partial void ReloadFailed(ILogger logger, Exception error, string @class);
}
