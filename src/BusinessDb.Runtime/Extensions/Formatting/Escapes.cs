using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;

namespace BusinessDb.Extensions.Formatting;

/// <summary>Makes a text mean nothing but itself in a document.</summary>
internal static class Escapes
{
    private static readonly HtmlEncoder Html = HtmlEncoder.Create(UnicodeRanges.All);

    public static string Apply(string text, TextEscaping escaping) => escaping switch
    {
        TextEscaping.Html => Html.Encode(text),
        TextEscaping.Latex => Tex(Composed(text), eightBit: true),
        TextEscaping.Xetex => Tex(text, eightBit: false),
        _ => text,
    };

    // pdfLaTeX knows "é" but no combining accent. Going through runes mends half a surrogate pair, which would throw.
    private static string Composed(string text) => string.Concat(text.EnumerateRunes()).Normalize();

    private static string Tex(string text, bool eightBit)
    {
        text = text.ReplaceLineEndings("\n");
        var tex = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
            var character = text[i];
            tex.Append(TexSyntax(character) ?? (eightBit ? BeyondPdfLatex(character) : null) ?? character.ToString());

            // Doubled, these are ligatures: a dash, a low quotation mark. The template may hold the second one.
            if (character is '-' or ',' && (i + 1 == text.Length || text[i + 1] == character))
            {
                tex.Append("{}");
            }
        }

        return tex.ToString();
    }

    private static string? TexSyntax(char character) => character switch
    {
        '#' or '$' or '%' or '&' or '_' or '{' or '}' => $@"\{character}",
        '\\' => @"\textbackslash{}",
        '^' => @"\textasciicircum{}",
        '~' => @"\textasciitilde{}",
        '<' => @"\textless{}",
        '>' => @"\textgreater{}",
        '|' => @"\textbar{}",
        '"' => @"\textquotedbl{}",
        '\'' => @"\textquotesingle{}",
        '`' => @"\textasciigrave{}",
        // After the template's \\ or \item, these would be read as its argument.
        '[' or ']' or '*' => $"{{{character}}}",
        // \\ would end a table's row, and a bare \newline is an error at the start of a paragraph.
        '\n' => @"\leavevmode\newline{}",
        '\u00A0' => "~",
        '\u2009' or '\u202F' => @"\,",
        _ => char.IsControl(character) ? " " : null,
    };

    /// <summary>Characters that are common in numbers and measurements, and at which pdfLaTeX would stop.</summary>
    private static string? BeyondPdfLatex(char character) => character switch
    {
        '−' => @"\ensuremath{-}",
        '≤' => @"\ensuremath{\leq}",
        '≥' => @"\ensuremath{\geq}",
        '≈' => @"\ensuremath{\approx}",
        '≠' => @"\ensuremath{\neq}",
        '∞' => @"\ensuremath{\infty}",
        'α' => @"\ensuremath{\alpha}",
        'β' => @"\ensuremath{\beta}",
        'γ' => @"\ensuremath{\gamma}",
        'μ' => @"\textmu{}",
        _ => null,
    };
}
