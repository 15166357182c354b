namespace BusinessDb.Runtime.Tests.Live;

/// <summary>Takes a stream's items one at a time, and fails rather than wait for ever.</summary>
internal sealed class Subscriber<T> : IAsyncDisposable
{
    private readonly CancellationTokenSource _patience = new(TimeSpan.FromSeconds(60));
    private readonly IAsyncEnumerator<T> _items;

    public Subscriber(IAsyncEnumerable<T> items) => _items = items.GetAsyncEnumerator(_patience.Token);

    public async Task<bool> HasEndedAsync() => !await _items.MoveNextAsync();

    public async Task<T> NextAsync() =>
        await HasEndedAsync() ? throw new AssertionException("The stream has ended.") : _items.Current;

    public async ValueTask DisposeAsync()
    {
        await _items.DisposeAsync();
        _patience.Dispose();
    }
}

internal static class Subscriber
{
    public static Subscriber<T> Subscribe<T>(this IAsyncEnumerable<T> items) => new(items);

    /// <summary>Returns once the watch listens, with its first reset taken.</summary>
    public static async Task<Subscriber<TableChange>> ListeningAsync(this IAsyncEnumerable<TableChange> changes)
    {
        var subscriber = changes.Subscribe();
        Assert.That((await subscriber.NextAsync()).Operation, Is.EqualTo(TableOperation.Reset));
        return subscriber;
    }

    public static async Task<string[]> TakeAsync(this Subscriber<TableChange> changes, int count)
    {
        var taken = new string[count];
        for (var i = 0; i < count; i++)
        {
            taken[i] = (await changes.NextAsync()).ToString();
        }

        return taken;
    }
}
