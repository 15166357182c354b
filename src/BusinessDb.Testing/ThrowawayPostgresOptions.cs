namespace BusinessDb.Testing;

/// <summary>How a <see cref="ThrowawayPostgres"/> server is set up.</summary>
public sealed class ThrowawayPostgresOptions
{
    /// <summary>
    /// Server settings, named as in <c>postgresql.conf</c>. They begin as <c>fsync = off</c>,
    /// <c>max_connections = 300</c> and <c>timezone = UTC</c>. A benchmark wants
    /// <c>new ThrowawayPostgresOptions { Settings = { ["fsync"] = "on" } }</c>.
    /// </summary>
    /// <remarks>A server named by <c>BUSINESSDB_POSTGRES</c> is not ours to configure, and keeps its own.</remarks>
    public IDictionary<string, string> Settings { get; } =
        new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase)
        {
            ["fsync"] = "off",
            ["max_connections"] = "300",
            ["timezone"] = "UTC",
        };
}
