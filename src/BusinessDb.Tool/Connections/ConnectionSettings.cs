using System.Text.RegularExpressions;
using Npgsql;

namespace BusinessDb.Tool.Connections;

/// <summary>
/// Works out which database is meant. No message here quotes its input: in text that does not parse, any part may be
/// the password.
/// </summary>
internal static partial class ConnectionSettings
{
    public const string Variable = "BUSINESSDB_CONNECTION";

    private static readonly string[] SocketFolders = ["/var/run/postgresql", "/tmp"];

    public static NpgsqlConnectionStringBuilder Resolve(string? option, Func<string, string?> environment)
    {
        // An empty option is an unset shell variable. Going on to the environment could reach the wrong database.
        if (option is not null && string.IsNullOrWhiteSpace(option))
        {
            throw new ToolException("--connection is empty. Give it a connection string or a postgres:// URL.");
        }

        var text = (option ?? environment(Variable) ?? "").Trim();
        var source = option is null ? Variable : "--connection";
        var isUrl = PostgresUrl.IsOne(text);
        var settings = isUrl ? PostgresUrl.Parse(text, source) : ParseNpgsqlForm(text, source);
        if (settings.Keys.Any(key => !key.EndsWith("Password", StringComparison.Ordinal)
            && HoldsPassword($"{settings[key]}")))
        {
            throw NotUnderstood(source);
        }

        // A whole Npgsql string must mean here what it means to the application, which reads no PGPORT.
        if (isUrl || settings.Host is null)
        {
            LibpqParameters.FillFromEnvironment(settings, environment);
        }

        if (text.Length == 0 && settings is { Host: null, Database: null })
        {
            throw new ToolException($"No database is named. Give --connection, or set {Variable} or PGDATABASE.");
        }

        return WithDefaults(settings, environment);
    }

    public static bool HoldsPassword(string text) => Password().IsMatch(text);

    private static NpgsqlConnectionStringBuilder ParseNpgsqlForm(string text, string source)
    {
        try
        {
            return new NpgsqlConnectionStringBuilder(text);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException)
        {
            throw NotUnderstood(source);
        }
    }

    private static NpgsqlConnectionStringBuilder WithDefaults(
        NpgsqlConnectionStringBuilder settings, Func<string, string?> environment)
    {
        settings.Host ??= SocketFolders.FirstOrDefault(folder => File.Exists($"{folder}/.s.PGSQL.{settings.Port}"))
            ?? "localhost";
        settings.Database ??= settings.Username ?? environment("PGUSER") ?? Environment.UserName;
        settings.ApplicationName ??= "businessdb";

        // A closed connection must really be gone: a database cannot be cloned or dropped while one lingers.
        settings.Pooling = false;
        settings.Multiplexing = false;

        // Merely trying it makes .NET print a complaint where the Kerberos library is not installed.
        if (!settings.ShouldSerialize("GSS Encryption Mode"))
        {
            settings.GssEncryptionMode = GssEncryptionMode.Disable;
        }

        return settings;
    }

    private static ToolException NotUnderstood(string source) => new(
        $"{source} is not understood. Write it as \"Host=localhost;Database=clinic;Username=me\", with quotes around " +
        "a value that has a semicolon, or as postgres://me@localhost/clinic.");

    [GeneratedRegex(@"(password|\bpwd|\bpsw)\s*=|://[^/]*:.*@", RegexOptions.IgnoreCase)]
    private static partial Regex Password();
}
