using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;
using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Connections;

namespace BusinessDb.Tool.Upgrade.Server;

/// <summary>A <c>pg_dump</c> archive in the folder that <c>--backup</c> names.</summary>
internal sealed partial class Backup(string folder, Invocation invocation)
{
    private const string ProgramsVariable = "BUSINESSDB_POSTGRES_BIN";

    public void PrintPlan() => invocation.Terminal.WriteLine($"Would back up {invocation.Database.Name} to {folder}.");

    public async Task TakeAsync(CancellationToken cancellationToken)
    {
        var name = invocation.Database.Name;
        invocation.Terminal.ShowProgress($"Backing up {name}");
        Directory.CreateDirectory(folder);
        var file = Path.Combine(folder, FormattableString.Invariant(
            $"{UnfitForFileName().Replace(name, "_")}-{DateTime.UtcNow:yyyyMMdd'T'HHmmss.fff}Z.dump"));

        // Under its real name a backup is always whole.
        var partial = file + ".partial";
        CreatePrivateFile(partial);
        try
        {
            await DumpAsync(partial, cancellationToken);
            File.Move(partial, file);
        }
        finally
        {
            File.Delete(partial);
        }

        invocation.Terminal.WriteLine($"Backed up {name} to {file}.");
    }

    private async Task DumpAsync(string file, CancellationToken cancellationToken)
    {
        var start = new ProcessStartInfo(FindProgram(), ["--format=custom", "--no-password", $"--file={file}"])
        {
            RedirectStandardError = true,
        };

        // Npgsql ignores these two, so they could lead pg_dump to another server.
        start.Environment.Remove("PGSERVICE");
        start.Environment.Remove("PGHOSTADDR");
        foreach (var (variable, value) in await VariablesAsync(cancellationToken))
        {
            start.Environment[variable] = value;
        }

        using var dump = Start(start);
        await using var stop = cancellationToken.Register(dump.Kill);
        var complaints = await dump.StandardError.ReadToEndAsync(CancellationToken.None);
        await dump.WaitForExitAsync(CancellationToken.None);
        if (dump.ExitCode != 0)
        {
            throw new ToolException($"The backup failed, so nothing was changed. {complaints.Trim()}");
        }
    }

    // Unlike its arguments, the variables of a process are hidden from other users.
    private async Task<IEnumerable<(string, string)>> VariablesAsync(CancellationToken cancellationToken)
    {
        await using var connection = await invocation.Database.OpenAsync(cancellationToken);
        var settings = invocation.Database.Settings;
        (settings.Host, settings.Port) = (connection.Host, connection.Port);
        return LibpqParameters.AsVariables(settings).Append(("PGPORT", $"{connection.Port}"));
    }

    private string FindProgram() =>
        invocation.Environment(ProgramsVariable) is [_, ..] programs
        && Path.Combine(programs, OperatingSystem.IsWindows() ? "pg_dump.exe" : "pg_dump") is var named
        && File.Exists(named)
            ? named
            : "pg_dump";

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new ToolException(
                "--backup needs pg_dump, which could not be started. Install PostgreSQL's client programs, and put " +
                $"their folder in PATH or {ProgramsVariable}.",
                error);
        }
    }

    private static void CreatePrivateFile(string path)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        File.Open(path, options).Dispose();
    }

    [GeneratedRegex(@"[^\w-]")]
    private static partial Regex UnfitForFileName();
}
