using BusinessDb.Tool.Upgrade;
using Npgsql;

namespace BusinessDb.Tool.Tests.Upgrade;

[Parallelizable(ParallelScope.Children)]
public sealed class RefusalTests
{
    [Test]
    public async Task A_source_that_was_changed_by_hand_is_not_upgraded()
    {
        using var clinic = await Clinic.CreateAsync();
        await Sql.ExecuteAsync(clinic.At(1), "ALTER TABLE person ADD hack int");

        await clinic.AssertRefusedAsync(await clinic.UpgradeAsync(), 1, "unexpected: public.person column hack");
    }

    [Test]
    public async Task Whoever_is_connected_is_named_and_stays_connected()
    {
        using var clinic = await Clinic.CreateAsync();
        await using var desk = await Sql.OpenAsync(clinic.At(1) + ";Application Name=front desk");

        var run = await clinic.UpgradeAsync();

        await clinic.AssertRefusedAsync(run, 1, $"postgres (front desk, from 127.0.0.1, process {desk.ProcessID})");
        await using var query = new NpgsqlCommand("SELECT name FROM person", desk);
        Assert.That(await query.ExecuteScalarAsync(), Is.EqualTo("Ada"));
    }

    [Test]
    public async Task A_target_that_exists_is_left_alone()
    {
        using var clinic = await Clinic.CreateAsync();
        await Sql.ExecuteAsync(clinic.Empty, $"CREATE DATABASE {clinic.Name}_v3");

        var run = await clinic.UpgradeAsync();

        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(run.Error, Does.StartWith($"{clinic.Name}_v3 exists already."));
        Assert.That(await clinic.DatabasesAsync(), Is.EqualTo("v1 v3"));
    }

    [Test]
    public async Task A_database_restored_under_an_older_name_is_not_upgraded()
    {
        using var clinic = await Clinic.CreateAsync();
        await clinic.UpgradeAsync("--to", "2");
        await Sql.ExecuteAsync(clinic.Empty, $"DROP DATABASE {clinic.Name}_v1");
        await Sql.ExecuteAsync(clinic.Empty, $"ALTER DATABASE {clinic.Name}_v2 RENAME TO {clinic.Name}_v1");

        await clinic.AssertRefusedAsync(await clinic.UpgradeAsync(), 1, $"Rename it to {clinic.Name}_v2.");
    }

    [Test]
    public async Task A_failed_backup_stops_the_upgrade_and_leaves_no_file()
    {
        await ClientPrograms.RequireAsync();
        using var clinic = await Clinic.CreateAsync();
        var (stranger, backups) = ($"{clinic.At(1)};Options=-c role=pg_monitor", clinic.Folder.PathOf("backups"));

        var run = await ToolRun.OfAsync(clinic.Arguments(stranger, "--backup", backups));

        await clinic.AssertRefusedAsync(run, 2, "The backup failed, so nothing was changed. pg_dump");
        Assert.That(Directory.GetFiles(backups), Is.Empty);
    }

    [TestCase("v5/a.sql", "", "has no folder v4. Steps are consecutive")]
    [TestCase("v4/a.txt", "", "v4 holds no .sql file.")]
    [TestCase("v4_allergies/a.sql", "", "v4_allergies is no version's folder.")]
    [TestCase("v03/a.sql", "", "has two folders for version 3.")]
    [TestCase("v2/02_city.sql", "", "differ only in case or leading zeros.")]
    [TestCase("notes.txt", "--to 4", "has no folder v4.")]
    [TestCase("notes.txt", "--to 0", "an upgrade cannot go back to 0.")]
    [TestCase("notes.txt", "--to last", "--to needs a version")]
    [TestCase("notes.txt", "--backup --dry-rnu", "--backup needs a folder.")]
    [TestCase("notes.txt", "--fixups --retire", "--fixups does not upgrade")]
    public async Task A_plan_that_cannot_work_is_refused_before_it_starts(string file, string options, string reason)
    {
        using var clinic = await Clinic.CreateAsync();
        clinic.Folder.Write(file, "");

        var run = await clinic.UpgradeAsync(options.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        await clinic.AssertRefusedAsync(run, 2, reason);
    }

    [TestCase("ALTER DATABASE NAME_v1 SET work_mem = '1MB'")]
    [TestCase("grant connect on database \"NAME_v2\" to public")]
    public async Task A_script_that_names_a_version_of_the_database_is_refused(string statement)
    {
        using var clinic = await Clinic.CreateAsync();
        var file = clinic.Folder.Write("v2/name.sql", statement.Replace("NAME", clinic.Name));

        await clinic.AssertRefusedAsync(await clinic.UpgradeAsync(), 2, $"{file}(1): This names a database");

        clinic.Folder.Write("v2/name.sql", """
            DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET work_mem = 1024', current_database()); END $$
            """);
        await clinic.AssertUpgradedAsync(await clinic.UpgradeAsync());
        Assert.That(await Sql.ScalarAsync(clinic.At(3), "SHOW work_mem"), Is.EqualTo("1MB"));
        Assert.That(await Sql.ScalarAsync(clinic.At(1), "SHOW work_mem"), Is.EqualTo("4MB"));
    }

    [Test]
    public void A_name_that_PostgreSQL_would_cut_short_is_refused()
    {
        var name = VersionedName.Parse(new string('ä', 30) + "_v8");

        Assert.That(name.FinalName(9), Does.EndWith("ä_v9"));
        Assert.That(() => name.FinalName(10), Throws.TypeOf<ToolException>());
    }
}
