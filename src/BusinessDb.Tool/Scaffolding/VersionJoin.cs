using System.Globalization;
using BusinessDb.Tool.Tracing;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>
/// Joins a table to a view that shows its key, for its <c>xmin</c>. One statement has one snapshot, so the version is that
/// of the values beside it. A materialized view's values are older, and are never traced to a table.
/// </summary>
/// <param name="IsOuter">Whether a row of the view may have no row of the table.</param>
/// <param name="Witness">A field that is NULL exactly when the view has left the table's row out, if the key is not.</param>
internal sealed record VersionJoin(bool IsOuter, FieldPlan? Witness)
{
    /// <summary>The join; or null if it could find a row whose values the view does not show.</summary>
    public static VersionJoin? For(
        TableUse use, IEnumerable<FieldPlan> key, IEnumerable<FieldPlan> shown, QueryScope query, RelationParticulars table)
    {
        if (table.HasHeirs)
        {
            return null;
        }

        if (IsInEveryRow(use, query))
        {
            return new(IsOuter: table.HasRowSecurity, Witness: null);
        }

        // After LEFT JOIN address a ON a.pk = p.home AND a.is_public, p.home still leads to the address that was left out.
        if (key.Any(field => field.Trace.Origin?.Use == use))
        {
            return new(IsOuter: true, Witness: null);
        }

        return shown.FirstOrDefault(field => field.Trace.Origin!.Column.EnforcedNotNull && !field.Type.IsConverted) is { } witness
            ? new(IsOuter: true, witness)
            : null;
    }

    // A path is the number of a range at each level. That of a set operation has other signs too.
    private static bool IsInEveryRow(TableUse use, QueryScope query)
    {
        var level = query;
        foreach (var step in use.Path.Split('/').Skip(use.Path.StartsWith('/') ? 1 : 0))
        {
            if (level is null || level.Query.Has("setOperations") || level.Query.Has("groupingSets")
                || !int.TryParse(step, CultureInfo.InvariantCulture, out var range) || level.Joins.IsOptional(range))
            {
                return false;
            }

            level = level.Inner(range);
        }

        return true;
    }
}
