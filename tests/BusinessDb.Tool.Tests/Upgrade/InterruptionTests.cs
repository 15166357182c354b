using System.Diagnostics;

namespace BusinessDb.Tool.Tests.Upgrade;

[Parallelizable(ParallelScope.Children)]
public sealed class InterruptionTests
{
    [TestCase("SELECT 1;\n\nUPDATE person\nSET nmae = 'x';", "(4): error: column \"nmae\" of relation \"person\"")]
    [TestCase("-- Again.\nINSERT INTO person VALUES (1, 'x');", "(2): error: duplicate key value")]
    [TestCase("SELECT 1;\nBEGIN;\nDELETE FROM person;", "(2): error: This transaction is never committed.")]
    [TestCase("ALTER TABLE person DROP city", "Detail: view v_people depends on column city")]
    [TestCase("ALTER TABLE person ADD extra int", "unexpected: public.person column extra integer")]
    public async Task A_failed_last_step_leaves_nothing_and_the_same_command_then_works(string script, string report)
    {
        using var clinic = await Clinic.CreateAsync();
        var file = clinic.Folder.Write("v3/wrong.sql", script);

        var run = await clinic.UpgradeAsync("--retire");

        await clinic.AssertRefusedAsync(run, 1, report.StartsWith('(') ? file + report : report);
        File.Delete(file);
        await clinic.AssertUpgradedAsync(await clinic.UpgradeAsync("--retire"));
    }

    [Test]
    public async Task A_step_that_loses_a_trigger_along_with_its_view_does_not_match()
    {
        using var clinic = await Clinic.CreateAsync();
        await Sql.ExecuteAsync(clinic.At(1), """
            CREATE VIEW v AS TABLE person;
            CREATE FUNCTION pass() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN new; END';
            CREATE TRIGGER write INSTEAD OF UPDATE ON v FOR EACH ROW EXECUTE FUNCTION pass();
            """);
        Directory.Delete(clinic.Folder.PathOf("v1"), recursive: true);
        Directory.Delete(clinic.Folder.PathOf("v2"), recursive: true);
        clinic.Folder.Write("v2/1.sql", "DROP VIEW v; CREATE VIEW v AS TABLE person");
        var listing = clinic.Folder.PathOf("v2/fingerprint.txt");
        await ToolRun.OfAsync("fingerprint", "--connection", clinic.At(1), "--output", listing);

        await clinic.AssertRefusedAsync(await clinic.UpgradeAsync(), 1, "missing:    public.v trigger write instead of update");
    }

    [Test]
    public async Task After_a_kill_in_mid_step_no_final_name_is_taken_and_the_same_command_works()
    {
        using var clinic = await Clinic.CreateAsync();
        var pause = clinic.AddPause();
        using var process = ToolRun.Start(clinic.Arguments(clinic.At(1)));
        await clinic.ReachPauseAsync(ToolRun.OfAsync(process));

        process.Kill();
        await process.WaitForExitAsync();

        Assert.That(await clinic.DatabasesAsync(), Is.EqualTo("v1 unfinished unfinished"));
        File.Delete(pause);
        await clinic.AssertUpgradedAsync(await clinic.UpgradeAsync());
    }

    // Ctrl-C takes the same path, but a test runner that was started in the background passes on an ignored SIGINT.
    [Test]
    [Platform(Exclude = "Win")]
    public async Task A_signal_cancels_the_script_and_drops_the_clones()
    {
        using var clinic = await Clinic.CreateAsync();
        clinic.AddPause();
        using var process = ToolRun.Start(clinic.Arguments(clinic.At(1)));
        var upgrade = ToolRun.OfAsync(process);
        await clinic.ReachPauseAsync(upgrade);

        using var kill = Process.Start("/bin/sh", ["-c", $"kill -TERM {process.Id}"]);

        await clinic.AssertRefusedAsync(await upgrade, 2, "businessdb: Cancelled.");
    }

    [TestCase("UPDATE person SET name = 'Grace'")]
    [TestCase("TRUNCATE person")]
    public async Task An_edit_to_the_original_during_the_upgrade_is_not_lost(string edit)
    {
        using var clinic = await Clinic.CreateAsync();
        clinic.AddPause();
        var upgrade = clinic.UpgradeAsync("--retire");
        await clinic.ReachPauseAsync(upgrade);

        await Sql.ExecuteAsync(clinic.At(1), edit);
        await clinic.ResumeAsync();

        await clinic.AssertRefusedAsync(await upgrade, 1, $"Someone wrote to {clinic.Name}_v1 during the upgrade");
        Assert.That(await Sql.ScalarAsync(clinic.At(1), "SELECT count(*) FROM person WHERE name = 'Ada'"), Is.Zero);
    }

    [Test]
    public async Task A_reader_a_vacuum_and_a_second_upgrade_do_not_disturb_the_first()
    {
        using var clinic = await Clinic.CreateAsync();
        clinic.AddPause();
        var first = clinic.UpgradeAsync();
        await clinic.ReachPauseAsync(first);

        await Sql.ExecuteAsync(clinic.At(1), "TABLE person");
        await Sql.ExecuteAsync(clinic.At(1), "VACUUM ANALYZE");
        var second = await clinic.UpgradeAsync();
        await clinic.ResumeAsync();

        Assert.That(second.ExitCode, Is.EqualTo(2));
        Assert.That(second.Error, Does.Contain($"Another upgrade of {clinic.Name} is running"));
        await clinic.AssertUpgradedAsync(await first);
    }
}
