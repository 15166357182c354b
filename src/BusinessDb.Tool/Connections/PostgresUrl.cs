using System.Text.RegularExpressions;
using Npgsql;

namespace BusinessDb.Tool.Connections;

/// <summary>
/// Reads <c>postgres://user:password@host:port/database?name=value</c>. <see cref="Uri"/> cannot: every part is
/// optional, and the host may be a list or a folder.
/// </summary>
internal static partial class PostgresUrl
{
    public static bool IsOne(string text) =>
        text.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase)
        || text.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase);

    public static NpgsqlConnectionStringBuilder Parse(string text, string source)
    {
        var url = Url().Match(text);
        if (!url.Success)
        {
            throw new ToolException(
                $"{source} is no valid URL. Write it as postgres://user:password@host:5432/database, with " +
                "/ ? # and % in a password as %2F %3F %23 and %25.");
        }

        var settings = new NpgsqlConnectionStringBuilder();
        var parts = ((string[])["user", "password", "host", "port", "dbname"])
            .Select(name => (Name: name, url.Groups[name].Value));
        var query = url.Groups["name"].Captures.Zip(url.Groups["value"].Captures)
            .Select(pair => (Name: pair.First.Value, pair.Second.Value));
        foreach (var (name, value) in parts.Concat(query).Where(part => part.Value.Length > 0))
        {
            LibpqParameters.Set(settings, name, Uri.UnescapeDataString(value), source);
        }

        return settings;
    }

    // In a list of hosts each keeps its port, which is how Npgsql wants them.
    [GeneratedRegex("""
        ^\w+://
        ( (?<user> [^:/?]* ) ( : (?<password> [^/?]* ) )? @ )?
        ( ( \[ (?<host> [0-9A-Fa-f:.]+ ) \] | (?<host> [^:/?@,\[]* ) ) ( : (?<port> [0-9]* ) )?
        | (?<host> [^/?@,]+ ( , [^/?@,]+ )+ ) )
        ( / (?<dbname> [^?@]* ) )?
        ( \? ( (?<name> \w+ ) = (?<value> [^&]* ) ( & | $ ) )* )?
        $
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Url();
}
