using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace BusinessDb.Connections;

/// <summary>Stands in when the user gave no logger, so that a warning or a hook's exception is not lost.</summary>
internal sealed class TraceLogger : ILogger
{
    public static TraceLogger Instance { get; } = new();

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Trace.WriteLine($"{formatter(state, exception)} {exception}".TrimEnd(), Telemetry.Name);
}
