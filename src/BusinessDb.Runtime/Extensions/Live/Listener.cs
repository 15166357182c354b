using System.Data;
using System.Diagnostics.CodeAnalysis;
using Npgsql;

namespace BusinessDb.Extensions.Live;

/// <summary>One listening connection, kept alive for as long as anyone watches its channel.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer, and so nothing to release.")]
internal sealed class Listener
{
    private const int LeastSecondsToAnswer = 2;
    private static readonly Lock Gate = new();
    private static readonly Dictionary<Source, Listener> Running = [];

    private readonly Source _source;
    private readonly List<Inbox> _inboxes = [];
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _work;
    private bool _isListening;
    private bool _hasListened;
    private int _failures;

    private Listener(Source source)
    {
        _source = source;
        _work = Background.Start(RunAsync);
    }

    /// <summary>Has a channel's payloads put into an inbox, beginning with a reset once none can be missed.</summary>
    public static Listener Join(BusinessDatabase db, string channel, TimeSpan heartbeat, Inbox inbox)
    {
        var source = new Source(db, channel, heartbeat);
        lock (Gate)
        {
            if (!Running.TryGetValue(source, out var listener))
            {
                Running[source] = listener = new(source);
            }

            listener._inboxes.Add(inbox);
            if (listener._isListening)
            {
                inbox.Reset();
            }

            return listener;
        }
    }

    /// <summary>The last to leave waits until the connection is back in the pool.</summary>
    public async Task LeaveAsync(Inbox inbox)
    {
        lock (Gate)
        {
            _inboxes.Remove(inbox);
            if (_inboxes.Count > 0)
            {
                return;
            }

            Retire();
        }

        await _stop.CancelAsync().ConfigureAwait(false);
        await _work.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task RunAsync()
    {
        while (!_stop.IsCancellationRequested)
        {
            try
            {
                await ListenAsync().ConfigureAwait(false);
            }
            catch (Exception error) when (!_hasListened || error is ObjectDisposedException)
            {
                // What has never worked is more likely a wrong setting than an outage, and retrying would hide it.
                lock (Gate)
                {
                    Retire();
                    _inboxes.ForEach(inbox => inbox.Fail(error));
                }

                return;
            }
            catch (Exception error) when (!_stop.IsCancellationRequested)
            {
                LiveLog.ListeningFailed(_source.Database.Settings.Logger, error, _source.Channel);
                await Background.BackOffAsync(++_failures, _stop.Token).ConfigureAwait(false);
            }
        }
    }

    private async Task ListenAsync()
    {
        var lease = await _source.Database.LeaseAsync(_stop.Token).ConfigureAwait(false);
        await using var leased = lease.ConfigureAwait(false);
        var connection = lease.Connection;
        var listen = $"LISTEN {SqlNames.Identifier(_source.Channel)}";
        connection.Notification += Deliver;
        try
        {
            await ExecuteAsync(connection, listen, _stop.Token).ConfigureAwait(false);
            lock (Gate)
            {
                (_isListening, _hasListened, _failures) = (true, true, 0);
                _inboxes.ForEach(inbox => inbox.Reset());
            }

            while (true)
            {
                // A connection that a firewall has dropped looks like a quiet one until something is sent.
                if (!await connection.WaitAsync(_source.Heartbeat, _stop.Token).ConfigureAwait(false))
                {
                    await ExecuteAsync(connection, listen, _stop.Token).ConfigureAwait(false);
                }

                _source.Database.ThrowIfDisposed();
            }
        }
        finally
        {
            lock (Gate)
            {
                _isListening = false;
            }

            connection.Notification -= Deliver;
            if (connection.State is ConnectionState.Open)
            {
                // The pool resets a connection only at its next use. Until then it would hold up the server's queue.
                await ExecuteAsync(connection, "UNLISTEN *", CancellationToken.None)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private async Task ExecuteAsync(NpgsqlConnection connection, string sql, CancellationToken cancellation)
    {
        using var command = new NpgsqlCommand(sql, connection);
        command.CommandTimeout = Math.Max((int)_source.Heartbeat.TotalSeconds, LeastSecondsToAnswer);
        await command.ExecuteNonQueryAsync(cancellation).ConfigureAwait(false);
    }

    private void Deliver(object sender, NpgsqlNotificationEventArgs notification)
    {
        lock (Gate)
        {
            if (_isListening && notification.Channel == _source.Channel)
            {
                _inboxes.ForEach(inbox => inbox.Add(notification.Payload));
            }
        }
    }

    private void Retire()
    {
        if (Running.GetValueOrDefault(_source) == this)
        {
            Running.Remove(_source);
        }
    }

    private sealed record Source(BusinessDatabase Database, string Channel, TimeSpan Heartbeat);
}
