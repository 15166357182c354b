using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Samples;

/// <summary>A sample as a process of its own, started as a user would start it.</summary>
internal sealed partial class RunningSample : IAsyncDisposable
{
    private readonly Process _process;
    private readonly TaskCompletionSource<Uri> _address = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private string _output = "";

    private RunningSample(string name, string[] arguments)
    {
        var program = Path.Combine(AppContext.BaseDirectory, $"{name}.dll");
        _process = Process.Start(new ProcessStartInfo("dotnet", [program, "--urls", "http://127.0.0.1:0", .. arguments])
        {
            RedirectStandardOutput = true,
        })!;
        _ = ReadOutputAsync();
    }

    public Uri Address => _address.Task.Result;

    public static async Task<RunningSample> StartAsync(string name, params string[] arguments)
    {
        var sample = new RunningSample(name, arguments);
        try
        {
            await sample._address.Task.WaitAsync(TimeSpan.FromMinutes(3));
            return sample;
        }
        catch
        {
            await sample.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        _process.Kill();
        await _process.WaitForExitAsync();
        _process.Dispose();
    }

    [GeneratedRegex(@"Now listening on: (\S+)")]
    private static partial Regex Listening();

    private async Task ReadOutputAsync()
    {
        while (await _process.StandardOutput.ReadLineAsync() is { } line)
        {
            _output += line + "\n";
            if (Listening().Match(line) is { Success: true } match)
            {
                _address.TrySetResult(new(match.Groups[1].Value));
            }
        }

        _address.TrySetException(new InvalidOperationException($"The sample ended before it listened.\n{_output}"));
    }
}
