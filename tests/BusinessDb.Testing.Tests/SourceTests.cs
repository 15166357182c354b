using BusinessDb.Testing.Programs;
using BusinessDb.Testing.Servers;
using Npgsql;

namespace BusinessDb.Testing.Tests;

public sealed class SourceTests
{
    private static readonly ServerSources Nothing =
        new(null, () => null, (_, _) => Task.FromResult<IPostgresServer?>(null));

    private DirectoryInfo _folder = null!;

    [SetUp]
    public void CreateFolder() => _folder = Directory.CreateTempSubdirectory("businessdb-test-");

    [TearDown]
    public void DeleteFolder() => _folder.Delete(recursive: true);

    [Test]
    public void With_nothing_found_the_message_says_what_to_install()
    {
        var error = Assert.ThrowsAsync<InvalidOperationException>(() => Nothing.StartAsync(new(), default));

        Assert.That(
            error.Message,
            Does.Contain("apt install postgresql").And.Contain("Docker").And.Contain("BUSINESSDB_POSTGRES_BIN"));
    }

    [Test]
    public async Task A_named_server_comes_before_programs_and_programs_before_a_container()
    {
        var sources = new ServerSources("", PostgresPrograms.Find, (_, _) => throw new AssertionException("Too far."));
        await using var local = await sources.StartAsync(new(), default);
        await using var named =
            await (sources with { NamedServer = local.ConnectionString }).StartAsync(new(), default);

        Assert.That(local, Is.TypeOf<LocalCluster>());
        Assert.That(named.ConnectionString, Is.EqualTo(local.ConnectionString));

        var wrong = new NpgsqlConnectionStringBuilder(local.ConnectionString) { Password = "hunter2" };
        var error = Assert.ThrowsAsync<InvalidOperationException>(
            () => (sources with { NamedServer = wrong.ConnectionString }).StartAsync(new(), default));
        Assert.That(error.Message, Does.StartWith("Could not connect to the server named by BUSINESSDB_POSTGRES"));
    }

    [TestCase("postgres://me:hunter2@/db")]
    [TestCase("Password=a;hunter2=b")]
    [TestCase("Port=hunter2")]
    public void A_named_server_that_cannot_be_read_is_not_quoted(string text)
    {
        var error = Assert.ThrowsAsync<InvalidOperationException>(
            () => (Nothing with { NamedServer = text }).StartAsync(new(), default));

        Assert.That($"{error}", Does.Contain("is no Npgsql connection string").And.Not.Contain("hunter2"));
    }

    [Test]
    public void The_newest_install_that_has_a_server_is_chosen()
    {
        Install("pgsql-9.6", "initdb", "pg_ctl", "postgres");
        var complete = Install("pgsql-17", "initdb", "pg_ctl", "postgres");
        Install("pgsql-18", "initdb", "psql");

        var found = PostgresPrograms.Find(null, PostgresPrograms.NewestFirst(_folder.FullName, "pgsql-*"));

        Assert.That(found, Is.EqualTo(complete));
    }

    [Test]
    public void A_named_folder_without_a_server_is_an_error_even_if_another_has_one()
    {
        var other = Install("other", "initdb", "pg_ctl", "postgres");

        Assert.That(
            () => PostgresPrograms.Find(_folder.FullName, [other.Folder]),
            Throws.InvalidOperationException.With.Message.StartsWith($"BUSINESSDB_POSTGRES_BIN is '{_folder}'"));
    }

    private PostgresPrograms Install(string name, params string[] files)
    {
        var programs = new PostgresPrograms(_folder.CreateSubdirectory(Path.Combine(name, "bin")).FullName);
        Array.ForEach(files, file => File.WriteAllText(programs.PathOf(file), ""));
        return programs;
    }
}
