namespace BusinessDb.Tool.Tests.Upgrade;

/// <summary>A small schema of three versions, and a database of its own that is at the first.</summary>
internal sealed class Clinic : IDisposable
{
    private const string Version1 = """
        CREATE TABLE person (pk int PRIMARY KEY, name text NOT NULL);
        INSERT INTO person VALUES (1, 'Ada');
        """;

    private const string Listing1 = """
        businessdb schema listing, format 1
        public.person (table)
        public.person column name text not null
        public.person column pk integer not null
        public.person primary key (pk)

        """;

    private const string Listing2 = Listing1 + "public.person column city text\n";
    private const string Listing3 = Listing2 + "public.v_people (view)\npublic.v_people column label text\n";

    private Clinic(string empty)
    {
        (Empty, Name) = (empty, Sql.NameOf(empty));
        Folder.Write("v1/1_person.sql", Version1);
        Folder.Write("v1/fingerprint.txt", Listing1);
        Folder.Write("v2/2_city.sql", "ALTER TABLE person ADD city text;");
        Folder.Write("v2/10_fill.sql", "UPDATE person SET city = 'Leipzig';");
        Folder.Write("v2/fingerprint.txt", Listing2);
        Folder.Write("v3/view.sql", "CREATE VIEW v_people AS SELECT name || ', ' || city AS label FROM person;");
        Folder.Write("v3/fingerprint.txt", Listing3);
    }

    public ScratchFolder Folder { get; } = new();

    /// <summary>The name without a version.</summary>
    public string Name { get; }

    /// <summary>The connection string of an empty database of that name, which is version 0.</summary>
    public string Empty { get; }

    public static async Task<Clinic> CreateAsync()
    {
        var clinic = new Clinic(await SharedServer.CreateDatabaseAsync());
        await Sql.ExecuteAsync(clinic.Empty, $"CREATE DATABASE {clinic.Name}_v1");
        await Sql.ExecuteAsync(clinic.At(1), Version1);
        return clinic;
    }

    public string At(int version) => Sql.WithDatabase(Empty, $"{Name}_v{version}");

    public string[] Arguments(string database, params string[] options) =>
        ["upgrade", "--connection", database, "--scripts", Folder.Root, .. options];

    /// <summary>Upgrades from version 1.</summary>
    public Task<ToolRun> UpgradeAsync(params string[] options) => ToolRun.OfAsync(Arguments(At(1), options));

    /// <summary>What stands on the server, such as <c>v1 v2 unfinished</c>.</summary>
    public async Task<string?> DatabasesAsync() => await Sql.ScalarAsync(Empty, $"""
        SELECT string_agg(coalesce(substring(datname FROM '_(v\d+)$'), 'unfinished'), ' ' ORDER BY oid)
        FROM pg_database WHERE starts_with(datname, '{Name[..28]}') AND datname <> '{Name}'
        """) as string;

    /// <summary>Adds a script to the last step that waits for <see cref="ResumeAsync"/>.</summary>
    public string AddPause() => Folder.Write("v3/wait.sql", $"""
        DO $$ BEGIN
            WHILE NOT EXISTS (SELECT FROM pg_roles WHERE rolname = '{Name}') LOOP PERFORM pg_sleep(0.02); END LOOP;
        END $$
        """);

    public async Task ReachPauseAsync(Task<ToolRun> upgrade)
    {
        var paused = $"SELECT 1 FROM pg_stat_activity WHERE query LIKE 'DO %{Name}%'";
        while (await Sql.ScalarAsync(Empty, paused) is null)
        {
            Assert.That(upgrade.IsCompleted ? await upgrade : null, Is.Null, "The upgrade ended before its pause.");
            await Task.Delay(50);
        }
    }

    // Roles belong to the whole server, so the script sees this from inside the clone.
    public Task ResumeAsync() => Sql.ExecuteAsync(Empty, $"CREATE ROLE {Name}");

    /// <summary>Asserts that a run failed for this reason and left nothing behind.</summary>
    public async Task AssertRefusedAsync(ToolRun run, int exitCode, string reason)
    {
        Assert.That(run.Error, Does.Contain(reason));
        Assert.That(run.ExitCode, Is.EqualTo(exitCode));
        Assert.That(await DatabasesAsync(), Is.EqualTo("v1"));
    }

    public async Task AssertUpgradedAsync(ToolRun run)
    {
        Assert.That((run.ExitCode, run.Error), Is.EqualTo((0, "")));
        Assert.That(run.Lines[^1], Is.EqualTo($"{Name}_v3"));
        Assert.That(await DatabasesAsync(), Is.EqualTo("v1 v2 v3"));
        Assert.That(await Sql.ScalarAsync(At(3), "TABLE v_people"), Is.EqualTo("Ada, Leipzig"));
    }

    public void Dispose() => Folder.Dispose();
}
