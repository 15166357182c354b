using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Sql;

/// <summary>A parameter in the manner of another library.</summary>
/// <param name="Span">All of it.</param>
/// <param name="Name">The name in it, if it has one.</param>
internal sealed record Placeholder(TextSpan Span, string? Name);

/// <summary>Finds <c>$1</c>, <c>:name</c>, <c>%(name)s</c> and the like, where they can mean nothing else.</summary>
internal static class Placeholders
{
    public static IEnumerable<Placeholder> In(SqlStatement statement)
    {
        var body = statement.Body;
        var allowsColon = new Stack<bool>([false]);
        for (var i = 0; i < body.Length; i++)
        {
            var token = body[i];
            if (token.Opens)
            {
                // As in the slice a[1:n] and in JSON_OBJECT('key':value).
                allowsColon.Push(token.Is("[") || body[i - 1].IsAny("json_object", "json_objectagg"));
            }
            else if (token.Closes && allowsColon.Count > 1)
            {
                allowsColon.Pop();
            }
            else if (token.Kind == TokenKind.Positional && !body[0].IsAny("create", "prepare"))
            {
                yield return new(token.Span, null);
            }
            else if (token.Is(":") && body[i + 1].Kind == TokenKind.Word && !allowsColon.Peek())
            {
                yield return new(body.Between(i, i + 2).Span, AsWritten(i + 1));
            }
            else if (token.Kind == TokenKind.Operator && LacksLeftOperand(body, i))
            {
                var start = token.Span.End - 1;
                var mark = statement.Text[start];
                if (mark == '%' && body[i + 1].Is("(") && body.Has(i + 3, ")", "s"))
                {
                    yield return new(TextSpan.FromBounds(start, body[i + 4].Span.End), AsWritten(i + 2));
                }
                else if (mark == '%' && body[i + 1].Is("s") && body[i + 1].Span.Start == token.Span.End)
                {
                    yield return new(new TextSpan(start, 2), null);
                }
                else if (mark == '?' && (i + 1 == body.Length || body[i + 1].IsAny(")", ",", "and", "or", "where")))
                {
                    yield return new(new TextSpan(start, 1), null);
                }
            }
        }

        string AsWritten(int index) => statement.Text.Substring(body[index].Span.Start, body[index].Span.Length);
    }

    // With an operand before it, "a %(b)s" is a remainder with the label s.
    private static bool LacksLeftOperand(Phrase body, int index) =>
        body[index].Value is "=%" or "=?" or "<>%" or "<>?"
        || (body[index].Value is "%" or "?"
            && (body[index - 1].Kind == TokenKind.Operator
                || body[index - 1].IsAny(
                    "(", "[", ",", "select", "where", "and", "or", "not", "like", "ilike", "in", "between", "when",
                    "then", "else", "limit", "offset", "from")));
}
