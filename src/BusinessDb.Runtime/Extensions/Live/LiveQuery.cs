using System.Runtime.CompilerServices;
using BusinessDb.Extensions.Live;

namespace BusinessDb;

/// <summary>
/// One query whose result many subscribers share, reloaded when its tables change. It listens and holds a result only
/// while it has a subscriber.
/// </summary>
/// <typeparam name="T">The class whose objects the query returns.</typeparam>
public sealed class LiveQuery<T> : IAsyncDisposable
    where T : BusinessObject, IBusinessObject<T>
{
    private readonly Lock _gate = new();
    private readonly BusinessDatabase _db;
    private readonly IAsyncEnumerable<TableChange> _changes;
    private readonly Func<CancellationToken, Task<IReadOnlyList<T>>> _load;
    private Reloader<T>? _reloader;
    private int _subscribers;
    private bool _isDisposed;

    /// <summary>Describes the query. Nothing runs before the first subscription.</summary>
    /// <param name="db">Where to listen: a database over a pool.</param>
    /// <param name="channel">The channel on which the tables announce their changes.</param>
    /// <param name="tables">Every table that the query reads, as <see cref="TableChange.Affects"/> takes them.</param>
    /// <param name="load">Runs the query. It must not read from a replica, which may not have the change yet.</param>
    /// <param name="options">Settings other than the defaults.</param>
    public LiveQuery(
        BusinessDatabase db,
        string channel,
        IEnumerable<string> tables,
        Func<CancellationToken, Task<IReadOnlyList<T>>> load,
        WatchOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(tables);
        ArgumentNullException.ThrowIfNull(load);
        string[] names = [.. tables];
        if (names.Length == 0 || Array.Exists(names, string.IsNullOrEmpty))
        {
            throw new ArgumentException("Name each table that the query reads, and at least one.", nameof(tables));
        }

        _changes = db.WatchAsync(channel, options).Where(change => Array.Exists(names, change.Affects));
        _db = db;
        _load = load;
    }

    /// <summary>
    /// How long the tables must be quiet before a reload, so that a burst of changes gives one. Changes that never
    /// pause put it off ten times as long at most. The default is 50 milliseconds.
    /// </summary>
    public TimeSpan Debounce
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.Zero, nameof(Debounce));
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value, TimeSpan.FromDays(1), nameof(Debounce));
            field = value;
        }
    } = TimeSpan.FromMilliseconds(50);

    /// <summary>
    /// Gives the current result, and then the latest whenever there is a newer one. The objects are this subscriber's
    /// own. One that has unsaved edits stays in the lists that follow, in place of its row's new values.
    /// </summary>
    /// <param name="cancellationToken">Ends the subscription.</param>
    /// <remarks>
    /// If there is no current result because the query fails, its exception is thrown. Once a subscriber has a result,
    /// a failure is logged and the query tried again.
    /// </remarks>
    public async IAsyncEnumerable<IReadOnlyList<T>> SubscribeAsync(
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var reloader = Join();
        try
        {
            IReadOnlyList<T>? held = null;
            while (!reloader.IsStopped)
            {
                cancellationToken.ThrowIfCancellationRequested();
                var latest = reloader.Latest;
                if (held is null || latest.IsFinal)
                {
                    latest.Failure?.Throw();
                }

                if (latest.IsFinal)
                {
                    break;
                }

                if (latest.Rows is not null)
                {
                    await OwnCopies.SettleAsync(held ?? [], _db, cancellationToken).ConfigureAwait(true);
                    yield return held = OwnCopies.Of(latest.Rows, held ?? [], _db);
                }

                // Back on the subscriber's context, so that no edit is made there while its next list is put together.
                await latest.Superseded.Task.WaitAsync(cancellationToken).ConfigureAwait(true);
            }
        }
        finally
        {
            await LeaveAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Ends all subscriptions. The objects that they gave stay usable.</summary>
    public async ValueTask DisposeAsync()
    {
        Task stopped;
        lock (_gate)
        {
            _isDisposed = true;
            stopped = _reloader?.StopAsync() ?? Task.CompletedTask;
        }

        await stopped.ConfigureAwait(false);
    }

    private Reloader<T> Join()
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            _subscribers++;
            return _reloader ??= new(_changes, _load, Debounce, _db.Settings.Logger);
        }
    }

    private Task LeaveAsync()
    {
        lock (_gate)
        {
            return --_subscribers > 0 ? Task.CompletedTask : Interlocked.Exchange(ref _reloader, null)!.StopAsync();
        }
    }
}
