using BusinessDb.Generators;
using BusinessDb.Generators.SchemaRules;
using BusinessDb.Generators.Snapshots;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Tool.Checking;

/// <summary>Compares the stored snapshot with the live one by what they say, not by their bytes.</summary>
internal static class Staleness
{
    public static List<Diagnostic> Find(Survey survey, string path)
    {
        var file = Location.Create(path, default, default);
        if (!File.Exists(path))
        {
            return [OutOfDate(file, "There is no snapshot, so the build does not check the project's SQL.")];
        }

        var text = File.ReadAllText(path);
        try
        {
            return Differences(SnapshotReader.Read(text), survey, file);
        }
        catch (SnapshotException damage)
        {
            return [SchemaAnalyzer.Report(damage, path, SourceText.From(text))];
        }
    }

    /// <summary>The revision of the stored snapshot, whose rules the build applies.</summary>
    public static int RevisionOf(string path)
    {
        try
        {
            return File.Exists(path) ? SnapshotReader.Read(File.ReadAllText(path)).Revision : Snapshot.LatestRevision;
        }
        catch (SnapshotException)
        {
            return Snapshot.LatestRevision;
        }
    }

    private static List<Diagnostic> Differences(Snapshot stored, Survey survey, Location file)
    {
        var live = survey.Snapshot.AsOf(stored.Revision);
        var found = live.Statements
            .Select(now => (Place: survey.Locations[now.Request.Key], Change: Change(stored.Find(now.Request), now)))
            .Where(each => each.Change is not null)
            .Select(each => OutOfDate(each.Place, each.Change!))
            .Concat(
                from type in live.Enums
                where stored.Enums.TryGetValue(type.Key, out var labels) && !labels.SequenceEqual(type.Value)
                select OutOfDate(file, $"The labels of {type.Key} differ from the snapshot's."))
            .Concat(
                from constraint in live.Constraints.Except(stored.Constraints)
                select OutOfDate(
                    file, $"The snapshot does not say that {constraint.Key} {(constraint.Value ? "exists" : "is missing")}."))
            .ToList();

        // What a changed statement has left behind needs no line of its own.
        return found.Count == 0 && survey.Undescribed.Count == 0
            && SnapshotWriter.Write(stored) != SnapshotWriter.Write(live)
            ? [OutOfDate(file, "The snapshot holds statements, enums or constraints that the project no longer has.")]
            : found;
    }

    private static string? Change(Description? before, Description now)
    {
        if (before is null)
        {
            return "This statement is not in the snapshot.";
        }

        var (old, current) = (Facts(before), Facts(now));
        return old.SequenceEqual(current) ? null
            : now.Rejection is not null ? "PostgreSQL's answer to this statement differs from the snapshot's."
            : "The database describes this statement otherwise than the snapshot: "
                + (current.Except(old).FirstOrDefault() is { } added ? $"it now has {added}."
                    : old.Except(current).FirstOrDefault() is { } lost ? $"it no longer has {lost}."
                    : "its columns are in another order.");
    }

    private static string[] Facts(Description description) =>
    [
        .. SnapshotWriter.Write(description).Split('\n').Select(line => line.Trim().TrimEnd(','))
            .Where(line => line.EndsWith(" }", StringComparison.Ordinal)),
    ];

    private static Diagnostic OutOfDate(Location location, string what) =>
        Diagnostic.Create(SchemaDescriptors.OutOfDate, location, $"{what} Run 'businessdb snapshot'.");
}
