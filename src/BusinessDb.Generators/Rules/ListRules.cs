using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Sql;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Rules;

/// <summary>The rule on <c>IN (@ids)</c>, which other libraries expand and PostgreSQL reads as a list of one array.</summary>
internal static class ListRules
{
    public static IEnumerable<Finding> Check(BoundStatement statement) =>
        from found in Find(
            statement.Statement.Body,
            token => statement.ParameterOf(token)?.Value.Collection == Collection.Array,
            static token => "@" + token.Value)
        select new Finding(Descriptors.ArrayInList, new Place(statement.Sql, found.Span), found.Message);

    /// <param name="body">The statement.</param>
    /// <param name="isArray">Whether a token is sent as an array.</param>
    /// <param name="spell">How the user has written such a token.</param>
    public static IEnumerable<(TextSpan Span, string Message)> Find(
        Phrase body, Func<Token, bool> isArray, Func<Token, string> spell)
    {
        for (var i = 0; i < body.Length; i++)
        {
            var isParenthesized = body[i + 1].Is("(") && body[i + 3].Is(")");
            var list = body[isParenthesized ? i + 2 : i + 1];

            // In position(@a IN @b), the word means something else.
            if (body.Has(i, "in") && isArray(list) && !body[i - 3].Is("position"))
            {
                var fix = body[i - 1].Is("not") ? $"'<> ALL({spell(list)})' in place of NOT IN" : $"'= ANY({spell(list)})'";
                yield return (
                    list.Span, $"'{spell(list)}' is sent as one array, and IN does not look at its elements. Write {fix}.");
            }
        }
    }
}
