using Npgsql;

namespace BusinessDb.Tool.Tests.Upgrade;

[Parallelizable(ParallelScope.Children)]
public sealed class StepTests
{
    [Test]
    public async Task Each_step_changes_only_its_clone()
    {
        using var clinic = await Clinic.CreateAsync();
        const string Person = "SELECT person::text FROM person";
        const string Journal = "SELECT 1 FROM pg_namespace WHERE nspname = 'businessdb_upgrade'";

        var run = await clinic.UpgradeAsync();

        await clinic.AssertUpgradedAsync(run);
        Assert.That(await Sql.ScalarAsync(clinic.At(1), Person), Is.EqualTo("(1,Ada)"));
        Assert.That(await Sql.ScalarAsync(clinic.At(1), Journal), Is.Null);
        Assert.That(await Sql.ScalarAsync(clinic.At(2), Person), Is.EqualTo("(1,Ada,Leipzig)"));
        Assert.That(await Sql.ScalarAsync(clinic.At(2), "SELECT to_regclass('v_people') IS NULL"), Is.True);
        Assert.That(run.Output, Does.Contain("Reminder:").And.Contain($"\"{clinic.Name}_v1\" ALLOW_CONNECTIONS false"));
    }

    [Test]
    public async Task A_name_without_a_suffix_is_version_0_and_a_later_run_goes_on()
    {
        using var clinic = await Clinic.CreateAsync();
        await Sql.ExecuteAsync(clinic.Empty, $"DROP DATABASE {clinic.Name}_v1");

        var first = await ToolRun.OfAsync(clinic.Arguments(clinic.Empty, "--to", "2"));
        Assert.That(first.Lines[^1], Is.EqualTo($"{clinic.Name}_v2"));
        Assert.That(await clinic.DatabasesAsync(), Is.EqualTo("v1 v2"));

        await clinic.AssertUpgradedAsync(await ToolRun.OfAsync(clinic.Arguments(clinic.At(2))));
        await clinic.AssertUpgradedAsync(await ToolRun.OfAsync(clinic.Arguments(clinic.At(3))));
    }

    [Test]
    public async Task A_database_that_has_the_baseline_already_is_renamed_and_skips_it()
    {
        using var clinic = await Clinic.CreateAsync();
        var server = Sql.WithDatabase(clinic.Empty, "postgres");
        await Sql.ExecuteAsync(server, $"DROP DATABASE {clinic.Name}_v1");
        await Sql.ExecuteAsync(clinic.Empty, await File.ReadAllTextAsync(clinic.Folder.PathOf("v1/1_person.sql")));
        await Sql.ExecuteAsync(server, $"ALTER DATABASE {clinic.Name} RENAME TO {clinic.Name}_v1");

        var run = await clinic.UpgradeAsync();

        Assert.That((run.ExitCode, run.Error, run.Lines[^1]), Is.EqualTo((0, "", $"{clinic.Name}_v3")));
        Assert.That(run.Output, Does.Not.Contain("ran v1/").And.Contain("whose format 1 leaves out triggers"));
    }

    [Test]
    public async Task Format_1_of_the_journal_never_changes_and_a_newer_one_is_refused()
    {
        using var clinic = await Clinic.CreateAsync();
        await clinic.UpgradeAsync("--to", "2");

        Assert.That(
            await Sql.ScalarAsync(clinic.At(2), """
                SELECT string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum)
                FROM pg_attribute WHERE attrelid = 'businessdb_upgrade.journal'::regclass AND attnum > 0
                """),
            Is.EqualTo("scriptname text, applied timestamp with time zone, applied_by text, format integer"));
        Assert.That(
            await Sql.ScalarAsync(clinic.At(2), """
                SELECT string_agg((scriptname, applied_by, format)::text, ' ' ORDER BY applied)
                FROM businessdb_upgrade.journal
                """),
            Is.EqualTo("(v2/2_city.sql,postgres,1) (v2/10_fill.sql,postgres,1)"));

        await Sql.ExecuteAsync(clinic.At(2), "UPDATE businessdb_upgrade.journal SET format = 2");
        var run = await ToolRun.OfAsync(clinic.Arguments(clinic.At(2)));
        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(run.Error, Does.Contain("has format 2, and this businessdb reads 1"));
    }

    [Test]
    public async Task Settings_grants_and_the_owner_come_along()
    {
        using var clinic = await Clinic.CreateAsync();
        var (v1, owner, nurse) = ($"{clinic.Name}_v1", $"\"Owner {clinic.Name}\"", $"nurse_{clinic.Name}");
        await Sql.ExecuteAsync(clinic.Empty, $"""
            CREATE ROLE {owner}; CREATE ROLE {nurse};
            ALTER DATABASE {v1} OWNER TO {owner};
            ALTER DATABASE {v1} CONNECTION LIMIT 7;
            COMMENT ON DATABASE {v1} IS 'It''s ours; \ all';
            REVOKE CONNECT ON DATABASE {v1} FROM PUBLIC;
            GRANT CONNECT ON DATABASE {v1} TO {nurse} WITH GRANT OPTION;
            ALTER DATABASE {v1} SET search_path = "$user", "a, b", public;
            ALTER DATABASE {v1} SET default_transaction_read_only = on;
            ALTER DATABASE {v1} SET DateStyle = 'German, DMY';
            ALTER DATABASE {v1} SET clinic.motto = 'a=b; ''c''';
            ALTER ROLE {nurse} IN DATABASE {v1} SET search_path = '';
            """);

        await clinic.AssertUpgradedAsync(await clinic.UpgradeAsync());

        Assert.That(await PropertiesAsync(3), Is.EqualTo(await PropertiesAsync(1)).And.Contain("clinic.motto"));
        Assert.That(
            await Sql.ScalarAsync(clinic.At(3), "SELECT tableowner FROM pg_tables WHERE tablename = 'journal'"),
            Is.EqualTo(owner.Trim('"')));

        Task<object?> PropertiesAsync(int version) => Sql.ScalarAsync(clinic.Empty, $"""
            SELECT (datdba, datconnlimit, shobj_description(oid, 'pg_database'),
                ARRAY(SELECT unnest(datacl)::text ORDER BY 1),
                ARRAY(SELECT setrole || unnest(setconfig) FROM pg_db_role_setting WHERE setdatabase = oid ORDER BY 1)
            )::text FROM pg_database WHERE datname = '{clinic.Name}_v{version}'
            """);
    }

    [Test]
    public async Task An_owner_who_is_no_superuser_can_upgrade_a_database_with_an_odd_name()
    {
        using var clinic = await Clinic.CreateAsync();
        var name = $"Ärzte \"{clinic.Name[^8..]}\"; x";
        await Sql.ExecuteAsync(clinic.Empty, $"CREATE ROLE {clinic.Name} LOGIN CREATEDB PASSWORD 'pw'");
        await Sql.ExecuteAsync(clinic.Empty, $"CREATE DATABASE \"{name.Replace("\"", "\"\"")}\" OWNER {clinic.Name}");
        var login = new NpgsqlConnectionStringBuilder(clinic.Empty)
        {
            Database = name,
            Username = clinic.Name,
            Password = "pw",
        };

        var run = await ToolRun.OfAsync(clinic.Arguments(login.ConnectionString, "--retire"));

        Assert.That((run.ExitCode, run.Error, run.Lines[^1]), Is.EqualTo((0, "", $"{name}_v3")));
        var upgraded = Sql.WithDatabase(login.ConnectionString, $"{name}_v3");
        Assert.That(await Sql.ScalarAsync(upgraded, "TABLE v_people"), Is.EqualTo("Ada, Leipzig"));
    }

    [Test]
    public async Task Retired_databases_refuse_connections()
    {
        using var clinic = await Clinic.CreateAsync();

        var run = await clinic.UpgradeAsync("--retire");

        await clinic.AssertUpgradedAsync(run);
        Assert.That(run.Output, Does.Not.Contain("Reminder"));
        foreach (var old in new[] { 1, 2 })
        {
            var refusal = Assert.ThrowsAsync<PostgresException>(() => Sql.OpenAsync(clinic.At(old)));
            Assert.That(refusal.MessageText, Does.Contain("not currently accepting connections"));
        }
    }

    [Test]
    public async Task The_backup_restores_the_original()
    {
        await ClientPrograms.RequireAsync();
        using var clinic = await Clinic.CreateAsync();

        await clinic.AssertUpgradedAsync(await clinic.UpgradeAsync("--backup", clinic.Folder.PathOf("backups/new")));

        var file = Directory.GetFiles(clinic.Folder.PathOf("backups/new")).Single();
        Assert.That(Path.GetFileName(file), Does.StartWith($"{clinic.Name}_v1-").And.EndWith(".dump"));
        await ClientPrograms.RestoreAsync(file, clinic.Empty);
        Assert.That(await Sql.ScalarAsync(clinic.Empty, "SELECT person::text FROM person"), Is.EqualTo("(1,Ada)"));
    }

    [Test]
    public async Task A_dry_run_prints_the_plan_and_changes_nothing()
    {
        using var clinic = await Clinic.CreateAsync();
        File.Delete(clinic.Folder.PathOf("v3/fingerprint.txt"));
        var (name, backups) = (clinic.Name, clinic.Folder.PathOf("backups"));

        var run = await clinic.UpgradeAsync("--dry-run", "--retire", "--backup", backups);

        Assert.That(run, Is.EqualTo(new ToolRun(0, $"""
            Would back up {name}_v1 to {backups}.
            Would clone {name}_v1 to {name}_v2:
              run v2/2_city.sql
              run v2/10_fill.sql
              check {clinic.Folder.PathOf("v2/fingerprint.txt")}
            Would clone {name}_v2 to {name}_v3:
              run v3/view.sql
              no fingerprint to check
            Would retire {name}_v1, {name}_v2.
            This was a dry run. Nothing was changed.

            """, "")));
        Assert.That(await clinic.DatabasesAsync(), Is.EqualTo("v1"));
        Assert.That(backups, Does.Not.Exist);
    }
}
