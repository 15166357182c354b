using System.Text.RegularExpressions;
using BusinessDb.Tool.Connections;

namespace BusinessDb.Tool.Fingerprint;

/// <summary>Lists a database's structure from its catalog.</summary>
internal static partial class SchemaReader
{
    // Which names need quotes depends on the server's keywords, so it quotes them all and we take quotes off.
    // The last four decide how it spells a constant.
    private const string Settings = """
        SET TRANSACTION READ ONLY;
        SET LOCAL search_path = pg_catalog;
        SET LOCAL quote_all_identifiers = on;
        SET LOCAL jit = off;
        SET LOCAL IntervalStyle = postgres;
        SET LOCAL extra_float_digits = 1;
        SET LOCAL bytea_output = hex;
        SET LOCAL standard_conforming_strings = on
        """;

    public static async Task<SchemaListing> ReadAsync(Database database, int format, CancellationToken cancellationToken)
    {
        await using var connection = await database.OpenAsync(cancellationToken);
        await using var transaction = await connection.BeginTransactionAsync(cancellationToken);
        await connection.RunAsync(Settings, [], cancellationToken);
        var facts = await connection.ListAsync<string>(Structure.Facts, [], cancellationToken);
        foreach (var query in format >= 2 ? Behaviour.Queries : [])
        {
            var rows = await connection.ListAsync<string?[]>(query, [], cancellationToken);

            // Facts without a name can be alike, as two checks on one column are, and losing one of them must show.
            facts.AddRange(rows.CountBy(row => row[0] + Constants(row[1] ?? ""))
                .Select(alike => alike.Value == 1 ? alike.Key : $"{alike.Key} ({alike.Value} times)"));
        }

        return new SchemaListing(format, facts.Select(Tidy));
    }

    // An expression's casts and parentheses change with the version, and with a dump and restore. Its constants do not.
    private static string Constants(string expression) =>
        Token().Matches(expression).Select(token => token.Groups["constant"].Value).Where(text => text != "").ToList()
            is [_, ..] constants
            ? $" with constants {string.Join(", ", constants)}"
            : "";

    private static string Tidy(string fact)
    {
        var plain = Quoted().Replace(fact, quoted => quoted.Groups["plain"] is { Success: true } name
            ? name.Value
            : quoted.Value);
        return Unprintable().Replace(plain, character => $"\\u{(int)character.Value[0]:X4}");
    }

    [GeneratedRegex("""
        "(?<plain>[a-z_][a-z0-9_]*)"(?!") | ("[^"]*")+ | '[^']*'
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Quoted();

    // Passed over are names, and the constants that depend on when and where a script ran: 'now', a local time, money
    // in the local form, and the name that a sequence happened to get.
    [GeneratedRegex("""
        ("[^"]*")+ | (?>('[^']*')+) :: "? (time|date|ts(tz)?(multi)?range|money|reg(class|proc))
        | (?<constant> (?>('[^']*')+) | \b[0-9]+(\.[0-9]+)?\b | \b(true|false)\b )
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Token();

    // A name may hold a line break, and a fact must stay on its line.
    [GeneratedRegex(@"[\x00-\x1F\\]")]
    private static partial Regex Unprintable();
}
