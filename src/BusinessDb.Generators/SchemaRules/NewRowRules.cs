using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>The rules on a class's inserts that only the schema can decide.</summary>
internal static class NewRowRules
{
    /// <summary>Checks the inserts of one class. Those that have no description are left out.</summary>
    public static IEnumerable<Finding> Check(BoundType type, IReadOnlyList<DescribedStatement> inserts) =>
        inserts.SelectMany(OnUnfilled).Concat(inserts.Count == type.Model.Inserts.Count ? OnKey(type, inserts) : []);

    private static IEnumerable<Finding> OnUnfilled(DescribedStatement insert) =>
        from hazard in insert.Description.Hazards
        where hazard.Kind == HazardKind.Unfilled
        let write = insert.Statement.Shape.FirstWrite
        let field = insert.Type.Model.Fields.FirstOrDefault(each => insert.FetchedColumn(each)?.Column == hazard.Column)
        select new Finding(
            SchemaDescriptors.Unfilled,
            insert.Statement.At(write.Keyword),
            $"The column '{hazard.Column}' is NOT NULL, and neither this statement nor a default or a trigger fills it, so every "
            + $"insert would fail. Insert {(field is null ? "a value" : $"'@{field.Column}'")} there, or give it a default.")
        {
            Subject = field,
        };

    // The text alone had to trust a * to hold the key.
    private static IEnumerable<Finding> OnKey(BoundType type, IReadOnlyList<DescribedStatement> inserts) =>
        from field in type.Insertion.Statements.Any(Insertion.ReturnsUnknown) ? type.Key : []
        where !type.Insertion.IsGiven(field) && inserts.All(insert => insert.Description.ColumnsOf(field, type).Count == 0)
        select new Finding(
            SchemaDescriptors.KeyNotReturned,
            inserts[inserts.Count - 1].ResultPlace,
            $"No [InsertSql] returns a column '{field.Column}' for the key field '{field.Name}', so the new row could not "
            + $"be read back. {InsertRules.HowToGive(field)}")
        {
            Subject = field,
        };
}
