namespace BusinessDb.Tool.Tests.Upgrade;

[Parallelizable(ParallelScope.Children)]
public sealed class FixupTests
{
    [Test]
    public async Task Fixes_run_in_place_in_order_and_once_while_others_are_connected()
    {
        using var clinic = await Clinic.CreateAsync();
        clinic.Folder.Write("v1/fixups/10_b.sql", "BEGIN;\nUPDATE person SET name = name || 'b';\nCOMMIT;");
        clinic.Folder.Write("v1/fixups/2_a.sql", "UPDATE person SET name = name || 'a'; SET ROLE pg_monitor");
        clinic.Folder.Write("v2/fixups/other.sql", "DELETE FROM person");
        await using var desk = await Sql.OpenAsync(clinic.At(1));

        var plan = await clinic.UpgradeAsync("--fixups", "--dry-run");
        Assert.That(plan.Output, Does.Contain("  run v1/fixups/2_a.sql\n  run v1/fixups/10_b.sql\n"));
        Assert.That(await NameAsync(clinic), Is.EqualTo("Ada"));

        await clinic.UpgradeAsync("--fixups");
        File.Move(clinic.Folder.PathOf("v1/fixups/2_a.sql"), clinic.Folder.PathOf("v1/fixups/02_A.SQL"));
        clinic.Folder.Write("v1/fixups/11_c.sql", "UPDATE person SET name = name || 'c'");
        var run = await clinic.UpgradeAsync("--fixups");

        Assert.That((run.ExitCode, run.Error, run.Lines[^1]), Is.EqualTo((0, "", $"{clinic.Name}_v1")));
        Assert.That(await NameAsync(clinic), Is.EqualTo("Adaabc"));
        Assert.That(await clinic.DatabasesAsync(), Is.EqualTo("v1"));
    }

    [TestCase("SELECT 1 / 0", 1, "2.sql(2): error: division by zero")]
    [TestCase(
        "CREATE TEMP TABLE t (n int UNIQUE INITIALLY DEFERRED); INSERT INTO t VALUES (1), (1)",
        1,
        "2.sql(2): error: duplicate key")]
    [TestCase("VACUUM person", 2, "2.sql(1): This needs a transaction, and the statement in line 2 cannot run in one.")]
    [TestCase("COMMIT; SELECT 1 / 0", 2, "2.sql(2): A fix runs in one transaction, which COMMIT would break.")]
    public async Task A_failed_fix_leaves_no_trace_and_runs_when_mended(string rest, int exitCode, string report)
    {
        using var clinic = await Clinic.CreateAsync();
        clinic.Folder.Write("v1/fixups/1.sql", "UPDATE person SET name = name || '1'");
        clinic.Folder.Write("v1/fixups/2.sql", $"UPDATE person SET name = 'half done';\n{rest}");

        await clinic.AssertRefusedAsync(await clinic.UpgradeAsync("--fixups"), exitCode, report);

        clinic.Folder.Write("v1/fixups/2.sql", "UPDATE person SET name = name || '2'");
        await clinic.UpgradeAsync("--fixups");
        Assert.That(await NameAsync(clinic), Is.EqualTo("Ada12"));
    }

    [Test]
    public async Task An_index_is_built_concurrently_and_an_invalid_one_never_counts_as_done()
    {
        using var clinic = await Clinic.CreateAsync();
        File.Delete(clinic.Folder.PathOf("v1/fingerprint.txt"));
        clinic.Folder.Write("v1/fixups/1.sql", "INSERT INTO person VALUES (2, 'Ada')");
        clinic.Folder.Write("v1/fixups/2.sql", """
            SET lock_timeout = '1min';
            CREATE UNIQUE INDEX CONCURRENTLY IF NOT EXISTS one_name ON person (name);
            """);
        const string Remedy = "DROP INDEX CONCURRENTLY public.one_name;";

        var failed = await clinic.UpgradeAsync("--fixups");
        await Sql.ExecuteAsync(clinic.At(1), "DELETE FROM person WHERE pk = 2");
        var skipped = await clinic.UpgradeAsync("--fixups");
        await Sql.ExecuteAsync(clinic.At(1), Remedy);
        var built = await clinic.UpgradeAsync("--fixups");

        Assert.That((failed.ExitCode, skipped.ExitCode, built.ExitCode), Is.EqualTo((1, 1, 0)));
        Assert.That(failed.Error, Does.Contain("2.sql(2): error: could not create unique index").And.Contain(Remedy));
        Assert.That(skipped.Error, Does.Contain("An index that it names is invalid.").And.Contain(Remedy));
        Assert.That(
            await Sql.ScalarAsync(clinic.At(1), "SELECT indisvalid FROM pg_index WHERE indexrelid = 'one_name'::regclass"),
            Is.True);
        Assert.That((await clinic.UpgradeAsync("--fixups")).Output, Does.Contain("has had every fix."));
    }

    [Test]
    public async Task A_fix_that_departs_from_the_fingerprint_is_reported()
    {
        using var clinic = await Clinic.CreateAsync();
        clinic.Folder.Write("v1/fixups/1.sql", "ALTER TABLE person ADD extra int");

        await clinic.AssertRefusedAsync(await clinic.UpgradeAsync("--fixups"), 1, "the next upgrade will stop at this");
    }

    [Test]
    public async Task An_upgrade_runs_no_fix_and_names_those_that_wait()
    {
        using var clinic = await Clinic.CreateAsync();
        clinic.Folder.Write("v3/fixups/1.sql", "DELETE FROM person");

        var run = await clinic.UpgradeAsync();

        await clinic.AssertUpgradedAsync(run);
        Assert.That(run.Output, Does.Contain($"{clinic.Name}_v3 has not had v3/fixups/1.sql."));
    }

    private static Task<object?> NameAsync(Clinic clinic) => Sql.ScalarAsync(clinic.At(1), "SELECT name FROM person");
}
