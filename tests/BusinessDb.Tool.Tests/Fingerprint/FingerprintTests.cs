using System.Text;
using BusinessDb.Testing;
using BusinessDb.Testing.Programs;
using BusinessDb.Testing.Servers;

namespace BusinessDb.Tool.Tests.Fingerprint;

[Parallelizable(ParallelScope.Children)]
public sealed class FingerprintTests
{
    private const string Person = "CREATE TABLE person (pk int PRIMARY KEY, name varchar(20), boss int);";

    [Test]
    public async Task Format_1_of_the_hash_and_the_listing_never_changes() =>
        await AssertFormat1Async(await SharedServer.CreateDatabaseAsync(EverySchema.Script));

    [Test]
    public async Task PostgreSQL_18_gives_the_same_and_its_unproven_NOT_NULL_does_not_count()
    {
        var programs = Environment.GetEnvironmentVariable("BUSINESSDB_POSTGRES18_BIN");
        if (string.IsNullOrEmpty(programs))
        {
            Assert.Ignore("Install PostgreSQL 18 and set BUSINESSDB_POSTGRES18_BIN to the folder of its initdb.");
        }

        await using var server =
            new ThrowawayPostgres(await LocalCluster.CreateAsync(null, new PostgresPrograms(programs)));
        var database = await server.CreateDatabaseAsync(
            EverySchema.Script + "ALTER TABLE clinic.person ADD NOT NULL moods NOT VALID");

        Assert.That(await Sql.ScalarAsync(database, "SHOW server_version"), Does.StartWith("18"));
        await AssertFormat1Async(database);
    }

    [Test]
    public async Task A_dump_and_restore_gives_the_same()
    {
        using var folder = new ScratchFolder();
        var original = await SharedServer.CreateDatabaseAsync(EverySchema.Script);
        var restored = await SharedServer.CreateDatabaseAsync();

        await ClientPrograms.DumpAsync(original, folder.PathOf("dump"));
        await ClientPrograms.RestoreAsync(folder.PathOf("dump"), restored);

        await AssertFormat1Async(restored);
    }

    [Test]
    public async Task Data_owners_order_settings_and_temporary_tables_do_not_count()
    {
        var plain = await SharedServer.CreateDatabaseAsync(Person + "CREATE TABLE pet (name text UNIQUE)");
        var other = await SharedServer.CreateDatabaseAsync("""
            CREATE TABLE pet (name text);
            CREATE UNIQUE INDEX one_name ON pet (name);
            CREATE TABLE person (boss int, name varchar(20), pk int CONSTRAINT the_key PRIMARY KEY);
            INSERT INTO person VALUES (1, 'Ada', 1);
            ALTER TABLE person OWNER TO pg_monitor;
            """);
        await using var session = await Sql.OpenAsync(other);
        await using var temporary = new Npgsql.NpgsqlCommand("CREATE TEMP TABLE scratch (n int)", session);
        await temporary.ExecuteNonQueryAsync();

        var run = await RunAsync(other + ";Search Path=nowhere;Options=-c role=pg_signal_backend");

        Assert.That(run, Is.EqualTo(await RunAsync(plain)));
        Assert.That(run.ExitCode, Is.Zero);
    }

    [Test]
    public async Task Expect_says_what_differs_and_exits_1()
    {
        using var folder = new ScratchFolder();
        var (database, file) = (await SharedServer.CreateDatabaseAsync(Person), folder.PathOf("fingerprint.txt"));
        var before = await RunAsync(database, "--output", file);
        Assert.That(await RunAsync(database, "--expect", file), Is.EqualTo(before));

        await Sql.ExecuteAsync(database, """
            ALTER TABLE person ALTER name TYPE varchar(30), ALTER boss SET NOT NULL,
                ADD FOREIGN KEY (boss) REFERENCES person
            """);
        var run = await RunAsync(database, "--expect", file);

        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(run.Lines[0], Is.Not.EqualTo(before.Lines[0]));
        Assert.That(run.Lines[1..], Is.EqualTo(new[]
        {
            $"{Sql.NameOf(database)} differs from {file}:",
            "  missing:    public.person column boss integer",
            "  unexpected: public.person column boss integer not null",
            "  missing:    public.person column name character varying(20)",
            "  unexpected: public.person column name character varying(30)",
            "  unexpected: public.person foreign key (boss) references public.person (pk)",
        }));
    }

    [Test]
    public async Task A_listing_reads_the_same_however_it_was_saved()
    {
        using var folder = new ScratchFolder();
        var text = "\uFEFF# Reviewed.\r\n" + EverySchema.Listing.Replace("\n", " \r\n\r\n");
        var file = folder.Write("fingerprint.txt", Encoding.Unicode.GetBytes(text));

        var run = await RunAsync(await SharedServer.CreateDatabaseAsync(EverySchema.Script), "--expect", file);

        Assert.That(run, Is.EqualTo(new ToolRun(0, EverySchema.Hash + "\n", "")));
    }

    [TestCase("", "is no schema listing")]
    [TestCase(EverySchema.Hash, "Write it with 'businessdb fingerprint --output'.")]
    [TestCase("businessdb schema listing, format 3\n", "has format 3, and this businessdb reads 1 to 2. Update the tool.")]
    [TestCase("businessdb schema listing, format 1\na.b (table)\n<<<<<<< HEAD\n", "is damaged at line 3.")]
    public async Task A_file_that_is_no_listing_of_ours_is_refused(string text, string message)
    {
        using var folder = new ScratchFolder();

        var run = await RunAsync(await SharedServer.CreateDatabaseAsync(), "--expect", folder.Write("f.txt", text));

        Assert.That((run.ExitCode, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Contain("f.txt").And.Contain(message));
    }

    private static async Task AssertFormat1Async(string database)
    {
        using var folder = new ScratchFolder();

        var run = await RunAsync(database, "--format", "1", "--output", folder.PathOf("new/listing"));

        Assert.That(run.Error, Is.Empty);
        Assert.That(await File.ReadAllTextAsync(folder.PathOf("new/listing")), Is.EqualTo(EverySchema.Listing));
        Assert.That(run, Is.EqualTo(new ToolRun(0, EverySchema.Hash + "\n", "")));
    }

    private static Task<ToolRun> RunAsync(string database, params string[] options) =>
        ToolRun.OfAsync(["fingerprint", "--connection", database, .. options]);
}
