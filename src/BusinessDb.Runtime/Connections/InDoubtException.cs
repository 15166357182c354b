using Npgsql;

namespace BusinessDb.Connections;

/// <summary>
/// The connection is sound, and yet a commit may or may not last. Users meet it as the cause of a
/// <see cref="SaveOutcomeUnknownException"/>.
/// </summary>
internal sealed class InDoubtException : NpgsqlException
{
    private InDoubtException(string message, Exception? cause)
        : base(message, cause)
    {
    }

    public static InDoubtException Unconfirmed() => new(
        "The wait for the synchronous standby was cancelled or timed out. The primary has the commit, and a failover may lose it",
        cause: null);

    public static InDoubtException TimedOut(Exception timeout) =>
        new("The Command Timeout ran out, perhaps behind a lock, at a point where the server may have committed", timeout);
}
