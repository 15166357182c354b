using System.Text;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Sql;

/// <summary>
/// A statement as it is sent: with <c>$n</c> for each parameter, and nothing before its first token or after its last.
/// Lines between tokens end in LF, so that it is the same however the file was checked out.
/// </summary>
internal sealed class RewrittenSql
{
    /// <summary>Stands where a fragment will be spliced in. The runtime knows its length.</summary>
    public const string StandIn = "(NULL::boolean)";

    private readonly List<(int Start, TextSpan Original)> _tokens = [];

    /// <summary>Rewrites a statement, given the <c>n</c> of each of its parameters, or null for a fragment.</summary>
    public RewrittenSql(SqlStatement statement, Func<Token, int?> numberOf)
    {
        var text = new StringBuilder();
        var previous = new Token(TokenKind.None, new TextSpan(statement.Body[0].Span.Start, 0), "");
        foreach (var token in statement.Body.Tokens)
        {
            var gap = statement.Text.Substring(previous.Span.End, token.Span.Start - previous.Span.End);
            text.Append(gap.Replace("\r\n", "\n"));
            if (gap.Length == 0 && WouldFuse(previous, token, statement.Text))
            {
                text.Append(' ');
            }

            _tokens.Add((text.Length, token.Span));
            _ = token.Kind != TokenKind.Parameter ? text.Append(statement.Text, token.Span.Start, token.Span.Length)
                : numberOf(token) is { } number ? text.Append('$').Append(number)
                : text.Append(StandIn);
            previous = token;
        }

        Text = text.ToString();
    }

    public string Text { get; }

    /// <summary>
    /// Where the token at an offset of <see cref="Text"/> stands in the text as written. The offset counts UTF-16 code
    /// units from zero; PostgreSQL's error positions count code points from one.
    /// </summary>
    public TextSpan OriginalSpan(int offset) => _tokens.FindLast(token => token.Start <= Math.Max(offset, 0)).Original;

    /// <summary>The offset in <see cref="Text"/> of one of the statement's tokens.</summary>
    public int OffsetOf(Token token) => _tokens.Find(each => each.Original == token.Span).Start;

    private static bool WouldFuse(Token left, Token right, string text) =>
        (right.Kind == TokenKind.Parameter && left.Kind != TokenKind.None
            && SqlLexer.IsWordPart(text[left.Span.End - 1]))
        || (left.Kind == TokenKind.Parameter && SqlLexer.IsWordPart(text[right.Span.Start]));
}
