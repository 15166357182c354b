using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on a property that is not read from, or not stored in, the column that it seems to stand for.</summary>
internal static class PlacementRules
{
    public static IEnumerable<Finding> Check(BoundType type) =>
        Misdirected(type).Select(static each => each.Finding).Concat(
            from property in type.Model.PlainProperties
            where IsForgotten(type, property)
            select new Finding(Descriptors.NeverFilled, new Place(property), NeverFilled(property)));

    /// <summary>Whether the source alone shows that a property was meant as a field.</summary>
    public static bool IsForgotten(BoundType type, PlainProperty property) =>
        type.Columns.Find(property.Column).Count == 0
        && (property.IsAlwaysDefault || property.HasColumnAttribute
            || type.Fetch?.Shape.Outputs?.Any(output => IsNamed(output, property.Column)) == true);

    public static string NeverFilled(PlainProperty property) =>
        $"'{property.Name}' is not partial, so it is no field and never gets the value of the column '{property.Column}'. Add "
        + "'partial'; or, if it stands for no column, mark it [NotMapped].";

    /// <summary>
    /// A view may rename columns, so that one field's name is another's column in a table. The text is certain only where two
    /// fields have changed places, or where the fetch reads the very relation that is written.
    /// </summary>
    public static IEnumerable<(FieldModel Field, Finding Finding)> Misdirected(BoundType type) =>
        from statement in type.Stores
        from assignment in statement.Shape.Assignments
        let field = StoredBy(statement, assignment)
        where field is { IsUpdatable: true } && IsOnlyElsewhere(type, field)
        let owner = type.Model.Fields.FirstOrDefault(other => SourceOf(type, other) == assignment.Column.Value)
        where owner is not null
            && (FetchesFrom(type, statement.Shape.Target) || (IsOnlyElsewhere(type, owner) && statement.Shape.Assignments.Any(
                other => other.Column.Value == SourceOf(type, field) && StoredBy(statement, other) is { IsUpdatable: true })))
        group (field, new Finding(
            Descriptors.Misdirected,
            statement.At(assignment.Parameter!.Name),
            $"'{field.Name}' is read from '{SourceOf(type, field)}' but never stored there: it goes into "
            + $"'{assignment.Column.Value}', which '{owner.Name}' is read from. Give each column its own field's parameter.")
        {
            Subject = owner,
        })
            by field into findings
        select findings.First();

    private static FieldModel? StoredBy(SaveStatement statement, Assignment assignment) =>
        assignment.Parameter is { } parameter ? statement.ParameterOf(parameter.Name)?.Field : null;

    // A field that also goes into an expression or a function may reach its column that way.
    private static bool IsOnlyElsewhere(BoundType type, FieldModel field)
    {
        var columns = type.Stores
            .SelectMany(statement => statement.Shape.Assignments.Where(each => StoredBy(statement, each) == field))
            .Select(static assignment => assignment.Column.Value)
            .ToList();
        return columns.Count > 0
            && SourceOf(type, field) is { } source
            && !columns.Exists(column => Names.Loose(column) == Names.Loose(source))
            && columns.Count == type.Stores.Sum(statement => statement.StoredFields.Count(stored => stored == field));
    }

    /// <summary>The name that the fetch reads a field by; null if it computes the value.</summary>
    public static string? SourceOf(BoundType type, FieldModel field)
    {
        if (type.Fetch!.Shape.Outputs?.FirstOrDefault(output => IsNamed(output, field.Column)) is not { Item: var item })
        {
            return field.Column;
        }

        var unlabelled = item.Before(item.Length - (item[item.Length - 2].Is("as") ? 2 : 1));
        return (Operand.Read(item) ?? Operand.Read(unlabelled))?.Name.Value;
    }

    private static bool IsNamed(OutputColumn output, string column) =>
        output.Name is { } name && Names.Loose(name.Value) == Names.Loose(column);

    private static bool FetchesFrom(BoundType type, Target? target) =>
        target is not null && type.Fetch!.SoleRelation() is { } source
        && source.Name == target.Name && source.Schema == target.Schema;
}
