using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Fixing;

/// <summary>Spells text as each form of C# string needs it.</summary>
internal static class Literals
{
    /// <summary>The string literal, or the text of an interpolated one, that holds all of a location.</summary>
    public static SyntaxToken? Around(Location location) =>
        location.SourceTree?.GetRoot().FindToken(location.SourceSpan.Start) is { } token
        && token.Span.Contains(location.SourceSpan)
        && token.Kind() is SyntaxKind.StringLiteralToken or SyntaxKind.SingleLineRawStringLiteralToken
            or SyntaxKind.MultiLineRawStringLiteralToken or SyntaxKind.InterpolatedStringTextToken
            ? token
            : null;

    /// <summary>Spells one line of text for the string that a token is, or is part of. Null if that cannot hold it.</summary>
    public static string? Escape(SyntaxToken part, string text)
    {
        var opening = Opening(part);
        if (opening.EndsWith("\"\"\"", StringComparison.Ordinal) && !opening.Contains("@"))
        {
            // The blank keeps a quote apart from the closing ones.
            return text.Contains("\"\"\"") || text.IndexOfAny(['\r', '\n']) >= 0
                || (opening[0] == '$' && text.IndexOfAny(['{', '}']) >= 0)
                ? null
                : text.EndsWith("\"", StringComparison.Ordinal) && !IsMultiLineRaw(part) ? text + " " : text;
        }

        var quoted = SymbolDisplay.FormatLiteral(text, quote: true);
        var escaped = opening.Contains("@") ? text.Replace("\"", "\"\"") : quoted.Substring(1, quoted.Length - 2);
        return opening.Contains("$") ? escaped.Replace("{", "{{").Replace("}", "}}") : escaped;
    }

    /// <summary>Whether a line break in the source is one in the value.</summary>
    public static bool SpansLines(SyntaxToken part) => Opening(part).Contains("@") || IsMultiLineRaw(part);

    /// <summary>Spells a hole for the interpolated string that a token is part of.</summary>
    public static string Hole(SyntaxToken part, string expression)
    {
        var braces = Opening(part).Count(static c => c == '$');
        return new string('{', braces) + expression + new string('}', braces);
    }

    private static bool IsMultiLineRaw(SyntaxToken part) =>
        Start(part).Kind() is SyntaxKind.MultiLineRawStringLiteralToken or SyntaxKind.InterpolatedMultiLineRawStringStartToken;

    // The prefix and up to three quotes.
    private static string Opening(SyntaxToken part) => Start(part).Text is var text && text.IndexOf('"') is var quote
        && string.CompareOrdinal(text, quote, "\"\"\"", 0, 3) == 0 ? text.Substring(0, quote + 3) : text.Substring(0, quote + 1);

    private static SyntaxToken Start(SyntaxToken part) =>
        part.Parent is InterpolatedStringContentSyntax { Parent: InterpolatedStringExpressionSyntax whole }
            ? whole.StringStartToken
            : part;
}
