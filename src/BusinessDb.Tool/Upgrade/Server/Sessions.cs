using BusinessDb.Tool.Connections;

namespace BusinessDb.Tool.Upgrade.Server;

/// <summary>How an upgrade connects. Settings made for an application must not stop it half way.</summary>
internal static class Sessions
{
    public const string ApplicationName = "businessdb upgrade";

    /// <summary>The database, with PostgreSQL itself refusing any write.</summary>
    public static Database ForReading(this Database database) => With(database, readOnly: "on");

    /// <summary>The database, writable even where it is read-only by default, as GNUmed's is.</summary>
    public static Database ForWriting(this Database database) => With(database, readOnly: "off");

    private static Database With(Database database, string readOnly)
    {
        var settings = database.Settings;

        // Of two values the later holds, so the user may still ask for a timeout.
        settings.Options = $"-c statement_timeout=0 -c idle_session_timeout=0 {settings.Options} " +
            $"-c default_transaction_read_only={readOnly}";
        settings.ApplicationName = ApplicationName;
        settings.CommandTimeout = 0;
        settings.MaxAutoPrepare = 0;
        settings.TcpKeepAlive = true;
        settings.IncludeErrorDetail = true;
        return new Database(settings);
    }
}
