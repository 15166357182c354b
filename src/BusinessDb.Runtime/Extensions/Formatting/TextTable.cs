using System.Globalization;

namespace BusinessDb.Extensions.Formatting;

/// <summary>Lays cells out in columns, for a font of fixed width.</summary>
internal static class TextTable
{
    /// <summary>The first row is the heading. A cell may have several lines.</summary>
    public static string Of(IEnumerable<IEnumerable<string>> table)
    {
        var rows = table.Select(row => row.Select(LinesOf).ToArray()).ToList();
        var widths = rows[0].Select((_, column) => rows.Max(row => row[column].Max(WidthOf))).ToArray();
        var rule = string.Join("-+-", widths.Select(width => new string('-', width)));
        return string.Join('\n', [.. Print(rows[0]), rule, .. rows.Skip(1).SelectMany(Print)]);

        IEnumerable<string> Print(string[][] row) => Enumerable.Range(0, row.Max(cell => cell.Length)).Select(line =>
            string.Join(" | ", row.Zip(widths, (cell, width) => Padded(cell.ElementAtOrDefault(line) ?? "", width)))
                .TrimEnd());
    }

    // A tab would break the columns, and an escape character would command the terminal.
    private static string[] LinesOf(string cell) => Array.ConvertAll(
        cell.ReplaceLineEndings("\n").Split('\n'),
        line => string.Concat(line.Select(character => char.IsControl(character) ? ' ' : character)));

    private static int WidthOf(string line) => new StringInfo(line).LengthInTextElements;

    private static string Padded(string line, int width) => line + new string(' ', width - WidthOf(line));
}
