namespace BusinessDb.Runtime.Tests.Live;

public sealed class ChangeTriggerTests() : DatabaseTest("""
    CREATE TABLE dose (drug text, day date, amount int);
    CREATE TABLE visit (pk int) PARTITION BY RANGE (pk);
    CREATE TABLE visit_early PARTITION OF visit FOR VALUES FROM (0) TO (100);
    """)
{
    [Test]
    public async Task Each_operation_is_announced_with_its_composite_key()
    {
        await using var changes = await WatchAsync("dose", "drug", "day");

        await SqlAsync("SET DateStyle = German; INSERT INTO dose VALUES (NULL, '2030-01-02', 1)");
        await SqlAsync("UPDATE dose SET amount = 2");
        await SqlAsync("DELETE FROM dose");
        await SqlAsync("TRUNCATE dose");

        Assert.That(await changes.TakeAsync(4), Is.EqualTo(new[]
        {
            "Insert public.dose(day=2030-01-02, drug=null)",
            "Update public.dose(day=2030-01-02, drug=null)",
            "Delete public.dose(day=2030-01-02, drug=null)",
            "Truncate public.dose()",
        }));
    }

    [Test]
    public async Task A_changed_key_is_announced_as_it_was_and_as_it_is()
    {
        await SqlAsync("INSERT INTO dose (drug) VALUES ('a')");
        await using var changes = await WatchAsync("dose", "drug");

        await SqlAsync("UPDATE dose SET drug = 'b'");

        Assert.That(
            await changes.TakeAsync(2),
            Is.EqualTo(new[] { "Update public.dose(drug=a)", "Update public.dose(drug=b)" }));
    }

    [Test]
    public async Task A_key_too_long_for_a_payload_is_left_out_and_the_write_succeeds()
    {
        await using var changes = await WatchAsync("dose", "drug");

        await SqlAsync("INSERT INTO dose (drug) VALUES (repeat('ä', 4000))");

        Assert.That((await changes.NextAsync()).ToString(), Is.EqualTo("Insert public.dose()"));
    }

    [Test]
    public async Task A_partition_is_announced_as_its_table()
    {
        await using var changes = await WatchAsync("visit", "pk");

        await SqlAsync("INSERT INTO visit VALUES (7)");

        Assert.That((await changes.NextAsync()).ToString(), Is.EqualTo("Insert public.visit(pk=7)"));
    }

    [Test]
    public async Task The_script_can_run_twice_and_needs_no_key()
    {
        await SqlAsync(ChangeTrigger.Sql("changes", "public", "dose", "drug"));
        await using var changes = await WatchAsync("dose");

        await SqlAsync("INSERT INTO dose (drug) VALUES ('a'), ('b'); TRUNCATE dose");

        Assert.That(await changes.TakeAsync(2), Is.EqualTo(new[] { "Insert public.dose()", "Truncate public.dose()" }));
    }

    [Test]
    public async Task Names_are_only_names()
    {
        const string Odd = """Odd "x'; \ $body$ %I""";
        const string Quoted = "\"Odd \"\"x'; \\ $body$ %I\"";
        await SqlAsync($"CREATE SCHEMA {Quoted}; CREATE TABLE {Quoted}.{Quoted} ({Quoted} int)");
        await SqlAsync(ChangeTrigger.Sql(Odd, Odd, Odd, Odd));
        await using var changes = await Db.WatchAsync(Odd).ListeningAsync();

        await SqlAsync($"INSERT INTO {Quoted}.{Quoted} VALUES (1)");

        Assert.That((await changes.NextAsync()).ToString(), Is.EqualTo($"Insert {Odd}.{Odd}({Odd}=1)"));
    }

    [Test]
    public void A_name_that_PostgreSQL_would_cut_short_is_refused() => Assert.That(
        () => ChangeTrigger.Sql("changes", "public", new string('ä', 32)),
        Throws.ArgumentException.With.Message.Contains("at most 63 bytes"));

    private async Task<Subscriber<TableChange>> WatchAsync(string table, params string[] key)
    {
        await SqlAsync(ChangeTrigger.Sql("changes", "public", table, key));
        return await Db.WatchAsync("changes").ListeningAsync();
    }
}
