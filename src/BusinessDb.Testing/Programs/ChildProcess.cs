using System.Diagnostics;

namespace BusinessDb.Testing.Programs;

/// <summary>Runs a program with its input and output kept away from the console.</summary>
internal static class ChildProcess
{
    public static ProcessStartInfo Describe(string program, IEnumerable<string> arguments, string? account = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            UserName = account,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
            // Another account may not be able to enter the current folder.
            WorkingDirectory = Path.GetPathRoot(Path.GetTempPath()),
        };

        // Variables such as PGPORT and PGDATA are meant for the user's own server.
        foreach (var name in start.Environment.Keys.Where(key => key is ['P', 'G', ..]).ToList())
        {
            start.Environment.Remove(name);
        }

        start.Environment["LC_ALL"] = "C";
        return start;
    }

    /// <summary>Returns null if the program succeeded, and else what it printed.</summary>
    /// <remarks>It is never cut short: a half-started server is harder to remove than a running one.</remarks>
    public static async Task<string?> RunAsync(ProcessStartInfo start, Watchdog? watchdog = null)
    {
        using var process = Process.Start(start)!;
        using var watch = watchdog?.Await(process);
        process.StandardInput.Close();
        var output = Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync().ConfigureAwait(false);

        // After a success the output is not awaited: on Windows, a started server keeps the pipes open.
        return process.ExitCode == 0 ? null : string.Concat(await output.ConfigureAwait(false)).Trim();
    }
}
