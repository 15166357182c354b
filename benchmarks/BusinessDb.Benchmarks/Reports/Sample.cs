using System.Diagnostics;

namespace BusinessDb.Benchmarks.Reports;

/// <summary>The time and allocation of one call, as the mean of several.</summary>
internal readonly record struct Sample(double Nanoseconds, double Bytes)
{
    public static async Task<Sample> OfAsync(Func<Task> work, int calls = 1)
    {
        var allocated = GC.GetTotalAllocatedBytes(precise: true);
        var start = Stopwatch.GetTimestamp();
        for (var i = 0; i < calls; i++)
        {
            await work();
        }

        var elapsed = Stopwatch.GetElapsedTime(start);
        return new(elapsed.TotalNanoseconds / calls, (GC.GetTotalAllocatedBytes(precise: true) - allocated) / (double)calls);
    }

    public static double Quantile(IEnumerable<double> values, double share)
    {
        var sorted = values.Order().ToList();
        return sorted[(int)Math.Round(share * (sorted.Count - 1))];
    }

    public static Sample Median(IReadOnlyList<Sample> samples) =>
        new(Quantile(samples.Select(s => s.Nanoseconds), 0.5), Quantile(samples.Select(s => s.Bytes), 0.5));
}
