using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>The rules on a parameter that meets a column of another type, where converting changes the answer.</summary>
internal static class ConversionRules
{
    public static IEnumerable<Finding> Check(DescribedStatement described)
    {
        var (statement, description) = (described.Statement, described.Description);
        var compared = description.Hazards.Where(static hazard => hazard.Kind == HazardKind.Converted)
            .Select(static hazard => (Number: hazard.Parameter ?? 0, Column: hazard.Column ?? "", Type: hazard.Type ?? ""));

        // Where the type that is sent does not depend on the value, storing it is an error of another rule.
        var stored = description.Stores
            .Where(store => DataType.Parse(store.Type).Name is "timestamp" or "date" && DependsOnKind(store.Parameter))
            .Select(static store => (Number: store.Parameter, store.Column, store.Type));
        return
            from meeting in stored.Concat(compared).GroupBy(static each => each.Number, static (_, alike) => alike.First())
            let parameter = statement.Parameters.ElementAtOrDefault(meeting.Number - 1)
            where parameter is not null
            let mentions = UncastMentions(statement, parameter)
            where mentions.Count > 0
            select DataType.Parse(meeting.Type).Name is "timestamp" or "date"
                ? Shifted(statement, mentions[0], meeting.Column, meeting.Type, DependsOnKind(meeting.Number))
                : ComparedAsText(statement, mentions, meeting.Column, meeting.Type);

        bool DependsOnKind(int number) => description.Request.Parameters.ElementAtOrDefault(number - 1)?.IndexOf(Request.Or) >= 0;
    }

    // A cast to the type that a parameter has already leaves no trace in PostgreSQL's tree, but shows what is meant.
    private static List<Token> UncastMentions(BoundStatement statement, BoundParameter parameter)
    {
        var body = statement.Statement.Body;
        return
        [
            .. from i in Enumerable.Range(0, body.Length)
               where statement.ParameterOf(body[i]) == parameter && !body[i + 1].IsAny("::", "as", "at")
                   && !statement.Shape.Assignments.Any(each => each.Value is [var only] && only == body[i] && IsText(parameter))
               select body[i],
        ];

        static bool IsText(BoundParameter parameter) => parameter.Value.Scalar is "string" or "char";
    }

    private static Finding ComparedAsText(BoundStatement statement, List<Token> mentions, string column, string type)
    {
        var (name, parameter) = (DataType.Parse(type).Name, statement.ParameterOf(mentions[0])!);
        var cast = $"::{name}{(parameter.Value.Collection == Collection.None ? "" : "[]")}";
        return new(
            SchemaDescriptors.ComparedAsText,
            statement.At(mentions[0]),
            $"'{parameter.Name}' is sent as text, so the {type} column '{column}' is compared as text: "
            + $"{(name == "citext" ? "case counts" : "a padded value misses its own row")}, and the column's index is not used. "
            + $"Write '@{mentions[0].Value}{cast}'.")
        {
            Proposed = [cast],
        };
    }

    private static Finding Shifted(BoundStatement statement, Token at, string column, string type, bool dependsOnKind) => new(
        SchemaDescriptors.Shifted,
        statement.At(at),
        dependsOnKind
            ? $"'@{at.Value}' meets the {type} column '{column}', so a DateTime of the kind Utc is shifted by the session's time "
                + "zone. Name the argument like the field of that column, whose kind is then checked. Or say what is meant: "
                + $"'@{at.Value}::{DataType.Parse(type).Name}' for the kind Unspecified, or "
                + $"'@{at.Value} AT TIME ZONE 'UTC'' for Utc."
            : $"'@{at.Value}' is sent as timestamptz, so the {type} column '{column}' is taken to be in the session's time zone. "
                + $"Name the column's zone, as in '@{at.Value} AT TIME ZONE 'UTC''.");
}
