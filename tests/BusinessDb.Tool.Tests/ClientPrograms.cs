using System.ComponentModel;
using System.Diagnostics;
using BusinessDb.Tool.Connections;
using Npgsql;

namespace BusinessDb.Tool.Tests;

/// <summary><c>pg_dump</c> and <c>pg_restore</c>, from the PATH.</summary>
internal static class ClientPrograms
{
    /// <summary>Skips the test where they are not installed.</summary>
    public static Task RequireAsync() => RunAsync("pg_dump", "", "--version");

    public static Task DumpAsync(string database, string file) => RunAsync("pg_dump", database, "-Fc", "-f", file);

    public static Task RestoreAsync(string file, string database) =>
        RunAsync("pg_restore", database, "--exit-on-error", "--dbname", Sql.NameOf(database), file);

    private static async Task RunAsync(string program, string database, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in LibpqParameters.AsVariables(new NpgsqlConnectionStringBuilder(database)))
        {
            start.Environment[name] = value;
        }

        try
        {
            using var process = Process.Start(start)!;
            var run = await ToolRun.OfAsync(process);
            Assert.That(run.ExitCode, Is.Zero, run.Error);
        }
        catch (Win32Exception)
        {
            Assert.Ignore($"Install PostgreSQL's client programs, so that {program} is in the PATH.");
        }
    }
}
