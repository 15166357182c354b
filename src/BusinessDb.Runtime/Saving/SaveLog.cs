using System.Diagnostics;
using BusinessDb.Connections;
using Microsoft.Extensions.Logging;

namespace BusinessDb.Saving;

/// <summary>What a save logs and counts. An object appears as its class and key, never with another value.</summary>
internal static partial class SaveLog
{
    public static void Report(Activity? activity, ILogger logger, List<ObjectWrite> writes, List<Conflict>? conflicts)
    {
        if (conflicts is not null)
        {
            activity?.SetTag("businessdb.conflicts", conflicts.Count);
            foreach (var conflict in conflicts)
            {
                Telemetry.CountConflict(conflict.Target.Class.Name);
                Conflicted(logger, conflict.Target.Identity, conflict.Kind);
            }
        }
        else if (Telemetry.CountsSaves || logger.IsEnabled(LogLevel.Debug))
        {
            foreach (var write in writes)
            {
                Telemetry.CountSave(write.Target.Class.Name);
                Wrote(logger, write.Target.Identity);
            }
        }
    }

    [LoggerMessage(4, LogLevel.Error, "{Hook} failed for {Target}. That does not change the outcome of the save.")]
    public static partial void HookFailed(ILogger logger, Exception error, string hook, string target);

    [LoggerMessage(1, LogLevel.Debug, "Wrote {Target}.")]
    private static partial void Wrote(ILogger logger, string target);

    [LoggerMessage(2, LogLevel.Information, "{Target} was not written, because of a conflict: {Kind}.")]
    private static partial void Conflicted(ILogger logger, string target, ConflictKind kind);
}
