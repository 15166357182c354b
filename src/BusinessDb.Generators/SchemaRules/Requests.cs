using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>
/// Says what the runtime will send for a statement. The tool describes that, and the rules look it up.
/// </summary>
internal static class Requests
{
    /// <summary>Null for a statement with a mistake that the compiler or another rule reports.</summary>
    /// <param name="type">The type that the statement belongs to.</param>
    /// <param name="statement">The statement.</param>
    /// <param name="fetch">The description of the type's fetch, whose columns decide how a DateTime is sent.</param>
    public static Request? For(BoundType type, BoundStatement statement, Description? fetch) =>
        statement.Sql.Text is null
        || statement.Method is { Flaw: MethodFlaw.NoDatabase or MethodFlaw.Generic }
        || statement.Parameters.Any(static parameter => parameter.Value.Flaw != ValueFlaw.None)
        || SqlTextRules.Check(type, statement).Any()
            ? null
            : new Request(
                FixedText.Of(statement), [.. statement.Parameters.Select(each => SentType(type, each, fetch))]);

    private static string SentType(BoundType type, BoundParameter parameter, Description? fetch)
    {
        var value = parameter.Value;
        if (value.SentType is not null || value.IsEnum)
        {
            return value.SentType ?? Request.Untyped;
        }

        // A DateTime goes as its column's type, and where it has no column, as the type that fits its Kind.
        var suffix = value.Collection == Collection.Array ? "[]" : "";
        string[] types = SqlTypes.IsRange(value.Scalar)
            ? ["tstzrange", "tsrange", "daterange"]
            : ["timestamptz", "timestamp", "date"];
        var field = parameter.Field
            ?? type.Model.Fields.FirstOrDefault(each => each.Name == parameter.Argument!.LikeField);
        return field is not null && fetch?.ColumnsOf(field, type) is [var column]
            && DataType.Parse(column.Type).Name is var name && types.Contains(name)
                ? name + suffix
                : $"{types[0]}{suffix}{Request.Or}{types[1]}{suffix}";
    }

    /// <summary>The columns that the runtime would read a field from: none, one, or a tie.</summary>
    public static List<ResultColumn> ColumnsOf(this Description description, FieldModel field, BoundType type) =>
        description.Columns.Where(column => column.Name == field.Column).ToList() is { Count: > 0 } exact
            ? exact
            : [
                .. description.Columns.Where(column => Names.Loose(column.Name) == Names.Loose(field.Column)
                    && !type.Model.Fields.Any(other => other.Column == column.Name)),
            ];
}
