using Npgsql;

namespace BusinessDb.Runtime.Tests.Live;

public sealed class WatchTests() : DatabaseTest(Clinic.Schema + ChangeTrigger.Sql("changes", "public", "person", "pk"))
{
    private const string Listeners =
        "FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN %'";

    private const string EditBen = "UPDATE person SET ward = ward + 1 WHERE pk = 2";
    private const string BenWasEdited = "Update public.person(pk=2)";

    [Test]
    public async Task Only_committed_changes_arrive()
    {
        await using var changes = await Db.WatchAsync("changes").ListeningAsync();

        await SqlAsync("BEGIN; DELETE FROM person WHERE pk = 1; ROLLBACK");
        await SqlAsync(EditBen);

        Assert.That((await changes.NextAsync()).ToString(), Is.EqualTo(BenWasEdited));
    }

    [Test]
    public async Task Watchers_share_one_connection_and_the_last_gives_it_back()
    {
        await using var db = BusinessDatabase.Create(ConnectionString + ";Maximum Pool Size=1");
        await using (var first = await db.WatchAsync("changes").ListeningAsync())
        {
            await using (var second = await db.WatchAsync("changes").ListeningAsync())
            {
                await SqlAsync(EditBen);
                Assert.That((await second.NextAsync()).ToString(), Is.EqualTo(BenWasEdited));
            }

            await SqlAsync(EditBen);
            Assert.That(await first.TakeAsync(2), Is.All.EqualTo(BenWasEdited));
        }

        Assert.That(await ScalarAsync<int>($"SELECT count(*) {Listeners}"), Is.Zero);
        Assert.That((await Patient.FetchAsync(db, 2)).Ward, Is.EqualTo(3));
    }

    [Test]
    public async Task A_lost_connection_gives_a_reset_and_then_changes_again()
    {
        await using var changes = await Db.WatchAsync("changes").ListeningAsync();

        await SqlAsync($"SELECT pg_terminate_backend(pid) {Listeners}");

        Assert.That((await changes.NextAsync()).Operation, Is.EqualTo(TableOperation.Reset));
        await SqlAsync(EditBen);
        Assert.That((await changes.NextAsync()).ToString(), Is.EqualTo(BenWasEdited));
    }

    [Test]
    public async Task A_connection_that_died_silently_is_noticed()
    {
        using var firewall = new Firewall(ConnectionString);
        await using var db = BusinessDatabase.Create(firewall.ConnectionString + ";Cancellation Timeout=100");
        var options = new WatchOptions { Heartbeat = TimeSpan.FromMilliseconds(100) };
        await using var changes = await db.WatchAsync("changes", options).ListeningAsync();

        firewall.ForgetConnections();

        Assert.That((await changes.NextAsync()).Operation, Is.EqualTo(TableOperation.Reset));
        await SqlAsync(EditBen);
        Assert.That((await changes.NextAsync()).Affects("person"));
    }

    [Test]
    public async Task A_slow_consumer_gets_a_reset_and_holds_up_no_other()
    {
        await using var slow = await Db.WatchAsync("changes", new() { Capacity = 2 }).ListeningAsync();
        await using var quick = await Db.WatchAsync("changes").ListeningAsync();

        await SqlAsync("UPDATE person SET ward = 2");
        Assert.That(await quick.TakeAsync(3), Is.All.StartsWith("Update"));
        await SqlAsync(EditBen);

        Assert.That(await slow.TakeAsync(2), Is.EqualTo(new[] { "Reset", BenWasEdited }));
    }

    [TestCase("secret")]
    [TestCase("""{"v": 2, "table": "secret", "op": "INSERT"}""")]
    public async Task A_payload_that_cannot_be_read_is_a_reset_and_is_not_logged(string payload)
    {
        using var log = new RecordingLogger();
        await using var db = BusinessDatabase.Create(ConnectionString, new() { LoggerFactory = log });
        await using var changes = await db.WatchAsync("changes").ListeningAsync();

        await SqlAsync($"NOTIFY changes, '{payload}'");

        Assert.That((await changes.NextAsync()).Operation, Is.EqualTo(TableOperation.Reset));
        Assert.That(log.Lines.Single(), Does.Contain("WatchOptions.Parse").And.Not.Contain("secret"));
    }

    [Test]
    public async Task A_parser_of_ones_own_may_skip_a_payload()
    {
        var options = new WatchOptions { Parse = text => text is "" ? null : new(text, TableOperation.Delete) };
        await using var changes = await Db.WatchAsync("Mine", options).ListeningAsync();

        await SqlAsync("""NOTIFY "Mine"; NOTIFY "Mine", 'ward' """);

        Assert.That((await changes.NextAsync()).ToString(), Is.EqualTo("Delete ward()"));
    }

    [Test]
    public async Task A_first_connection_that_fails_is_thrown()
    {
        await using var db = BusinessDatabase.Create(ConnectionString + ";Database=missing");

        var error = await ThrowsAsync<PostgresException>(() => db.WatchAsync("changes").ListeningAsync());

        Assert.That(error.SqlState, Is.EqualTo(PostgresErrorCodes.InvalidCatalogName));
    }

    [Test]
    public async Task Cancelling_ends_the_watch()
    {
        using var cancellation = new CancellationTokenSource();
        await using var changes = await Db.WatchAsync("changes", null, cancellation.Token).ListeningAsync();

        var next = changes.NextAsync();
        await cancellation.CancelAsync();

        await ThrowsAsync<OperationCanceledException>(() => next);
        Assert.That(await ScalarAsync<int>($"SELECT count(*) {Listeners}"), Is.Zero);
    }

    [Test]
    public async Task Disposing_the_database_ends_the_watch()
    {
        var options = new WatchOptions { Heartbeat = TimeSpan.FromMilliseconds(50) };
        await using var changes = await Db.WatchAsync("changes", options).ListeningAsync();

        await Db.DisposeAsync();

        await ThrowsAsync<ObjectDisposedException>(changes.NextAsync);
    }

    [Test]
    public async Task A_transaction_cannot_watch()
    {
        await using var transaction = await Db.BeginTransactionAsync();

        Assert.That(() => transaction.WatchAsync("changes"), Throws.ArgumentException);
    }

    [TestCase("clinic.person", "person", true)]
    [TestCase("person", "Clinic.Person", true)]
    [TestCase("clinic.person", "staff.person", false)]
    [TestCase("clinic.salesperson", "person", false)]
    public void A_table_matches_with_or_without_its_schema(string changed, string asked, bool expected) =>
        Assert.That(new TableChange(changed, TableOperation.Update).Affects(asked), Is.EqualTo(expected));
}
