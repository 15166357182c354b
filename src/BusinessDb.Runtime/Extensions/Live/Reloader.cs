using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;
using System.Threading.Channels;
using Microsoft.Extensions.Logging;

namespace BusinessDb.Extensions.Live;

/// <summary>What came of one load. Before the first there are neither rows nor a failure.</summary>
internal sealed record LoadOutcome(
    BusinessObject[]? Rows = null, ExceptionDispatchInfo? Failure = null, bool IsFinal = false)
{
    public TaskCompletionSource Superseded { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>Runs a live query after each burst of changes, and holds the latest outcome.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer, and so nothing to release.")]
internal sealed class Reloader<T>
    where T : BusinessObject, IBusinessObject<T>
{
    private const int MostDebounces = 10;

    // Holds an item while the result is stale.
    private readonly Channel<bool> _stale = Channel.CreateBounded<bool>(1);
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _work;
    private volatile LoadOutcome _latest = new();

    public Reloader(
        IAsyncEnumerable<TableChange> changes,
        Func<CancellationToken, Task<IReadOnlyList<T>>> load,
        TimeSpan debounce,
        ILogger logger) =>
        _work = Background.Start(() => Task.WhenAll(WatchAsync(changes), ReloadAsync(load, debounce, logger)));

    public LoadOutcome Latest => _latest;

    public bool IsStopped => _stop.IsCancellationRequested;

    public async Task StopAsync()
    {
        await _stop.CancelAsync().ConfigureAwait(false);
        await _work.ConfigureAwait(false);
    }

    // A watch begins with a reset, so the first load too runs only when no change can slip by.
    private async Task WatchAsync(IAsyncEnumerable<TableChange> changes)
    {
        try
        {
            await foreach (var _ in changes.WithCancellation(_stop.Token).ConfigureAwait(false))
            {
                _stale.Writer.TryWrite(true);
            }
        }
        catch (Exception error)
        {
            _stale.Writer.Complete(error);
        }
    }

    private async Task ReloadAsync(
        Func<CancellationToken, Task<IReadOnlyList<T>>> load, TimeSpan debounce, ILogger logger)
    {
        try
        {
            var failures = 0;
            while (await _stale.Reader.WaitToReadAsync(_stop.Token).ConfigureAwait(false))
            {
                await SettleAsync(_latest.Rows is null ? TimeSpan.Zero : debounce).ConfigureAwait(false);
                try
                {
                    var objects = await load(_stop.Token).ConfigureAwait(false);
                    Publish(new([.. objects.Select(T.Class.CopyWhole)]));
                    failures = 0;
                }
                catch (Exception error) when (!IsStopped)
                {
                    LiveLog.ReloadFailed(logger, error, T.Class.Name);
                    Publish(new(Failure: ExceptionDispatchInfo.Capture(error)));
                    await Background.BackOffAsync(++failures, _stop.Token).ConfigureAwait(false);
                    _stale.Writer.TryWrite(true);
                }
            }
        }
        catch (Exception error)
        {
            Publish(new(Failure: IsStopped ? null : ExceptionDispatchInfo.Capture(error), IsFinal: true));
        }
    }

    /// <summary>Takes the mark before the load, so that a change during the load sets it again.</summary>
    private async Task SettleAsync(TimeSpan debounce)
    {
        for (var waits = 0; _stale.Reader.TryRead(out _) && waits < MostDebounces; waits++)
        {
            await Task.Delay(debounce, _stop.Token).ConfigureAwait(false);
        }
    }

    private void Publish(LoadOutcome outcome)
    {
        var previous = _latest;
        _latest = outcome;
        previous.Superseded.SetResult();
    }
}
