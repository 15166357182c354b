using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>Tells from a snapshot which column of which table a field is read from.</summary>
internal static class Provenance
{
    /// <summary>Null without a snapshot, or if that does not know the class's fetch as it is now.</summary>
    public static IsTraced? Of(BoundType type, Snapshot? snapshot)
    {
        if (snapshot is null || type.Fetch is null || type.Stores.Count == 0 || Describe(type.Fetch, null) is not { } fetch)
        {
            return null;
        }

        // A view may call its table's columns anything, so the statement must name the table itself.
        return (statement, field, column) =>
            fetch.ColumnsOf(field, type) is [{ Table: { } table, Column: { } source }]
            && Unquoted(source) == column
            && Describe(statement, fetch)?.Target is { IsDiverted: false } target
            && (target.Name == table || target.Relatives.Contains(table))
            && Unquoted(target.Name).EndsWith("." + statement.Shape.Target?.Name, StringComparison.Ordinal);

        Description? Describe(BoundStatement statement, Description? ofFetch) =>
            Requests.For(type, statement, ofFetch) is { } request ? snapshot.Find(request) : null;
    }

    private static string Unquoted(string name) => name.Replace("\"", "");
}
