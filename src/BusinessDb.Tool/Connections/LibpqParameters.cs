using Npgsql;

namespace BusinessDb.Tool.Connections;

/// <summary>The settings that PostgreSQL's own programs and Npgsql both have, under the names that each uses.</summary>
internal static class LibpqParameters
{
    private static readonly (string Parameter, string? Variable, string Keyword)[] Known =
    [
        ("host", "PGHOST", "Host"),
        ("port", "PGPORT", "Port"),
        ("dbname", "PGDATABASE", "Database"),
        ("user", "PGUSER", "Username"),
        ("password", "PGPASSWORD", "Password"),
        ("passfile", "PGPASSFILE", "Passfile"),
        ("options", "PGOPTIONS", "Options"),
        ("application_name", "PGAPPNAME", "Application Name"),
        ("connect_timeout", "PGCONNECT_TIMEOUT", "Timeout"),
        ("sslmode", "PGSSLMODE", "SSL Mode"),
        ("sslcert", "PGSSLCERT", "SSL Certificate"),
        ("sslkey", "PGSSLKEY", "SSL Key"),
        ("sslpassword", null, "SSL Password"),
        ("sslrootcert", "PGSSLROOTCERT", "Root Certificate"),
        ("sslnegotiation", "PGSSLNEGOTIATION", "SSL Negotiation"),
        ("gssencmode", "PGGSSENCMODE", "GSS Encryption Mode"),
        ("channel_binding", "PGCHANNELBINDING", "Channel Binding"),
    ];

    public static void Set(NpgsqlConnectionStringBuilder settings, string parameter, string value, string source)
    {
        var keyword = Known.FirstOrDefault(known => known.Parameter == parameter).Keyword ?? throw new ToolException(
            $"{source} has a parameter that is none of {string.Join(", ", Known.Select(known => known.Parameter))}.");
        try
        {
            // Npgsql spells verify-full as VerifyFull.
            settings[keyword] = parameter == "sslmode" ? value.Replace("-", "") : value;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException)
        {
            throw new ToolException($"{source} has no valid value for {parameter}.");
        }
    }

    /// <summary>The variables that lead a program such as <c>pg_dump</c> to the same database.</summary>
    public static IEnumerable<(string Name, string Value)> AsVariables(NpgsqlConnectionStringBuilder settings) =>
        from known in Known
        where known.Variable is not null && settings.ShouldSerialize(known.Keyword)
        select (known.Variable, settings[known.Keyword] switch
        {
            Enum choice => $"{choice}".ToLowerInvariant().Replace("verify", "verify-"),
            var value => $"{value}",
        });

    public static void FillFromEnvironment(NpgsqlConnectionStringBuilder settings, Func<string, string?> environment)
    {
        foreach (var (parameter, variable, keyword) in Known)
        {
            if (variable is not null && !settings.ShouldSerialize(keyword) && environment(variable) is [_, ..] value)
            {
                Set(settings, parameter, value, variable);
            }
        }
    }
}
