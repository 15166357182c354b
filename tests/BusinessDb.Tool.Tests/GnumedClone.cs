namespace BusinessDb.Tool.Tests;

/// <summary>A private copy of GNUmed's database, on the server that <c>BUSINESSDB_GNUMED</c> names.</summary>
internal sealed class GnumedClone : IAsyncDisposable
{
    private readonly string _name = $"gnumed_{Guid.NewGuid():N}";
    private readonly string _maintenance;

    private GnumedClone(string original) => _maintenance = Sql.WithDatabase(original, "postgres");

    public string ConnectionString => Sql.WithDatabase(_maintenance, _name);

    /// <summary>Makes the copy, or skips the test where there is no GNUmed.</summary>
    public static async Task<GnumedClone> CreateAsync()
    {
        var original = Environment.GetEnvironmentVariable("BUSINESSDB_GNUMED");
        if (string.IsNullOrEmpty(original))
        {
            Assert.Ignore("Install GNUmed's server and set BUSINESSDB_GNUMED to its database's connection string.");
        }

        var clone = new GnumedClone(original);
        await Sql.ExecuteAsync(
            clone._maintenance, $"CREATE DATABASE {clone._name} TEMPLATE \"{Sql.NameOf(original)}\"");
        return clone;
    }

    /// <summary>Drops the copy, and any database that an upgrade named after it.</summary>
    public async ValueTask DisposeAsync()
    {
        var names = await Sql.ScalarAsync(
            _maintenance, $"SELECT ARRAY(SELECT datname::text FROM pg_database WHERE starts_with(datname, '{_name}'))");
        foreach (var name in (string[])names!)
        {
            await Sql.ExecuteAsync(_maintenance, $"DROP DATABASE \"{name}\" WITH (FORCE)");
        }
    }
}
