using BusinessDb.Testing.Servers;
using Npgsql;

namespace BusinessDb.Testing.Tests;

public sealed class DatabaseTests
{
    private ThrowawayPostgres _server = null!;

    [OneTimeSetUp]
    public async Task StartAsync() => _server = new ThrowawayPostgres(await LocalCluster.CreateAsync());

    [OneTimeTearDown]
    public async Task StopAsync() => await _server.DisposeAsync();

    [Test]
    public async Task Databases_made_in_parallel_are_separate()
    {
        var databases = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(n => _server.CreateDatabaseAsync($"CREATE TABLE t AS SELECT {n} AS n")));

        var values = await Task.WhenAll(databases.Select(database => Sql.ScalarAsync(database, "TABLE t")));
        Assert.That(values, Is.EqualTo(new[] { 0, 1, 2, 3 }));
    }

    [TestCase("fsync", "off")]
    [TestCase("server_encoding", "UTF8")]
    [TestCase("listen_addresses", "127.0.0.1")]
    [TestCase("unix_socket_directories", "")]
    [TestCase("timezone", "UTC")]
    public async Task The_server_is_set_up_for_tests(string setting, string value) =>
        Assert.That(await Sql.ScalarAsync(_server.ConnectionString, $"SHOW {setting}"), Is.EqualTo(value));

    [Test]
    public void The_server_needs_its_password()
    {
        var wrong = new NpgsqlConnectionStringBuilder(_server.ConnectionString) { Password = "postgres" };

        var error = Assert.ThrowsAsync<PostgresException>(() => Sql.ScalarAsync(wrong.ConnectionString, "SELECT 1"));
        Assert.That(error.SqlState, Is.EqualTo(PostgresErrorCodes.InvalidPassword));
    }

    [Test]
    public async Task A_script_runs_as_psql_would_run_it()
    {
        var database = await _server.CreateDatabaseAsync("""
            \restrict abc123
            CREATE TYPE mood AS ENUM ('sad');
            ALTER TYPE mood ADD VALUE 'glad';
            CREATE TABLE t (note text, mood mood DEFAULT 'glad');
            CREATE INDEX CONCURRENTLY ON t (note);
            CREATE FUNCTION shout(text) RETURNS text BEGIN ATOMIC
                SELECT 1;
                SELECT CASE WHEN true THEN upper($1) END;
            END;
            CREATE FUNCTION mark() RETURNS text LANGUAGE plpgsql AS $body$ BEGIN RETURN '@x;'; END $body$;
            CREATE MATERIALIZED VIEW m AS SELECT 'glad'::mood;
            COPY t (note) FROM stdin;
            it's; ok
            \.
            TABLE t;
            VACUUM t
            """);

        var value = await Sql.ScalarAsync(database, "SELECT shout(note) || mark() || mood FROM t");
        Assert.That(value, Is.EqualTo("IT'S; OK@x;glad"));
    }

    [Test]
    public void A_failed_script_names_the_line()
    {
        var error = Assert.ThrowsAsync<InvalidOperationException>(
            () => _server.CreateDatabaseAsync("SELECT 1;\n\nSELECT '😀😀😀',\nnope\n;"));

        Assert.That(error.Message, Does.StartWith("The schema script failed at line 4: column \"nope\""));
        Assert.That(error.InnerException, Is.TypeOf<PostgresException>());
    }

    [Test]
    public async Task A_borrowed_server_loses_the_databases_made_on_it_and_no_other()
    {
        var others = await _server.CreateDatabaseAsync();
        var borrowed = new ThrowawayPostgres(await BorrowedServer.ConnectAsync(_server.ConnectionString, default));
        var ours = await borrowed.CreateDatabaseAsync();
        await using var stillOpen = new NpgsqlConnection(ours);
        await stillOpen.OpenAsync();

        await borrowed.DisposeAsync();
        await borrowed.DisposeAsync();

        Assert.That(await Sql.ScalarAsync(others, "SELECT 1"), Is.EqualTo(1));
        var error = Assert.ThrowsAsync<PostgresException>(() => Sql.ScalarAsync(ours, "SELECT 1"));
        Assert.That(error.SqlState, Is.EqualTo(PostgresErrorCodes.InvalidCatalogName));
        Assert.ThrowsAsync<ObjectDisposedException>(() => borrowed.CreateDatabaseAsync());
    }
}
