using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Sql;

internal enum TokenKind
{
    /// <summary>What is found when looking past either end of a phrase.</summary>
    None,

    /// <summary>A keyword or an unquoted name.</summary>
    Word,
    QuotedName,
    String,
    Number,

    /// <summary><c>@name</c></summary>
    Parameter,

    /// <summary><c>$1</c></summary>
    Positional,
    Operator,
    Punctuation,
    Comment,
}

/// <summary>One token of SQL text.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Span">Where it stands in the text.</param>
/// <param name="Value">
/// A name as PostgreSQL reads it (folded or unquoted), a parameter's name without its <c>@</c>, a string's body with
/// its escapes as written, or else the text itself.
/// </param>
/// <param name="IsUnclosed">Whether the text ends inside this string, quoted name or comment.</param>
internal readonly record struct Token(TokenKind Kind, TextSpan Span, string Value, bool IsUnclosed = false)
{
    public bool IsName => Kind is TokenKind.Word or TokenKind.QuotedName;

    public bool Opens => Is("(") || Is("[");

    public bool Closes => Is(")") || Is("]");

    /// <summary>Whether this is the given lower-case keyword, operator or punctuation.</summary>
    public bool Is(string text) =>
        Kind is TokenKind.Word or TokenKind.Operator or TokenKind.Punctuation && Value == text;

    public bool IsAny(params ReadOnlySpan<string> texts)
    {
        foreach (var text in texts)
        {
            if (Is(text))
            {
                return true;
            }
        }

        return false;
    }
}
