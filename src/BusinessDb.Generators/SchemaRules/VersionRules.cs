using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>The rules on a check that looks right in the text, but that the schema shows to protect nothing.</summary>
internal static class VersionRules
{
    public static IEnumerable<Finding> Check(DescribedStatement described)
    {
        if (described is not
            {
                Statement: SaveStatement { Kind: SaveKind.Checked, Sql.SelfChecked: false } statement,
                Description.Target: { } target,
            })
        {
            return [];
        }

        return target.IsDiverted
            ?
            [
                new(
                    SchemaDescriptors.Diverted,
                    new Place(statement.Sql, statement.Shape.Target!.Path.Span),
                    $"{target.Name} has an INSTEAD OF trigger or a DO INSTEAD rule, so the version is not checked "
                    + "again after waiting for another writer, whose edit would be overwritten. Write the table "
                    + "itself, or check the version in the trigger and say SelfChecked = true."),
            ]
            : statement.Versions.Select(version => OnVersion(described, statement, target, version)).OfType<Finding>();
    }

    /// <summary>Finds the checked versions that a <c>*</c> was trusted to bring back, and does not.</summary>
    public static IEnumerable<Finding> OnComingBack(IReadOnlyList<DescribedStatement> stores) =>
        from index in Enumerable.Range(0, stores.Count)
        let store = stores[index]
        from version in ((SaveStatement)store.Statement).Versions
        where store.FetchedColumn(version) is not null
            && stores.Skip(index).All(later => later.Description.ColumnsOf(version, store.Type).Count == 0)
            && !SaveRules.Check(store.Type).Any()
        select new Finding(
            SchemaDescriptors.MissingColumn,
            store.Statement.At(store.Statement.MentionOf(version)),
            $"Neither this [StoreSql] nor a later one returns a column '{version.Column}', so the new value of "
            + $"'{version.Name}' never comes back. Return it under that name; * does not include xmin.");

    private static Finding? OnVersion(
        DescribedStatement described, SaveStatement statement, WriteTarget target, FieldModel version)
    {
        var number = statement.Parameters.TakeWhile(parameter => parameter.Field != version).Count() + 1;
        var comparisons = target.Comparisons.Where(comparison => comparison.Parameter == number).ToList();
        var place = statement.At(statement.MentionOf(version));
        if (comparisons.Count > 0 && !comparisons.Exists(static comparison => comparison.IsOwn))
        {
            return new(
                SchemaDescriptors.ForeignVersion,
                place,
                $"'{version.Name}' is compared with a column that is not {target.Name}'s own. Only the target's row is "
                + "checked again after waiting for another writer. Compare it with that row's version.");
        }

        if (ForeignTable(described.FetchedColumn(version)) is { } fetched)
        {
            return new(
                SchemaDescriptors.ForeignVersion,
                place,
                $"'{version.Name}' is the version of a row of {fetched}, but this statement writes {target.Name}. Give "
                + "that table a [RowVersion] field of its own, and check that.");
        }

        return ForeignTable(described.Description.ColumnsOf(version, described.Type).FirstOrDefault()) is { } returned
            ? new(
                SchemaDescriptors.ForeignVersion,
                described.ResultPlace,
                $"'{version.Name}' comes back from {returned}, but this statement writes {target.Name}. Return the "
                + "target's own version.")
            : null;

        string? ForeignTable(ResultColumn? column) =>
            column?.Table is { } table && table != target.Name && !target.Relatives.Contains(table) ? table : null;
    }
}
