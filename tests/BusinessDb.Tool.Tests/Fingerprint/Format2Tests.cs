namespace BusinessDb.Tool.Tests.Fingerprint;

[Parallelizable(ParallelScope.Children)]
public sealed class Format2Tests
{
    private static readonly string Listing = Path.Combine(AppContext.BaseDirectory, "Fingerprint", "format-2.txt");

    private static readonly ToolRun Same = new(0, "bdb2:ba37f047c267b3674a7a17a6c17030b429720a0464eb7b5e93b8be7e2b5937f3\n", "");

    [Test]
    public async Task It_never_changes_whatever_the_settings_and_survives_a_restore()
    {
        using var folder = new ScratchFolder();
        var original = await SharedServer.CreateDatabaseAsync(ActingSchema.Script);
        var restored = await SharedServer.CreateDatabaseAsync();
        await ClientPrograms.DumpAsync(original, folder.PathOf("dump"));
        await ClientPrograms.RestoreAsync(folder.PathOf("dump"), restored);
        var odd = original + ";Timezone=Asia/Tokyo;Options=-c IntervalStyle=iso_8601 -c DateStyle=German -c role=pg_monitor";

        Assert.That(await RunAsync(odd, "--output", folder.PathOf("listing")), Is.EqualTo(Same));
        Assert.That(await File.ReadAllTextAsync(folder.PathOf("listing")), Is.EqualTo(await File.ReadAllTextAsync(Listing)));
        Assert.That(await RunAsync(restored, "--expect", Listing), Is.EqualTo(Same));
    }

    [Test]
    public async Task PostgreSQL_18_gives_the_same() => Assert.That(
        await RunAsync(await Postgres18.CreateDatabaseAsync(ActingSchema.Script), "--expect", Listing), Is.EqualTo(Same));

    [Test]
    public async Task Each_loss_or_change_shows_though_not_in_format_1()
    {
        (string Change, string Missing)[] cases =
        [
            ("DROP TRIGGER stamp ON stay", "stay trigger stamp before"),
            ("ALTER TABLE stay DISABLE TRIGGER late", "stay trigger late after"),
            ("DROP PROCEDURE tidy", "tidy procedure"),
            ("CREATE OR REPLACE FUNCTION watch() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN NULL; END'", "watch function"),
            ("ALTER TABLE stay DROP CONSTRAINT other", "stay check (line, number) (2 times)"),
            ("ALTER TABLE stay DROP CONSTRAINT stay_room_check, ADD CHECK (room IN ('a', 'c'))", "stay check (room)"),
            ("ALTER TABLE stay DROP CONSTRAINT apart", "stay exclusion gist"),
            ("ALTER TABLE stay ALTER paid SET DEFAULT true", "stay column paid default"),
            ("ALTER TABLE stay ALTER since DROP DEFAULT", "stay column since default"),
            ("ALTER TABLE stay ALTER pk DROP IDENTITY", "stay column pk identity"),
            ("DROP SEQUENCE numbers CASCADE", "numbers (sequence"),
            ("DROP INDEX by_room", "stay index btree"),
            ("DROP POLICY own ON stay", "stay policy own"),
            ("ALTER TABLE stay DISABLE ROW LEVEL SECURITY", "stay row security"),
            ("DROP RULE keep ON v_stays", "v_stays rule keep"),
        ];
        using var folder = new ScratchFolder();
        var (database, old) = (await SharedServer.CreateDatabaseAsync(ActingSchema.Script), folder.PathOf("old"));
        var before = await RunAsync(database, "--format", "1", "--output", old);

        await Sql.ExecuteAsync(database, string.Join(';', cases.Select(each => each.Change)));
        var run = await RunAsync(database, "--expect", Listing);

        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(cases.Where(each => !run.Output.Contains($"missing:    public.{each.Missing}")), Is.Empty);
        Assert.That(await RunAsync(database, "--expect", old), Is.EqualTo(before));
        Assert.That(
            await RunAsync(database, "--expect", old, "--format", "2"), Is.EqualTo(new ToolRun(0, run.Lines[0] + "\n", "")));
    }

    [Test]
    public async Task Line_ends_in_a_body_and_the_names_that_the_server_chose_do_not_count()
    {
        const string Function = "CREATE FUNCTION one() RETURNS int LANGUAGE sql AS 'SELECT\n1';";
        const string Columns = "(pk serial CHECK (pk > 0), id int GENERATED ALWAYS AS IDENTITY)";
        var plain = await SharedServer.CreateDatabaseAsync($"{Function} CREATE TABLE t {Columns}; CREATE INDEX ON t (id)");
        var other = await SharedServer.CreateDatabaseAsync(
            $"{Function.Replace("\n", "\r\n")} CREATE TABLE u {Columns}; CREATE INDEX ON u (id); ALTER TABLE u RENAME TO t");

        Assert.That(await RunAsync(other), Is.EqualTo(await RunAsync(plain)).And.Property("ExitCode").Zero);
    }

    private static Task<ToolRun> RunAsync(string database, params string[] options) =>
        ToolRun.OfAsync(["fingerprint", "--connection", database, .. options]);
}
