using BusinessDb.Connections;
using Microsoft.Extensions.Logging;

namespace BusinessDb;

/// <summary>Settings of a <see cref="BusinessDatabase"/>. They are read once, when it is made.</summary>
public sealed class BusinessDatabaseOptions
{
    /// <summary>
    /// Whether a save may take one round trip instead of two. The server then undoes a stale save by raising an error,
    /// which shows in its log. On by default.
    /// </summary>
    public bool OneTripSaves { get; set; } = true;

    /// <summary>How often <c>TransactAsync</c> runs its work at most. The default is 20.</summary>
    public int MaxTransactionAttempts { get; set; } = 20;

    /// <summary>
    /// Logs a warning when an object with unsaved changes is garbage-collected. It gives each fetched object a
    /// finalizer, so use it in development only.
    /// </summary>
    public bool WarnOfUnsavedChanges { get; set; }

    /// <summary>Where to log. Without one, warnings and errors go to <see cref="System.Diagnostics.Trace"/>.</summary>
    public ILoggerFactory? LoggerFactory { get; set; }

    /// <summary>Hooks that see every save and delete, in this order.</summary>
    public IList<SaveHook> Hooks { get; } = [];
}

/// <summary>The options as a database keeps them: checked, and safe from later changes.</summary>
internal sealed record DatabaseSettings(
    bool OneTripSaves, int MaxTransactionAttempts, bool WarnOfUnsavedChanges, ILogger Logger, SaveHook[] Hooks)
{
    private static readonly DatabaseSettings Default = From(new());

    public static DatabaseSettings From(BusinessDatabaseOptions? options)
    {
        if (options is null)
        {
            return Default;
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(options.MaxTransactionAttempts, 1);
        return new(
            options.OneTripSaves,
            options.MaxTransactionAttempts,
            options.WarnOfUnsavedChanges,
            options.LoggerFactory?.CreateLogger(Telemetry.Name) ?? TraceLogger.Instance,
            [.. options.Hooks]);
    }
}
