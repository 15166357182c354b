using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>
/// What PostgreSQL is asked of a statement that takes fragments. A condition or a sort order changes no column, so the rest
/// can be checked around a stand-in. Any other fragment could make any error a false one.
/// </summary>
internal static class FixedText
{
    /// <summary>The finding on a statement of which nothing can be asked; null for any other.</summary>
    public static Finding? WhyUnchecked(BoundStatement statement)
    {
        var body = statement.Statement.Body;
        return FragmentsIn(statement).Where(index => !CanBeStoodInFor(statement, index))
            .Select(index => new Finding(
                SchemaDescriptors.OpenStatement,
                new Place(statement.Sql, body[index].Span),
                $"The fragment '@{body[index].Value}' is neither a whole condition nor an item of ORDER BY, so this statement "
                + "is not checked against the schema. Write the clause's keyword in the statement, as in 'WHERE @filter'."))
            .FirstOrDefault();
    }

    /// <summary>The statement with its stand-ins. Each token keeps its offset, by which PostgreSQL's errors are placed.</summary>
    public static string Of(BoundStatement statement)
    {
        var text = statement.Rewritten.Text;
        var body = statement.Statement.Body;
        foreach (var index in FragmentsIn(statement))
        {
            if (Slots.SortingAround(body, index) is { IsEmpty: false } sorting && SortsByOutputsOnly(body))
            {
                var start = statement.Rewritten.OffsetOf(sorting[0]);
                var end = statement.Rewritten.OffsetOf(sorting.Last)
                    + (sorting.Last.Kind == TokenKind.Parameter ? RewrittenSql.StandIn.Length : sorting.Last.Span.Length);
                text = text.Substring(0, start) + new string(' ', end - start) + text.Substring(end);
            }
        }

        return text;
    }

    private static IEnumerable<int> FragmentsIn(BoundStatement statement) =>
        Enumerable.Range(0, statement.Statement.Body.Length)
            .Where(index => statement.IsFragment(statement.Statement.Body[index]));

    private static bool CanBeStoodInFor(BoundStatement statement, int index)
    {
        var body = statement.Statement.Body;
        if (Slots.SortingAround(body, index) is not { IsEmpty: false } sorting)
        {
            return Slots.IsCondition(body, index);
        }

        // The clause cannot be left out where a parameter gets its type from it, or WITH TIES needs it.
        return !SortsByOutputsOnly(body)
            || (sorting.Tokens.All(token => statement.ParameterOf(token) is null)
                && !body.Tokens.Any(static token => token.Is("ties")));
    }

    // PostgreSQL would refuse the stand-in in such a statement, so its ORDER BY is left out instead.
    private static bool SortsByOutputsOnly(Phrase body) => Enumerable.Range(0, body.Length).Any(index =>
        body[index].IsAny("union", "intersect", "except") || (body[index].Is("distinct") && !body[index + 1].Is("from")));
}
