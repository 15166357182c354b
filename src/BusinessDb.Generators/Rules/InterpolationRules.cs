using BusinessDb.Generators.Sql;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on the interpolated string that <c>QueryAsync</c> or <c>SqlFragment.Of</c> takes.</summary>
internal static class InterpolationRules
{
    /// <summary>Stands for a hole. No statement can hold this character, and it is a token of its own.</summary>
    public const char Hole = '\0';

    /// <summary>The holes that stand for a whole item of ORDER BY and its like, which is a mistake if they are values.</summary>
    public static IEnumerable<(TextSpan Hole, string Message)> SortingHoles(string text)
    {
        // A name in its place reads as an operand does.
        var statement = new SqlStatement(text.Replace(Hole, '\uFFFC'), isParameterName: static _ => false);
        return
            from found in statement.TooDeep is null ? Orderings.LoneTokens(statement.Body) : []
            where found.Token.Span.Length == 1 && text[found.Token.Span.Start] == Hole
            select (found.Token.Span, OrderRules.Problem("This hole", found.Clause)
                + " Make it a Fields.X, or a SqlFragment such as Fields.X.Ascending or Fields.X.Descending.");
    }

    /// <summary>The holes that follow IN, given the offsets of those that are sent as arrays and how each is written.</summary>
    public static IEnumerable<(TextSpan Hole, string Message)> ListHoles(string text, Func<int, string?> arrayAt) =>
        ListRules.Find(
            new SqlStatement(text, isParameterName: static _ => false).Body,
            token => token.Is(Hole.ToString()) && arrayAt(token.Span.Start) is not null,
            token => $"{{{arrayAt(token.Span.Start)}}}");

    public static IEnumerable<(DiagnosticDescriptor Rule, TextSpan Span, string Message)> Check(string text, bool isFragment)
    {
        var statement = new SqlStatement(text, isParameterName: static _ => false);
        var taker = isFragment ? "a SqlFragment" : "QueryAsync";
        if (isFragment && OnEnds(statement) is var (span, message))
        {
            yield return (Descriptors.IncompleteSql, span, message);
            yield break;
        }

        foreach (var token in statement.AllTokens)
        {
            if (token.Kind is TokenKind.String or TokenKind.QuotedName or TokenKind.Comment
                && text.IndexOf(Hole, token.Span.Start, token.Span.Length) is >= 0 and var hole)
            {
                yield return (
                    Descriptors.QuotedHole,
                    new TextSpan(hole, 1),
                    $"This hole is inside a {SqlTextRules.Describe(token)}, where it cannot become a parameter. "
                    + token.Kind switch
                    {
                        TokenKind.String => "Remove the quotes, and join it to text with ||, as in '%' || {value}.",
                        TokenKind.QuotedName => "Remove the quotes; for a column's name, make the hole a Fields.X.",
                        _ => "Remove it, or move it out of the comment.",
                    });
            }
            else if (token.Kind == TokenKind.Parameter)
            {
                yield return (
                    Descriptors.ParameterInQuery,
                    token.Span,
                    $"'@{token.Value}' is no parameter in {taker}: PostgreSQL would read it as the absolute value "
                    + $"of a column. Write the hole {{{token.Value}}}.");
            }
            else if (token is { Kind: TokenKind.Operator, Value: "@" or "=@" }
                && token.Span.End < text.Length && text[token.Span.End] == Hole)
            {
                yield return (
                    Descriptors.ParameterInQuery,
                    new TextSpan(token.Span.End - 1, 1),
                    "PostgreSQL would read this '@' as the absolute value of the hole. Remove it, or write abs(…).");
            }
        }

        foreach (var placeholder in Placeholders.In(statement))
        {
            yield return (
                Descriptors.ParameterInQuery,
                placeholder.Span,
                $"'{text.Substring(placeholder.Span.Start, placeholder.Span.Length)}' is no parameter in {taker}. "
                + $"Write the hole {{{placeholder.Name ?? "value"}}}.");
        }

        if (!statement.Surplus.IsEmpty)
        {
            yield return (
                Descriptors.SeveralStatements,
                statement.Surplus[0].Span,
                "This query holds a second statement. Keep one, or join them with WITH.");
        }
    }

    // What a fragment leaves open, or closes, belongs to the statement around it.
    private static (TextSpan Span, string Message)? OnEnds(SqlStatement fragment) =>
        fragment.AllTokens is [.., { IsUnclosed: true } last]
            ? (new TextSpan(last.Span.Start, 1),
                $"This {SqlTextRules.Describe(last)} is never closed. End it in the same fragment.")
        : SqlTextRules.Unpaired(fragment.Body) is { } bracket
            ? (bracket.Span, $"This '{bracket.Value}' has no partner in its fragment. Add one, or remove it.")
        : null;
}
