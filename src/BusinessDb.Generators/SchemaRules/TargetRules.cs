using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>The rules on what the keys, triggers and generated columns of its table mean for a checked write.</summary>
internal static class TargetRules
{
    public static IEnumerable<Finding> Check(DescribedStatement described)
    {
        if (described.Statement is not SaveStatement { Checks: [var first, ..], Kind: SaveKind.Checked } statement
            || described.Description.Target is not { } target)
        {
            yield break;
        }

        var hazards = described.Description.Hazards;
        if (hazards.Any(static hazard => hazard.Kind == HazardKind.Keyless)
            && !statement.Versions.Any(static version => version.Value.Scalar == "global::System.Guid")
            && RowRules.OnRowNamed(described.Type, statement) is null)
        {
            yield return new(
                SchemaDescriptors.NoUniqueKey,
                new Place(statement.Sql, statement.Shape.Where.Span),
                $"This condition covers no unique key of {target.Name}. Other rows can have the same '{first.Version.Name}', so "
                + "a stale object could overwrite one of them. Compare every column of a key, or make these columns unique.");
        }

        foreach (var check in statement.Sql.Role == SqlRole.Store ? statement.Checks : [])
        {
            var column = described.FetchedColumn(check.Version)?.Column ?? check.Column.Value;
            if (hazards.FirstOrDefault(hazard => hazard.Kind == HazardKind.Counted && hazard.Column == column) is { } counted)
            {
                yield return new(
                    SchemaDescriptors.CountedVersion,
                    statement.At(check.Comparison.Parameter.Name),
                    $"The trigger {counted.Trigger} counts '{check.Version.Name}', so after a rollback two states of the row get "
                    + $"the same number, and an object that holds the first overwrites the second. {RowRules.DrawVersions}");
            }
        }
    }

    /// <summary>Finds the fields that the server can change in a save, and that no statement reads afterwards.</summary>
    public static IEnumerable<Finding> OnRefreshing(IReadOnlyList<DescribedStatement> stores) =>
        from index in Enumerable.Range(0, stores.Count)
        let store = stores[index]
        where store.Statement is SaveStatement { Kind: SaveKind.Checked }
        let stale = (
            from field in store.Type.Model.Fields.Except(store.Type.Key)
            where !field.IsVersion && stores.Skip(index).All(later => later.Description.ColumnsOf(field, store.Type).Count == 0)
            let cause = Rewriting(store, field)
            where cause is not null
            select (Field: field, Cause: cause)).ToList()
        where stale.Count > 0
        let causes = stale.Select(static each => each.Cause.Trigger is { } name ? $"the trigger {name}" : "a generated column")
        select new Finding(
            SchemaDescriptors.NotRefreshed,
            store.ResultPlace,
            $"This write can change {Suggestion.Listed(stale.Select(static each => each.Field.Name))} through "
            + $"{string.Join(" and ", causes.Distinct())}, and the object would go on showing the old value. Add to RETURNING: "
            + $"{string.Join(", ", stale.Select(each => Returned(store, each.Field)))}.")
        {
            Subject = stale.ConvertAll(static each => each.Field),
        };

    private static Hazard? Rewriting(DescribedStatement store, FieldModel field) =>
        store.FetchedColumn(field) is { Table: { } table } origin && store.Description.Target is { } target
        && (table == target.Name || target.Relatives.Contains(table))
            ? store.Description.Hazards.FirstOrDefault(hazard =>
                hazard.Kind == HazardKind.Rewritten && (hazard.Column ?? origin.Column) == origin.Column)
            : null;

    private static string Returned(DescribedStatement store, FieldModel field) =>
        store.FetchedColumn(field)!.Column is var column && column == field.Column ? field.Column : $"{column} AS {field.Column}";
}
