using System.Diagnostics;
using BusinessDb.Tool.CommandLine;

namespace BusinessDb.Tool.Tests;

/// <summary>What a run of <c>businessdb</c> printed, with \n for line ends, and how it ended.</summary>
internal sealed record ToolRun(int ExitCode, string Output, string Error)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Runs the tool inside this process, which is quick, and with no environment variables.</summary>
    public static Task<ToolRun> OfAsync(params string[] arguments) => OfAsync(Program.Commands(), [], arguments);

    public static async Task<ToolRun> OfAsync(
        IEnumerable<ToolCommand> commands, Dictionary<string, string> environment, params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        using var terminal = new Terminal(output, error);
        var dispatcher = new Dispatcher(commands, terminal, name => environment.GetValueOrDefault(name));
        return Of((int)await dispatcher.RunAsync(arguments, CancellationToken.None), $"{output}", $"{error}");
    }

    /// <summary>Starts the tool as a process of its own, for a test that sends it a signal.</summary>
    public static Process Start(params string[] arguments) => Process.Start(
        new ProcessStartInfo("dotnet", [typeof(Program).Assembly.Location, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;

    public static async Task<ToolRun> OfAsync(Process process)
    {
        var texts = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return Of(process.ExitCode, texts[0], texts[1]);
    }

    private static ToolRun Of(int exitCode, string output, string error) =>
        new(exitCode, output.ReplaceLineEndings("\n"), error.ReplaceLineEndings("\n"));
}
