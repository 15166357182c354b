namespace BusinessDb.Benchmarks.Reports;

internal static class Units
{
    public static string Time(double nanoseconds) => nanoseconds switch
    {
        < 1e4 => $"{nanoseconds / 1e3:F2} µs",
        < 1e6 => $"{nanoseconds / 1e3:F0} µs",
        _ => $"{nanoseconds / 1e6:F1} ms",
    };

    public static string Bytes(double bytes) => bytes switch
    {
        < 1e4 => $"{bytes:N0} B",
        < 1e6 => $"{bytes / 1e3:F0} kB",
        _ => $"{bytes / 1e6:F1} MB",
    };
}
