using BusinessDb.Tool.Tracing;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Chooses the columns to fetch a row by, among those that are proven to tell the rows apart.</summary>
internal static class KeyFinder
{
    // All the columns of a DISTINCT tell its rows apart, but nobody would call them its key.
    private const int MostColumns = 5;

    public static IReadOnlyList<FieldPlan>? Find(QueryScope query, IReadOnlyList<FieldPlan> fields)
    {
        var key = fields.Where(field => field.CanBeKey).ToList();

        // Any column tells apart the rows of a report that has only one.
        if (key.Count == 0 || !IsKey(query, key) || IsKey(query, []))
        {
            return null;
        }

        foreach (var field in key.OrderBy(Rank).ThenBy(field => !field.Trace.IsNever).Reverse().ToList())
        {
            if (key.Count > 1 && IsKey(query, key.Where(other => other != field)))
            {
                key.Remove(field);
            }
        }

        return key.Count(field => Rank(field) > 0) <= MostColumns ? key : null;
    }

    public static bool IsKey(QueryScope query, IEnumerable<FieldPlan> fields) =>
        Uniqueness.IsKey(query, [.. fields.Select(field => field.Number)]);

    // A primary key is the least likely to be edited, and a field of the key cannot be.
    private static int Rank(FieldPlan field) =>
        field.Trace.Origin is { } origin && IsInFirstKey(origin) ? 0
        : field.Trace.JoinedTo.Any(IsInFirstKey) ? 1
        : field.Trace.Origin is not null ? 2
        : 3;

    private static bool IsInFirstKey(Origin origin) =>
        origin.Use.Table.UniqueKeys is [var first, ..] && first.Contains(origin.Column.Number);
}
