using System.Runtime.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Extensions.Live;

namespace BusinessDb;

/// <summary>Streams the changes that a database announces with <c>NOTIFY</c>.</summary>
public static class WatchExtensions
{
    /// <summary>
    /// Streams a channel's changes. The first is a <see cref="TableOperation.Reset"/>, sent once listening has begun:
    /// load your data then, and nothing is missed. Another follows each lost connection, and when you fall behind.
    /// </summary>
    /// <param name="db">A database over a pool. All who watch one of its channels share one connection.</param>
    /// <param name="channel">The channel. Its case counts.</param>
    /// <param name="options">Settings other than the defaults.</param>
    /// <param name="cancellationToken">Ends the stream.</param>
    /// <exception cref="ArgumentException">The database is a single connection or a transaction, or multiplexes.</exception>
    public static IAsyncEnumerable<TableChange> WatchAsync(
        this BusinessDatabase db,
        string channel,
        WatchOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(db);
        SqlNames.Check(channel);
        if (db.Pool?.IsMultiplexing() is true)
        {
            throw new ArgumentException(
                "Watching needs a connection of its own, and with Multiplexing=true all commands share theirs. Watch " +
                "through a second database, whose connection string does not set Multiplexing.",
                nameof(db));
        }

        return db.Pool is not null
            ? StreamAsync(db.Root, channel, options ?? WatchOptions.Default, cancellationToken)
            : throw new ArgumentException(
                "Watching needs a connection of its own, which a single connection or a transaction cannot give. " +
                "Use BusinessDatabase.Create, or From with an NpgsqlDataSource.",
                nameof(db));
    }

    private static async IAsyncEnumerable<TableChange> StreamAsync(
        BusinessDatabase db,
        string channel,
        WatchOptions options,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        var inbox = new Inbox(options.Capacity);
        var listener = Listener.Join(db, channel, options.Heartbeat, inbox);
        try
        {
            while (await inbox.Reader.WaitToReadAsync(cancellation).ConfigureAwait(false))
            {
                if (inbox.Reader.TryRead(out var payload) && Read(payload) is { } change)
                {
                    yield return change;
                }
            }
        }
        finally
        {
            await listener.LeaveAsync(inbox).ConfigureAwait(false);
        }

        TableChange? Read(string? payload)
        {
            try
            {
                return payload is null ? TableChange.Reset : options.Parse(payload);
            }
            catch (Exception error)
            {
                LiveLog.UnreadablePayload(db.Settings.Logger, channel, error.GetType().Name);
                return TableChange.Reset;
            }
        }
    }
}
