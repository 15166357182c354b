using BusinessDb.Testing.Programs;
using BusinessDb.Testing.Servers;
using Npgsql;

namespace BusinessDb.Testing.Tests;

[Parallelizable(ParallelScope.Children)]
public sealed class ClusterTests
{
    [Test]
    public async Task Settings_are_added_to_the_defaults()
    {
        var options = new ThrowawayPostgresOptions { Settings = { ["FSYNC"] = "on", ["my.note"] = "it's \\ a\n#" } };

        await using var cluster = await LocalCluster.CreateAsync(options);

        var values = await Sql.ScalarAsync(
            cluster.ConnectionString,
            "SELECT ARRAY(SELECT current_setting(unnest('{fsync,my.note,timezone}'::text[])))");
        Assert.That(values, Is.EqualTo(new[] { "on", "it's \\ a\n#", "UTC" }));
    }

    [Test]
    public void A_wrong_setting_is_reported_in_the_words_of_the_server()
    {
        var options = new ThrowawayPostgresOptions { Settings = { ["fsnyc"] = "on" } };

        var error = Assert.ThrowsAsync<InvalidOperationException>(() => LocalCluster.CreateAsync(options));

        Assert.That(error.Message, Does.Contain("unrecognized configuration parameter \"fsnyc\""));
    }

    [Test]
    public async Task A_commit_survives_a_crash_and_then_a_failover() => await CrashAndFailOverAsync(null);

    [Test]
    public async Task PostgreSQL_18_needs_only_its_three_server_programs()
    {
        var folder = Environment.GetEnvironmentVariable("BUSINESSDB_POSTGRES18_BIN");
        if (string.IsNullOrEmpty(folder))
        {
            Assert.Ignore("Install PostgreSQL 18 and set BUSINESSDB_POSTGRES18_BIN to the folder of its initdb.");
        }

        Assert.That(await CrashAndFailOverAsync(PostgresPrograms.Find(folder, [])), Does.StartWith("18"));
    }

    private static async Task<object?> CrashAndFailOverAsync(PostgresPrograms? programs)
    {
        await using var primary = await LocalCluster.CreateAsync(null, programs);
        var address = primary.ConnectionString;
        await Sql.ScalarAsync(address, "CREATE TABLE t AS SELECT 1 AS n");

        await primary.StopImmediatelyAsync();
        Assert.CatchAsync<NpgsqlException>(() => Sql.ScalarAsync(address, "SELECT 1"));
        await primary.StartAsync();

        await using var standby = await primary.CreateStandbyAsync();
        await Sql.ScalarAsync(address, "INSERT INTO t VALUES (10)");
        await Assert.ThatAsync(
            () => Sql.ScalarAsync(standby.ConnectionString, "SELECT pg_is_in_recovery()"), Is.True);
        Assert.That(
            () => Sql.ScalarAsync(standby.ConnectionString, "SELECT sum(n) FROM t"), Is.EqualTo(11).After(60_000, 50));

        await primary.StopImmediatelyAsync();
        await standby.PromoteAsync();
        var sum = await Sql.ScalarAsync(standby.ConnectionString, "INSERT INTO t VALUES (100); SELECT sum(n) FROM t");
        Assert.That(sum, Is.EqualTo(111));
        return await Sql.ScalarAsync(standby.ConnectionString, "SHOW server_version");
    }
}
