using System.Text.RegularExpressions;
using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Spells the parts of a C# file, whatever the database's names and comments hold.</summary>
internal static partial class CSharpText
{
    public const int Width = 120;

    /// <summary>It says <c>#nullable enable</c> itself, since the project may not.</summary>
    public static string File(IEnumerable<string> usings, string @namespace, IEnumerable<string> declaration)
    {
        string[] directives =
        [
            .. usings.Distinct()
                .OrderBy(name => !name.StartsWith("System", StringComparison.Ordinal))
                .ThenBy(name => name, StringComparer.Ordinal)
                .Select(name => $"using {name};"),
        ];
        string[] lines =
        [
            "#nullable enable",
            "",
            .. directives.Length == 0 ? [] : directives.Append(""),
            $"namespace {string.Join('.', @namespace.Split('.').Select(Names.Escaped))};",
            "",
            .. declaration,
        ];
        return string.Join('\n', lines) + "\n";
    }

    /// <summary>Members between braces. One of several lines stands apart.</summary>
    public static IEnumerable<string> Body(IEnumerable<string[]> members)
    {
        yield return "{";
        string[]? previous = null;
        foreach (var member in members)
        {
            if (previous is not null && (previous.Length > 1 || member.Length > 1))
            {
                yield return "";
            }

            foreach (var line in previous = member)
            {
                yield return "    " + line;
            }
        }

        yield return "}";
    }

    public static string[] Summary(string? comment)
    {
        var escaped = Blanks().Replace(comment ?? "", " ").Trim().Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");
        var oneLine = $"/// <summary>{escaped}</summary>";
        return escaped == "" ? []
            : oneLine.Length + 4 <= Width ? [oneLine]
            : ["/// <summary>", .. LineOfWords().Matches(escaped).Select(line => $"/// {line.Value}"), "/// </summary>"];
    }

    public static string[] Attribute(string name, IEnumerable<string> clauses, string options = "")
    {
        string[] lines = [.. clauses.Select(StatementText.Printable)];
        var sql = string.Join(' ', lines);
        var oneLine = $"[{name}(\"{sql}\"{options})]";
        return name != "StoreSql" && oneLine.Length + 4 <= Width && !sql.AsSpan().ContainsAny('"', '\\')
            ? [oneLine]
            : Raw($"[{name}(", lines, $"{options})]");
    }

    /// <summary>An attribute whose SQL goes on from a constant.</summary>
    public static string[] Attribute(string name, string constant, IEnumerable<string> clauses)
    {
        string[] parts = [.. clauses.Select(line => Literal(" " + StatementText.Printable(line).TrimStart()))];
        return parts is [var only] && $"[{name}({constant} + {only})]" is { Length: <= Width } oneLine
            ? [oneLine]
            : [$"[{name}({constant}", .. parts.Select((part, i) => $"    + {part}{(i == parts.Length - 1 ? ")]" : "")}")];
    }

    /// <summary>SQL as a raw string, with what stands before and after it.</summary>
    public static string[] Raw(string before, IEnumerable<string> clauses, string after)
    {
        string[] lines = [.. clauses.Select(StatementText.Printable)];
        var quotes = "\"\"\"";
        while (lines.Any(line => line.Contains(quotes, StringComparison.Ordinal)))
        {
            quotes += '"';
        }

        return [before + quotes, .. lines.Select(line => "    " + line), $"    {quotes}{after}"];
    }

    public static string Literal(string text) => SymbolDisplay.FormatLiteral(text, quote: true);

    [GeneratedRegex(@"[\s\p{Cc}\uFFFE\uFFFF]+")]
    private static partial Regex Blanks();

    [GeneratedRegex(@"\S(.{0,110}\S)?(?= |$)|\S+")]
    private static partial Regex LineOfWords();
}
