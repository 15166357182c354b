namespace BusinessDb.Extensions.Live;

/// <summary>Work that outlives the caller that happened to start it.</summary>
internal static class Background
{
    /// <summary>Starts it without that caller's ambient transaction, activity or log scope.</summary>
    public static Task Start(Func<Task> work)
    {
        using (ExecutionContext.SuppressFlow())
        {
            return Task.Run(work);
        }
    }

    /// <summary>Waits 0.1 seconds after one failure and up to 5 after many, spread so that clients differ.</summary>
    public static Task BackOffAsync(int failures, CancellationToken cancellation) => Task.Delay(
        TimeSpan.FromSeconds(Math.Min(0.05 * Math.Pow(2, failures), 5) * (1 - (Random.Shared.NextDouble() / 4))),
        cancellation);
}
