using System.Diagnostics;
using System.Globalization;
using System.Runtime.Versioning;
using BusinessDb.Testing.Programs;
using BusinessDb.Testing.Servers;

namespace BusinessDb.Testing.Tests;

/// <summary>This assembly run as a program that owns a server, with a temporary folder of its own.</summary>
[UnsupportedOSPlatform("windows")]
internal sealed class Owner : IDisposable
{
    /// <param name="prepare">Changes the environment, given the temporary folder.</param>
    public Owner(Action<string, IDictionary<string, string?>>? prepare = null)
    {
        File.SetUnixFileMode(Temp, File.GetUnixFileMode(Temp) | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute);

        // In a process group of its own, which a signal can reach as a whole, as one from a terminal does.
        var start = new ProcessStartInfo("setsid", ["dotnet", typeof(Owner).Assembly.Location])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["TMPDIR"] = Temp, ["DOTNET_EnableDiagnostics"] = "0" },
        };

        // With the programs named, the owner takes neither a server of the user's nor a container.
        start.Environment.Remove(BorrowedServer.Variable);
        start.Environment[PostgresPrograms.Variable] =
            (PostgresPrograms.Find() ?? throw ServerSources.NothingFound()).Folder;
        prepare?.Invoke(Temp, start.Environment);
        Process = Process.Start(start)!;
    }

    public string Temp { get; } = Directory.CreateTempSubdirectory("businessdb-owner-").FullName;

    public Process Process { get; }

    public string[] Folders => Directory.GetDirectories(Temp, "businessdb-postgres-*");

    /// <summary>The processes that work in the temporary folder or have it on their command line.</summary>
    public IEnumerable<int> Processes => Directory.GetDirectories("/proc")
        .Where(process => char.IsDigit(Path.GetFileName(process)[0]) && Uses(process))
        .Select(process => int.Parse(Path.GetFileName(process), CultureInfo.InvariantCulture));

    /// <summary>Prints "ready" or why not, and disposes of the server when its input ends.</summary>
    public static async Task Main()
    {
        try
        {
            await using var server = await ThrowawayPostgres.StartAsync();
            await server.CreateDatabaseAsync();
            Console.WriteLine("ready");
            await Console.In.ReadToEndAsync();
        }
        catch (InvalidOperationException error)
        {
            Console.WriteLine(error.Message);
        }
    }

    public async Task SignalGroupAsync(string signal)
    {
        using var kill = Process.Start("/bin/sh", ["-c", $"kill -s {signal} -- -{Process.Id}"]);
        await kill.WaitForExitAsync();
        Assert.That(kill.ExitCode, Is.Zero);
    }

    public void Dispose()
    {
        Process.Kill();
        Process.Dispose();
        Directory.Delete(Temp, recursive: true);
    }

    private bool Uses(string process)
    {
        try
        {
            return (File.ReadAllText($"{process}/cmdline") + new FileInfo($"{process}/cwd").LinkTarget).Contains(Temp);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It has just ended, or is another user's.
            return false;
        }
    }
}
