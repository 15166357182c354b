using System.Text;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Generators.Emitting;

/// <summary>Writes indented C#, with the same line ends on every system.</summary>
internal sealed class CodeWriter
{
    private readonly StringBuilder _text = new();
    private int _depth;
    private bool _isAtBlockStart = true;

    public static string Literal(string? text) =>
        text is null ? "null" : SymbolDisplay.FormatLiteral(text, quote: true);

    public static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    /// <summary>Writes a line of any length. <see cref="LineBreaker"/> wraps its arguments and strings as needed.</summary>
    public CodeWriter Line(string line)
    {
        var code = line.TrimStart(' ');
        foreach (var part in LineBreaker.Break(new string(' ', (_depth * 4) + line.Length - code.Length), code))
        {
            _text.Append(part).Append('\n');
        }

        _isAtBlockStart = false;
        return this;
    }

    /// <summary>A line that continues the one before.</summary>
    public CodeWriter More(string line) => Line("    " + line);

    /// <summary>Starts a member, with an empty line after the one before.</summary>
    public CodeWriter Member(string? summary = null)
    {
        _text.Append(_isAtBlockStart ? "" : "\n");
        _isAtBlockStart = true;
        return summary is null ? this : Line($"/// <summary>{summary}</summary>");
    }

    public CodeWriter Open(string line = "{")
    {
        Line(line)._depth++;
        _isAtBlockStart = true;
        return this;
    }

    public CodeWriter Close(string line = "}") => Outdent().Line(line);

    public CodeWriter Outdent()
    {
        _depth--;
        return this;
    }

    public override string ToString() => _text.ToString();
}
