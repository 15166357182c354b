using System.Diagnostics;

namespace BusinessDb.Tool.CommandLine;

/// <summary>All that the tool prints: results, errors, and a line of progress that the next output replaces.</summary>
internal sealed class Terminal : IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1);

    private readonly TextWriter _output;
    private readonly TextWriter _error;
    private readonly int _width;
    private readonly Timer _clock;
    private readonly Lock _lock = new();
    private (string Text, long Since)? _progress;
    private int _drawn;

    /// <param name="output">Takes results.</param>
    /// <param name="error">Takes errors and progress.</param>
    /// <param name="width">The columns of the screen, or 0 where there is none and no progress is shown.</param>
    public Terminal(TextWriter output, TextWriter error, int width = 0)
    {
        (_output, _error, _width) = (output, error, width);
        _clock = new Timer(_ => Redraw(), null, Tick, Tick);
    }

    public static Terminal OfConsole() => new(Console.Out, Console.Error, Console.IsErrorRedirected ? 0 : Columns());

    public void WriteLine(string line) => Write(_output, line);

    public void WriteError(string line) => Write(_error, line);

    /// <summary>Says what is going on and for how long, until the next output. Only a terminal shows it.</summary>
    public void ShowProgress(string text)
    {
        lock (_lock)
        {
            _progress = _width > 0 ? (text, Stopwatch.GetTimestamp()) : null;
            Redraw();
        }
    }

    public void Dispose()
    {
        _clock.Dispose();
        EndProgress();
    }

    private static int Columns() => Console.IsOutputRedirected || Console.WindowWidth < 1 ? 80 : Console.WindowWidth;

    private void Write(TextWriter writer, string line)
    {
        lock (_lock)
        {
            EndProgress();
            writer.WriteLine(line);
        }
    }

    private void Redraw()
    {
        lock (_lock)
        {
            if (_progress is var (text, since))
            {
                var seconds = (int)Stopwatch.GetElapsedTime(since).TotalSeconds;
                var line = seconds == 0 ? $"{text}..." : $"{text}... {seconds} s";

                // A line that wraps cannot be overwritten.
                line = line[..Math.Min(line.Length, _width - 1)];
                _error.Write($"\r{line.PadRight(_drawn)}");
                _drawn = line.Length;
            }
        }
    }

    private void EndProgress()
    {
        lock (_lock)
        {
            if (_drawn > 0)
            {
                _error.Write($"\r{new string(' ', _drawn)}\r");
            }

            (_progress, _drawn) = (null, 0);
        }
    }
}
