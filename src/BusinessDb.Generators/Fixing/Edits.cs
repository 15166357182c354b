using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Fixing;

/// <summary>Makes edits of C# syntax as edits of its text, which leaves the author's layout and comments alone.</summary>
internal static class Edits
{
    public static Edit Between(SyntaxTree tree, int start, int end, string text) =>
        new(Location.Create(tree, TextSpan.FromBounds(start, end)), text);

    public static Edit Before(SyntaxNodeOrToken part, string text) =>
        Between(part.SyntaxTree!, part.SpanStart, part.SpanStart, text);

    public static Edit After(SyntaxNodeOrToken part, string text) =>
        Between(part.SyntaxTree!, part.Span.End, part.Span.End, text);

    public static Edit Replace(SyntaxNodeOrToken part, string text) => new(part.GetLocation()!, text);

    /// <summary>Removes a part with the white space before it.</summary>
    public static Edit RemoveBackwards(SyntaxNode part)
    {
        var previous = part.GetFirstToken().GetPreviousToken();
        var isBlank = previous.TrailingTrivia.Concat(part.GetLeadingTrivia()).All(IsBlank);
        return Between(part.SyntaxTree, isBlank ? previous.Span.End : part.SpanStart, part.Span.End, "");
    }

    /// <summary>Removes the tokens from one to another with the white space after them.</summary>
    public static Edit Remove(SyntaxToken first, SyntaxToken last)
    {
        var next = last.GetNextToken();
        var isBlank = last.TrailingTrivia.Concat(next.LeadingTrivia).All(IsBlank);
        return Between(first.SyntaxTree!, first.SpanStart, isBlank ? next.SpanStart : last.Span.End, "");
    }

    /// <summary>Removes an item of a list with commas, which has others.</summary>
    public static Edit RemoveItem(SyntaxNode item) => item.GetFirstToken().GetPreviousToken() is var before
        && before.IsKind(SyntaxKind.CommaToken)
            ? Between(item.SyntaxTree, before.SpanStart, item.Span.End, "")
            : Remove(item.GetFirstToken(), item.GetLastToken().GetNextToken());

    public static Edit RemoveAttribute(AttributeSyntax attribute) =>
        attribute.Parent is AttributeListSyntax { Attributes: [_] } list
            ? Remove(list.OpenBracketToken, list.CloseBracketToken)
            : RemoveItem(attribute);

    public static Edit AddAttribute(MemberDeclarationSyntax member, string attribute) =>
        member.AttributeLists is [.., { Target: null, Attributes: [.., var last] }]
            ? After(last, $", {attribute}")
            : Before(member.GetFirstToken(), $"[{attribute}] ");

    /// <summary>The line break and indentation before a position that starts its line; else null.</summary>
    public static string? BreakBefore(SyntaxTree tree, int position)
    {
        var text = tree.GetText();
        var line = text.Lines.GetLineFromPosition(position);
        return line.LineNumber > 0 && text.ToString(TextSpan.FromBounds(line.Start, position)).Trim().Length == 0
            ? text.ToString(TextSpan.FromBounds(text.Lines[line.LineNumber - 1].End, position))
            : null;
    }

    private static bool IsBlank(SyntaxTrivia trivia) =>
        trivia.Kind() is SyntaxKind.WhitespaceTrivia or SyntaxKind.EndOfLineTrivia;
}
