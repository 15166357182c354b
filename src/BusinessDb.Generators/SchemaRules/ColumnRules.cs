using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>
/// The rules on the columns that a statement returns. What its text alone shows is left to <see cref="ResultRules"/>,
/// and a mistake that the fetch shares is reported once, at the field.
/// </summary>
internal static class ColumnRules
{
    public static IEnumerable<Finding> Check(DescribedStatement described, Func<string, BoundType?> findClass)
    {
        var (type, statement) = (described.Type, described.Statement);
        return (statement.Sql.Role, statement.Method?.Result) switch
        {
            _ when statement.Shape.ReturnsRows == false => [],

            // A cursor or a prepared statement has no columns while it does not exist.
            _ when statement.Shape.Keyword.IsAny("fetch", "execute") => [],
            (SqlRole.Fetch, _) => OnFields(described, type, type.Model.Fields),
            (SqlRole.Insert or SqlRole.Store, _) =>
                [.. OnSpareColumns(described), .. OnFields(described, type, ReturnedFields(described))],
            (SqlRole.Child, _) when type.Lists.First(list => list.Query == statement).Model.Child is { } child
                && findClass(child.Qualified) is { } rows => OnFields(described, rows, rows.Model.Fields),
            (SqlRole.Query, { Value: { } value }) => OnSingleValue(described, value),
            (SqlRole.Query, { Row: { } row }) => PlainRowColumns.Check(described, row),
            (var role, { BusinessClass: { } name })
                when (name == type.Model.Name.Qualified ? type : findClass(name)) is { } rows =>
                OnFields(described, rows, role == SqlRole.Create ? rows.Key : rows.Model.Fields),
            _ => [],
        };
    }

    private static IEnumerable<FieldModel> ReturnedFields(DescribedStatement described) =>
        described.Type.Model.Fields.Where(field => described.Description.ColumnsOf(field, described.Type).Count > 0);

    private static IEnumerable<Finding> OnFields(
        DescribedStatement described, BoundType rows, IEnumerable<FieldModel> fields)
    {
        var isFetch = described.Statement.Sql.Role == SqlRole.Fetch;
        foreach (var field in fields)
        {
            var fetched = rows == described.Type && described.Fetch is { Rejection: null } fetch && !isFetch
                ? OnField(described with { Description = fetch }, rows, field).Select(static each => each.Rule).ToList()
                : [];
            foreach (var finding in OnField(described, rows, field).Where(each => !fetched.Contains(each.Rule)))
            {
                var isCertainFromText = finding.Rule == MissingRule(described)
                    && (rows == described.Type || described.Statement.Sql.Role == SqlRole.Child)
                    && described.Statement.Shape.ColumnNames is not null;
                if (!isCertainFromText)
                {
                    yield return isFetch ? finding : finding with { Place = described.ResultPlace };
                }
            }
        }
    }

    private static DiagnosticDescriptor MissingRule(DescribedStatement described) =>
        described.Statement.Sql.Role == SqlRole.Create
            ? SchemaDescriptors.KeyNotReturned
            : SchemaDescriptors.MissingColumn;

    private static IEnumerable<Finding> OnField(DescribedStatement described, BoundType rows, FieldModel field) =>
        described.Description.ColumnsOf(field, rows) switch
        {
            [] => [Missing(described, rows, field)],
            [var column] =>
                ValueFit.Check(field, new Place(field, Spot.Type), $"'{field.Name}'", field.Value, column, described.Snapshot),
            var tie =>
            [
                new(
                    SchemaDescriptors.UnfitResult,
                    new Place(field),
                    $"{tie.Count} columns of the result fit the field '{field.Name}': "
                    + $"{Suggestion.Listed(tie.Select(static column => column.Name))}. Rename all but one with AS."),
            ],
        };

    private static Finding Missing(DescribedStatement described, BoundType rows, FieldModel field)
    {
        var spare = described.Description.Columns.Select(static column => column.Name)
            .Where(name => rows.Columns.Find(name).Count == 0);
        var isCreate = described.Statement.Sql.Role == SqlRole.Create;
        var fix = isCreate ? $"Return it, as in 'RETURNING … AS {field.Column}'."
            : field.IsXmin ? HowToAddXmin(rows, field)
            : Suggestion.For(field.Column, spare, "") is { Length: > 0 } near
                ? $"{near} Then rename the field, or name the column in [Column]."
                : "Add it to the view or the select list, or name the right column in [Column].";
        var message = $"The {described.Statement.Sql.Attribute} statement returns no column '{field.Column}' for the "
            + $"{(isCreate ? "key field" : "field")} '{field.Name}'. {fix}";
        return new(MissingRule(described), new Place(field), message)
        {
            Subject = field,
            Proposed = isCreate || field.IsXmin ? [] : Suggestion.Proposal(field.Column, spare),
        };
    }

    private static string HowToAddXmin(BoundType rows, FieldModel field)
    {
        var table = rows.Stores.Concat(rows.Deletes).FirstOrDefault(each => each.Versions.Contains(field))
            ?.Shape.Target?.Name ?? "its_table";
        return $"Neither * nor a view has xmin by itself. Add '{table}.xmin"
            + $"{(field.Column == "xmin" ? "" : $" AS {field.Column}")}' to the end of the view's select list with "
            + "CREATE OR REPLACE VIEW, or, when selecting from the table, after the *.";
    }

    // A column that the fetch returns too is one that the class has chosen to ignore.
    private static IEnumerable<Finding> OnSpareColumns(DescribedStatement described)
    {
        var spare = described.Description.Columns.Select(static column => column.Name)
            .Where(name => described.Type.Columns.Find(name).Count == 0)
            .Except(described.Fetch?.Columns.Select(static column => column.Name) ?? [])
            .Except(
                described.Statement.Shape.Outputs?.Select(static output => output.Name?.Value).OfType<string>() ?? [])
            .ToList();
        if (spare.Count > 0 && described.Fetch is { Rejection: null })
        {
            yield return new(
                SchemaDescriptors.SpareColumn,
                described.ResultPlace,
                $"This statement returns {Suggestion.Listed(spare)}, for which '{described.Type.Model.Name.Simple}' "
                + "has no field, so the value would be dropped. List the columns, and name each after its "
                + "field with AS.");
        }
    }

    private static IEnumerable<Finding> OnSingleValue(DescribedStatement described, ValueModel value)
    {
        var method = described.Statement.Method!;
        return described.Description.Columns is [var column]
            ? ValueFit.Check(
                method, new Place(method, Spot.Type), $"The result of '{method.Name}'", value, column, described.Snapshot)
            :
            [
                new(
                    SchemaDescriptors.UnfitResult,
                    described.ResultPlace,
                    $"'{method.Name}' returns single values, but its statement returns "
                    + $"{described.Description.Columns.Count} columns. Select one, or return a record or a named tuple."),
            ];
    }
}
