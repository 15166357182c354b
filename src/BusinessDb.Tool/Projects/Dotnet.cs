using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace BusinessDb.Tool.Projects;

/// <summary>The command of the .NET SDK.</summary>
internal static class Dotnet
{
    /// <summary>Runs in a folder, which decides through <c>global.json</c> which SDK it is.</summary>
    public static async Task<(int ExitCode, string Output)> RunAsync(
        string folder, string[] arguments, CancellationToken cancellationToken)
    {
        var start = new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            Environment = { ["DOTNET_NOLOGO"] = "1", ["DOTNET_CLI_UI_LANGUAGE"] = "en" },
        };
        try
        {
            using var process = Process.Start(start)!;
            await using var stop = cancellationToken.Register(() => process.Kill(entireProcessTree: true));
            var texts = await Task.WhenAll(
                process.StandardOutput.ReadToEndAsync(cancellationToken),
                process.StandardError.ReadToEndAsync(cancellationToken));
            await process.WaitForExitAsync(cancellationToken);
            return (process.ExitCode, process.ExitCode == 0 ? texts[0] : $"{texts[1]}\n{texts[0]}");
        }
        catch (Win32Exception error)
        {
            throw new ToolException(
                "Could not start 'dotnet' to read the project. Put the .NET SDK on the PATH.", error);
        }
    }
}
