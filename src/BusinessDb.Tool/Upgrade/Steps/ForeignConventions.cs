using System.Text.RegularExpressions;

namespace BusinessDb.Tool.Upgrade.Steps;

/// <summary>Recognizes scripts that another migration tool would not run as we do: whole, once, and in name order.</summary>
internal static partial class ForeignConventions
{
    private const string NoWayBack = "The old database is the way back here";

    public static void Refuse(string path, string text)
    {
        var name = Path.GetFileName(path);
        if (UndoName().IsMatch(name))
        {
            throw new ToolException(
                $"{path} is named as a script that undoes a migration, but would run with the others. {NoWayBack}, so " +
                "remove the file; or rename it if it is meant to run.");
        }

        if (name.StartsWith("R__", StringComparison.Ordinal))
        {
            throw new ToolException(
                $"{path} is named as a repeatable script of Flyway's, which runs last and whenever it changes. Here a script " +
                "runs once, in the order of the names. Rename it to sort last, and put each later edit in a new version.");
        }

        if (UndoSection().Match(text) is { Success: true, Index: var start })
        {
            throw new ToolException(
                $"{path}({text.AsSpan(0, start).Count('\n') + 1}): What follows undoes the migration, but would run with it. " +
                $"{NoWayBack}, so remove this line and what follows.");
        }
    }

    // Flyway; golang-migrate and sqlx; Diesel.
    [GeneratedRegex(@"^U[0-9][0-9._]*__|(?i:(^|\.)down\.sql$)", RegexOptions.CultureInvariant)]
    private static partial Regex UndoName();

    // dbmate; goose and sql-migrate.
    [GeneratedRegex(
        @"^--[ \t]*(migrate:|\+goose[ \t]+|\+migrate[ \t]+)down\b",
        RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex UndoSection();
}
