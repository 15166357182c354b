using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on the columns that a statement returns, where its text makes them certain.</summary>
internal static class ResultRules
{
    public static IEnumerable<Finding> OnFetch(BoundType type, BoundStatement fetch) => type.Key.Count == 0
        ?
        [
            new(
                Descriptors.NoKey,
                fetch.At(fetch.Statement.Body[0]),
                $"The [FetchSql] of '{type.Model.Name.Simple}' has no parameter, so the class has no key. Name the key "
                + "fields in its WHERE, as in 'WHERE pk = @pk'."),
        ]
        : OnRows(type, fetch, type.Model.Fields);

    public static IEnumerable<Finding> OnMethod(BoundType type, BoundStatement statement) => statement.Method! switch
    {
        { Sql.Role: SqlRole.Execute } => [],
        { Result.Row: { } row } => [.. OnRows(type, statement, []), .. PlainRowRules.OnColumns(statement, row)],
        var method when method.Result.BusinessClass != type.Model.Name.Qualified => OnRows(type, statement, []),
        { Sql.Role: SqlRole.Create } => OnRows(type, statement, type.Key),
        _ => OnRows(type, statement, type.Model.Fields),
    };

    public static IEnumerable<Finding> OnStore(BoundType type, BoundStatement statement)
    {
        foreach (var name in statement.Shape.Outputs?.Select(static output => output.Name).OfType<Token>() ?? [])
        {
            var matches = type.Columns.Find(name.Value);
            if (matches.Count == 0)
            {
                var columns = type.Model.Fields.Select(static field => field.Column);
                var fix = name.Value == "xmin" && statement is SaveStatement { Versions: [var version] }
                    ? $"Write 'xmin AS {version.Column}'."
                    : Suggestion.For(name.Value, columns, "Name it after a field with AS, or remove it.");
                yield return new(
                    Descriptors.UnknownColumn,
                    statement.At(name),
                    $"The returned column '{name.Value}' is no field of '{type.Model.Name.Simple}', so its value would "
                    + $"be dropped. {fix}");
            }
            else if (matches.Count > 1)
            {
                yield return new(
                    Descriptors.AmbiguousName,
                    statement.At(name),
                    $"The column '{name.Value}' matches {Suggestion.Listed(matches.Select(static each => each.Name))} "
                    + "equally well. Name it exactly like the column of one of them.");
            }
        }
    }

    private static IEnumerable<Finding> OnRows(BoundType type, BoundStatement statement, IEnumerable<FieldModel> needed)
    {
        var shape = statement.Shape;
        var isCreate = statement.Sql.Role == SqlRole.Create;
        if (shape.ReturnsRows == false)
        {
            yield return new(
                Descriptors.NoResult,
                statement.At(shape.Keyword),
                $"This {statement.Sql.Attribute} statement returns no rows. " + statement.Sql.Role switch
                {
                    SqlRole.Create => "Add RETURNING with the key columns of the new object.",
                    SqlRole.Query => "Add RETURNING, or use [ExecuteSql].",
                    _ => "Write a SELECT.",
                });
        }

        if (statement.KnownColumns is not { } columns)
        {
            yield break;
        }

        HashSet<string> filled = [.. columns.SelectMany(type.Columns.Find).Select(static field => field.Name)];
        var spare = columns.Where(column => type.Columns.Find(column).Count == 0).ToList();
        foreach (var field in needed.Where(field => !filled.Contains(field.Name)))
        {
            var hint = Suggestion.Nearest(field.Column, spare) is { } near
                ? $"Is it '{near}'? Then rename that with AS, or name it in [Column]."
                : "Add it to the list.";
            yield return new(
                Descriptors.MissingColumn,
                shape.Outputs is [var first, ..]
                    ? new Place(statement.Sql, first.Item.Span)
                    : statement.At(shape.Keyword),
                $"This statement returns no column '{field.Column}' for the {(isCreate ? "key field" : "field")} "
                + $"'{field.Name}'. {hint}")
            {
                Subject = field,
                Proposed = Suggestion.Proposal(field.Column, spare),
            };
        }
    }
}
