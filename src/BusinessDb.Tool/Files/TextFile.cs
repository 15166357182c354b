using System.Text;

namespace BusinessDb.Tool.Files;

/// <summary>Reads a text file as people save them, and refuses one whose encoding would have to be guessed.</summary>
internal static class TextFile
{
    // Stands in for bytes that do not decode. It is no character, so no real text holds it.
    private const char Undecodable = '\uFFFF';

    /// <summary>The file's text, with \n for line ends.</summary>
    public static string Read(string path)
    {
        if (!File.Exists(path))
        {
            throw new ToolException($"There is no file {path}.");
        }

        var bytes = File.ReadAllBytes(path);
        var encoding = Encoding.GetEncoding(
            EncodingOf(bytes), EncoderFallback.ExceptionFallback, new DecoderReplacementFallback($"{Undecodable}"));
        var text = encoding.GetString(bytes).TrimStart('\uFEFF').TrimEnd('\x1A');

        // Where lines end in \n, a lone \r is part of a value.
        text = text.Contains('\n') ? text.Replace("\r\n", "\n") : text.Replace('\r', '\n');
        if (text.IndexOfAny([Undecodable, '\0']) is >= 0 and var position)
        {
            throw new ToolException(
                $"{path} is in an unknown encoding: line {text.AsSpan(0, position).Count('\n') + 1} is not " +
                $"{encoding.WebName.ToUpperInvariant()} text. Save the file as UTF-8.");
        }

        return text;
    }

    // Without a byte-order mark, the zero half of a first ASCII character gives UTF-16 away.
    private static string EncodingOf(byte[] bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => "utf-32",
        [0, 0, 0xFE, 0xFF, ..] => "utf-32BE",
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => "utf-16",
        [0xFE, 0xFF, ..] or [0, not 0, ..] => "utf-16BE",
        _ => "utf-8",
    };
}
