using System.Text;
using BusinessDb.Tool.Upgrade.Steps;

namespace BusinessDb.Tool.Tests.Upgrade;

[Parallelizable(ParallelScope.Children)]
public sealed class ScriptFormTests
{
    private const string Insert = "-- A note.\nINSERT INTO saved VALUES ('Größe\n😀');\n";

    [Test]
    public async Task Scripts_run_the_same_however_they_were_saved()
    {
        using var clinic = await Clinic.CreateAsync();
        byte[][] forms =
        [
            .. from name in new[] { "utf-8", "utf-16", "utf-16BE" }
               from mark in new[] { "", "\uFEFF" }
               select Encoding.GetEncoding(name).GetBytes(mark + Insert.Replace("\n", "\r\n")),
            Encoding.UTF32.GetBytes('\uFEFF' + Insert),
            Encoding.UTF8.GetBytes(Insert.Replace('\n', '\r') + '\x1A'),
            Encoding.UTF8.GetBytes($"\\set ON_ERROR_STOP on\nSET client_encoding = 'LATIN1';\n\uFEFF{Insert}"),
        ];
        clinic.Folder.Write("V4/0.sql", "CREATE TABLE saved (note text)");
        foreach (var (index, bytes) in forms.Index())
        {
            clinic.Folder.Write($"V4/{index + 5}_form.SQL", bytes);
        }

        var run = await clinic.UpgradeAsync();

        Assert.That(run.Error, Is.Empty);
        Assert.That(
            await Sql.ScalarAsync(clinic.At(4), "SELECT array_agg(note) FROM saved"),
            Is.EqualTo(Enumerable.Repeat("Größe\n😀", forms.Length)));
    }

    [Test]
    public async Task Function_bodies_reach_the_server_untouched_and_one_script_sets_nothing_for_the_next()
    {
        using var clinic = await Clinic.CreateAsync();
        clinic.Folder.Write("v4/1.sql", """
            CREATE FUNCTION a() RETURNS text LANGUAGE plpgsql AS $body$
            BEGIN RETURN $schema$.x;$schema$ || '$name$ @x'; END $body$;
            CREATE FUNCTION b(n int) RETURNS text BEGIN ATOMIC
                SELECT 1;
                SELECT CASE WHEN $1 > 0 THEN a() END;
            END;
            CREATE INDEX CONCURRENTLY ON person (name);
            DO $$ BEGIN RAISE WARNING 'Mind {0}'; END $$;
            SET search_path = '';
            """);
        clinic.Folder.Write("v4/2.sql", "CREATE TABLE result AS SELECT b(1)");

        var run = await clinic.UpgradeAsync();

        Assert.That(run.Error, Is.Empty);
        Assert.That(run.Output, Does.Contain("v4/1.sql: WARNING: Mind {0}"));
        Assert.That(await Sql.ScalarAsync(clinic.At(4), "TABLE result"), Is.EqualTo(".x;$name$ @x"));
    }

    [TestCase("latin1", "SELECT 1;\nSELECT 'Größe';", " is in an unknown encoding: line 2 is not UTF-8 text.")]
    [TestCase("utf-8", "\n", " is empty.")]
    [TestCase("utf-32", "SELECT 1;", " is in an unknown encoding: line 1")]
    [TestCase("utf-8", "SELECT 1;\n\\connect other\n", @"(2): \connect is a command of psql, not SQL.")]
    [TestCase("utf-8", "SELECT 1;\n/* forgotten\nSELECT 2;", "(2): This comment never ends.")]
    public async Task A_script_that_cannot_be_read_is_refused_by_name(string encoding, string script, string reason)
    {
        using var clinic = await Clinic.CreateAsync();
        var file = clinic.Folder.Write("v3/odd.sql", Encoding.GetEncoding(encoding).GetBytes(script));

        var run = await clinic.UpgradeAsync();

        await clinic.AssertRefusedAsync(run, 2, file + reason);
        Assert.That(run.Output, Is.Empty);
    }

    [TestCase("U1__undo.sql", "", " is named as a script that undoes a migration")]
    [TestCase("1_city.down.sql", "", " is named as a script that undoes a migration")]
    [TestCase("R__view.sql", "", " is named as a repeatable script of Flyway's")]
    [TestCase("1_city.sql", "-- migrate:down", "(2): What follows undoes the migration")]
    [TestCase("1_city.sql", "-- +goose Down", "(2): What follows undoes the migration")]
    public void A_script_that_another_tool_would_not_simply_run_is_refused(string name, string marker, string reason)
    {
        using var folder = new ScratchFolder();
        var file = folder.Write(name, $"SELECT 1;\n{marker}\nDROP TABLE person;");

        Assert.That(() => ScriptFile.Load(name, file), Throws.TypeOf<ToolException>().With.Message.StartsWith(file + reason));
    }

    [Test]
    public void Scripts_named_for_Flyway_run_in_its_order()
    {
        string[] names = ["v1/V1__a.sql", "v1/V1.1__b.sql", "v1/V1.10__c.sql", "v1/V2__d.sql", "v1/V2_1__e.sql"];

        Assert.That(names.Reverse().Order(NameOrder.Instance), Is.EqualTo(names));
    }

    [Test]
    public async Task What_only_looks_like_a_script_is_not_run_and_gets_a_warning()
    {
        using var clinic = await Clinic.CreateAsync();
        string[] files = ["loose.sql", "v0/base.sql", "v2/a.sql.txt", "v2/c.pgsql", "v2/old/b.sql", "seed/deep/d.sql"];
        Array.ForEach([.. files, "v0/fixups/fix.sql", "README.md"], file => clinic.Folder.Write(file, "wrong"));
        var strays = files.Select(file => clinic.Folder.PathOf(file.Replace("/deep/d.sql", "")));

        var run = await clinic.UpgradeAsync("--to", "2");

        Assert.That(run.ExitCode, Is.Zero);
        Assert.That(run.Error.TrimEnd().Split('\n').Select(line => line.Split(" is not run.")[0]),
            Is.EquivalentTo(strays.Select(stray => $"warning: {stray}")));
    }
}
