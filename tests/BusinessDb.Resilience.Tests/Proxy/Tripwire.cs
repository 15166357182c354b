namespace BusinessDb.Resilience.Tests.Proxy;

internal enum Direction
{
    ToServer,
    ToClient,
}

/// <summary>Goes off once, when all messages before the chosen one have been delivered.</summary>
/// <param name="direction">Which messages to count.</param>
/// <param name="messagesToPass">How many of them to deliver first.</param>
internal sealed class Tripwire(Direction direction, int messagesToPass)
{
    private int _seen;

    /// <summary>
    /// What to do before the message is delivered. Without it the connection is cut, and the client learns of that
    /// only when the server has finished with all that it got.
    /// </summary>
    public Action? Action { get; init; }

    /// <summary>The proxy's <see cref="PostgresProxy.RoundTrips"/> when it went off, or null if it has not.</summary>
    public long? RoundTrip { get; private set; }

    /// <summary>The type of the message at which it went off.</summary>
    public char Message { get; private set; }

    internal bool GoesOffAt(Direction way, char message, long roundTrip)
    {
        if (way != direction || Interlocked.Increment(ref _seen) != messagesToPass + 1)
        {
            return false;
        }

        (Message, RoundTrip) = (message, roundTrip);
        return true;
    }
}
