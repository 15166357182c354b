using System.Diagnostics;
using System.Runtime.InteropServices;

namespace BusinessDb.Resilience.Tests.Proxy;

/// <summary>A wait that is exact at one millisecond, which .NET's timers and sleeps are not.</summary>
internal static class Pause
{
    // Spinning takes a core from what is being measured, so it covers only what a sleep tends to overshoot by.
    private static readonly TimeSpan Spin = TimeSpan.FromMicroseconds(OperatingSystem.IsWindows() ? 16_000 : 150);

    public static void For(TimeSpan duration)
    {
        var start = Stopwatch.GetTimestamp();
        while (duration - Stopwatch.GetElapsedTime(start) is { Ticks: > 0 } left)
        {
            if (left <= Spin)
            {
                Thread.SpinWait(10);
            }
            else if (OperatingSystem.IsWindows())
            {
                Thread.Sleep(left - Spin);
            }
            else
            {
                _ = SleepMicroseconds((uint)Math.Min((left - Spin).TotalMicroseconds, 500_000));
            }
        }
    }

    [DllImport("libc", EntryPoint = "usleep")]
    private static extern int SleepMicroseconds(uint microseconds);
}
