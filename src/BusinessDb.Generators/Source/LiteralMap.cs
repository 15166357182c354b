using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Source;

/// <summary>The value of a string literal, with the place in the file of each of its characters.</summary>
internal sealed class LiteralMap
{
    private readonly SyntaxToken _token;
    private readonly List<TextSpan> _places = [];

    private LiteralMap(SyntaxToken token, string value) => (_token, Value) = (token, value);

    public string Value { get; }

    public int Length => Value.Length;

    public static LiteralMap Of(SyntaxToken literal)
    {
        var (map, text) = (new LiteralMap(literal, literal.ValueText), literal.Text);
        return literal.Kind() switch
        {
            SyntaxKind.MultiLineRawStringLiteralToken => map.Raw(text.LastIndexOfAny(['\r', '\n']) is var end
                && end > 0 && text[end] == '\n' && text[end - 1] == '\r' ? end - 1 : end),
            SyntaxKind.SingleLineRawStringLiteralToken => map.Raw((text.Length + map.Length) / 2),
            _ when text[0] == '@' => map.Escaped(2, doubled: "\"", hasBackslashes: false),
            _ => map.Escaped(1, doubled: "", hasBackslashes: true),
        };
    }

    public static LiteralMap Of(InterpolatedStringTextSyntax text)
    {
        var token = text.TextToken;
        var start = ((InterpolatedStringExpressionSyntax)text.Parent!).StringStartToken.Kind();
        if (start is not (SyntaxKind.InterpolatedStringStartToken or SyntaxKind.InterpolatedVerbatimStringStartToken))
        {
            return new LiteralMap(token, token.ValueText).Raw(token.Text.Length);
        }

        var isVerbatim = start == SyntaxKind.InterpolatedVerbatimStringStartToken;
        return new LiteralMap(token, token.ValueText.Replace("{{", "{").Replace("}}", "}"))
            .Escaped(0, isVerbatim ? "{}\"" : "{}", hasBackslashes: !isVerbatim);
    }

    public Location Locate(int offset, int length)
    {
        if (offset >= _places.Count || length == 0)
        {
            return _token.GetLocation();
        }

        var last = _places[Math.Min(offset + length, _places.Count) - 1];
        return Location.Create(_token.SyntaxTree!, TextSpan.FromBounds(_places[offset].Start, last.End));
    }

    private LiteralMap Escaped(int position, string doubled, bool hasBackslashes)
    {
        var text = _token.Text;
        while (_places.Count < Length && position < text.Length)
        {
            var width = hasBackslashes && text[position] == '\\' ? EscapeWidth(text, position)
                : doubled.IndexOf(text[position]) >= 0 ? 2
                : 1;
            var place = new TextSpan(_token.SpanStart + position, Math.Min(width, text.Length - position));
            if (width == 10 && char.IsHighSurrogate(Value[_places.Count]))
            {
                _places.Add(place);
            }

            _places.Add(place);
            position += width;
        }

        return this;
    }

    private static int EscapeWidth(string text, int backslash) => text.ElementAtOrDefault(backslash + 1) switch
    {
        'u' => 6,
        'U' => 10,
        'x' => 2 + text.Skip(backslash + 2).Take(4).TakeWhile(Uri.IsHexDigit).Count(),
        _ => 2,
    };

    // A raw string's value is its text less the start of each line, so the two agree when read from the end.
    private LiteralMap Raw(int end)
    {
        var position = end;
        for (var i = Length - 1; i >= 0 && position > 0; i--)
        {
            position = Math.Max(_token.Text.LastIndexOf(Value[i], position - 1), 0);
            _places.Add(new TextSpan(_token.SpanStart + position, 1));
        }

        _places.Reverse();
        return this;
    }
}
