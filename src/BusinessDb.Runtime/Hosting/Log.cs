using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace BusinessDb;

/// <summary>The messages that the runtime logs. An object appears as its class and key, never with another value.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Debug, "Wrote {Target}.")]
    public static partial void Wrote(ILogger logger, string target);

    [LoggerMessage(2, LogLevel.Information, "{Target} was not written, because of a conflict: {Kind}.")]
    public static partial void Conflicted(ILogger logger, string target, ConflictKind kind);

    [LoggerMessage(3, LogLevel.Information, "Attempt {Attempt} of a transaction failed with {SqlState}. Trying again.")]
    public static partial void Retrying(ILogger logger, int attempt, string sqlState);

    [LoggerMessage(4, LogLevel.Error, "{Hook} failed for {Target}. That does not change the outcome of the save.")]
    public static partial void HookFailed(ILogger logger, Exception error, string hook, string target);

    [LoggerMessage(5, LogLevel.Warning, "{Target} was garbage-collected with unsaved changes to {Fields}.")]
    public static partial void CollectedUnsaved(ILogger logger, string target, string fields);
}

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
