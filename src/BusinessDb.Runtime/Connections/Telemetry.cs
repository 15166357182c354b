using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace BusinessDb.Connections;

/// <summary>Traces and counters. Their tags name a class or a method, and never hold a value.</summary>
internal static class Telemetry
{
    public const string Name = "BusinessDb";
    private const string SourceTag = "businessdb.source";

    private static readonly ActivitySource Activities = new(Name);
    private static readonly Meter Meter = new(Name);
    private static readonly Counter<long> Fetches = Meter.CreateCounter<long>("businessdb.fetches", "{query}", "Queries run");
    private static readonly Counter<long> Saves =
        Meter.CreateCounter<long>("businessdb.saves", "{object}", "Objects saved or deleted");

    private static readonly Counter<long> Conflicts =
        Meter.CreateCounter<long>("businessdb.conflicts", "{object}", "Objects refused because someone else was first");

    public static bool CountsSaves => Saves.Enabled;

    public static Activity? StartFetch(string source)
    {
        Count(Fetches, source);
        return Start("businessdb.fetch", source);
    }

    public static Activity? StartExecute(string source) => Start("businessdb.execute", source);

    public static Activity? StartSave(string source, int objects, bool isDelete) =>
        Start(isDelete ? "businessdb.delete" : "businessdb.save", source)?.SetTag("businessdb.objects", objects);

    public static void CountSave(string source) => Count(Saves, source);

    public static void CountConflict(string source) => Count(Conflicts, source);

    /// <summary>Marks the activity as failed. It returns false, so that as an exception filter it catches nothing.</summary>
    public static bool Fails(this Activity? activity, Exception error)
    {
        // The type alone: a PostgresException's message can quote a value.
        activity?.SetStatus(ActivityStatusCode.Error).SetTag("error.type", error.GetType().FullName);
        return false;
    }

    private static Activity? Start(string operation, string source) =>
        Activities.StartActivity(operation)?.SetTag(SourceTag, source);

    private static void Count(Counter<long> counter, string source)
    {
        if (counter.Enabled)
        {
            counter.Add(1, new KeyValuePair<string, object?>(SourceTag, source));
        }
    }
}
