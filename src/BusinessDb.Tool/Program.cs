using System.Runtime.InteropServices;
using BusinessDb.Tool.CommandLine;

namespace BusinessDb.Tool;

internal static class Program
{
    public static IEnumerable<ToolCommand> Commands() =>
    [
        new Checking.SnapshotCommand(),
        new Checking.CheckCommand(),
        new Scaffolding.ScaffoldCommand(),
        new Fingerprint.FingerprintCommand(),
        new Upgrade.UpgradeCommand(),
    ];

    private static async Task<int> Main(string[] arguments)
    {
        using var cancellation = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Cancel);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Cancel);
        using var terminal = Terminal.OfConsole();

        var dispatcher = new Dispatcher(Commands(), terminal, Environment.GetEnvironmentVariable);
        return (int)await dispatcher.RunAsync(arguments, cancellation.Token);

        // The first signal lets the command clean up. A second one ends the process.
        void Cancel(PosixSignalContext signal)
        {
            signal.Cancel = !cancellation.IsCancellationRequested;
            _ = cancellation.CancelAsync();
        }
    }
}
