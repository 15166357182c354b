namespace BusinessDb.Tool.Tests.Upgrade;

public sealed class GnumedUpgradeTests
{
    [Test]
    public async Task GNUmed_takes_a_step_and_keeps_its_data_and_settings()
    {
        await using var gnumed = await GnumedClone.CreateAsync();
        using var folder = new ScratchFolder();
        var name = Sql.NameOf(gnumed.ConnectionString);

        // Without the option that lifts it, the database is read-only, as it is in a practice.
        var original = gnumed.ConnectionString + ";Options=";
        await Sql.ExecuteAsync(
            gnumed.ConnectionString, $"ALTER DATABASE {name} SET default_transaction_read_only = on");
        var before = folder.Write("v0/fingerprint.txt", "");
        await ToolRun.OfAsync("fingerprint", "--connection", original, "--output", before);
        folder.Write("v1/1_recall.sql", """
            CREATE TABLE clin.recall (fk_identity integer PRIMARY KEY REFERENCES dem.identity);
            INSERT INTO clin.recall SELECT pk FROM dem.identity;
            """);
        folder.Write("v1/fingerprint.txt", await File.ReadAllTextAsync(before) + """
            clin.recall (table)
            clin.recall column fk_identity integer not null
            clin.recall foreign key (fk_identity) references dem.identity (pk)
            clin.recall primary key (fk_identity)
            """);

        var run = await ToolRun.OfAsync("upgrade", "--connection", original, "--scripts", folder.Root);

        Assert.That((run.ExitCode, run.Error, run.Lines[^1]), Is.EqualTo((0, "", $"{name}_v1")));
        var upgraded = Sql.WithDatabase(original, $"{name}_v1");
        Assert.That(await Sql.ScalarAsync(upgraded, "SHOW default_transaction_read_only"), Is.EqualTo("on"));
        Assert.That(
            await Sql.ScalarAsync(upgraded, "SELECT count(*) FROM clin.recall"),
            Is.Positive.And.EqualTo(await Sql.ScalarAsync(original, "SELECT count(*) FROM dem.identity")));
        var unchanged = await ToolRun.OfAsync("fingerprint", "--connection", original, "--expect", before);
        Assert.That(unchanged.ExitCode, Is.Zero);
    }
}
