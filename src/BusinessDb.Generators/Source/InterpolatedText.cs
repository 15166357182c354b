using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Source;

/// <summary>The text of one or more joined interpolated strings, with one character for each hole.</summary>
internal sealed class InterpolatedText
{
    private readonly List<(int Start, SyntaxNode Content, LiteralMap? Map)> _parts = [];

    public InterpolatedText(SyntaxNode expression, char hole)
    {
        var text = new StringBuilder();
        var contents = expression
            .DescendantNodes(static node => node is not InterpolatedStringContentSyntax)
            .OfType<InterpolatedStringContentSyntax>();
        foreach (var content in contents)
        {
            var map = content is InterpolatedStringTextSyntax literal ? LiteralMap.Of(literal) : null;
            _parts.Add((text.Length, content, map));
            text.Append(map?.Value ?? hole.ToString());
        }

        Text = text.ToString();
    }

    public string Text { get; }

    /// <summary>The expression of the hole at an offset, if there is one.</summary>
    public ExpressionSyntax? HoleAt(int offset) =>
        (_parts.FindLast(part => part.Start <= offset).Content as InterpolationSyntax)?.Expression;

    public Location Locate(TextSpan span)
    {
        var (start, content, map) = _parts.FindLast(part => part.Start <= span.Start);
        return map?.Locate(span.Start - start, span.Length) ?? content.GetLocation();
    }
}
