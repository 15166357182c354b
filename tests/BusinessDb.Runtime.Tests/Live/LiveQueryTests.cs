using Npgsql;

namespace BusinessDb.Runtime.Tests.Live;

public sealed class LiveQueryTests() : DatabaseTest(
    Clinic.Schema
    + ChangeTrigger.Sql("changes", "public", "person", "pk")
    + ChangeTrigger.Sql("changes", "public", "note"))
{
    private int _loads;

    [SetUp]
    public void ForgetLoads() => _loads = 0;

    [Test]
    public async Task Subscribers_share_a_load_but_no_object()
    {
        await using var live = InLeipzig();
        await using var first = live.SubscribeAsync().Subscribe();
        await using var second = live.SubscribeAsync().Subscribe();

        var mine = (await first.NextAsync())[0];
        mine.Name = "Adele";
        mine.Tags![0] = "edited";
        var theirs = (await second.NextAsync())[0];

        Assert.That((theirs.Name, theirs.Tags![0], theirs.IsModified, _loads), Is.EqualTo(("Ada", "a", false, 1)));
    }

    [Test]
    public async Task A_copy_is_made_as_a_fetch_would_make_it()
    {
        await using var live = new LiveQuery<Visitor>(
            Db, "changes", ["person"], async token => [await Visitor.FetchAsync(Db, 1, token)]);

        var first = (await live.SubscribeAsync().FirstAsync())[0];

        Assert.That(first.Greetings, Is.EqualTo(new[] { "Hello, Ada" }));
    }

    [Test]
    public async Task A_burst_gives_one_reload_and_another_table_none()
    {
        await using var live = InLeipzig(debounce: TimeSpan.FromMilliseconds(500));
        await using var results = live.SubscribeAsync().Subscribe();
        await results.NextAsync();

        await SqlAsync("INSERT INTO note VALUES (1, 'not watched')");
        await Task.Delay(600);
        await SqlAsync("INSERT INTO person (fk_address, name) SELECT 1, n::text FROM generate_series(1, 50) n");

        Assert.That(await results.NextAsync(), Has.Count.EqualTo(52));
        Assert.That(_loads, Is.EqualTo(2));
    }

    [Test]
    public async Task A_change_during_the_first_load_is_not_missed()
    {
        await using var live = InLeipzig(afterLoad: load => load == 1 ? RenameBenAsync() : Task.CompletedTask);

        var names = await live.SubscribeAsync().Select(rows => rows[1].Name).FirstAsync(name => name != "Ben");

        Assert.That(names, Is.EqualTo("Bert"));
    }

    [Test]
    public async Task An_edited_object_outlives_a_reload_and_meets_the_change_as_a_conflict()
    {
        await using var live = InLeipzig();
        await using var results = live.SubscribeAsync().Subscribe();
        var ben = (await results.NextAsync())[1];
        ben.Balance = 5;

        await RenameBenAsync();

        Assert.That((await results.NextAsync())[1], Is.SameAs(ben));
        Assert.That((await ben.TrySaveAsync(Db)).Conflict!.TryMerge());
        await ben.SaveAsync(Db);
        var saved = (await results.NextAsync())[1];
        Assert.That(saved, Is.Not.SameAs(ben));
        Assert.That((saved.Name, saved.Balance), Is.EqualTo(("Bert", 5m)));
    }

    [Test]
    public async Task An_edited_object_whose_row_has_left_stays_until_its_edit_is_given_up()
    {
        await using var live = InLeipzig();
        await using var results = live.SubscribeAsync().Subscribe();
        var ada = (await results.NextAsync())[0];
        ada.Balance = 5;

        await SqlAsync("DELETE FROM person WHERE pk = 1");
        Assert.That((await results.NextAsync()).Select(patient => patient.Name), Is.EqualTo(new[] { "Ben", "Ada" }));

        ada.RejectChanges();
        await RenameBenAsync();
        Assert.That((await results.NextAsync()).Select(patient => patient.Name), Is.EqualTo(new[] { "Bert" }));
    }

    [Test]
    public async Task A_failed_reload_is_tried_again()
    {
        await using var live = InLeipzig(afterLoad: load => load == 2 ? SqlAsync("SELECT 1 / 0") : Task.CompletedTask);
        await using var results = live.SubscribeAsync().Subscribe();
        await results.NextAsync();

        await RenameBenAsync();

        Assert.That(((await results.NextAsync())[1].Name, _loads), Is.EqualTo(("Bert", 3)));
    }

    [Test]
    public async Task A_failed_first_load_is_thrown_and_a_later_subscriber_starts_afresh()
    {
        await SqlAsync("ALTER VIEW v_patients RENAME TO hidden");
        await using var live = InLeipzig();

        await ThrowsAsync<PostgresException>(async () => await live.SubscribeAsync().FirstAsync());

        await SqlAsync("ALTER VIEW hidden RENAME TO v_patients");
        Assert.That(await live.SubscribeAsync().FirstAsync(), Has.Count.EqualTo(2));
    }

    [Test]
    public async Task A_change_while_nobody_subscribes_shows_to_the_next_subscriber()
    {
        await using var live = InLeipzig();
        await live.SubscribeAsync().FirstAsync();

        await RenameBenAsync();

        Assert.That(((await live.SubscribeAsync().FirstAsync())[1].Name, _loads), Is.EqualTo(("Bert", 2)));
    }

    [Test]
    public async Task Disposal_ends_subscriptions_and_refuses_new_ones()
    {
        var live = InLeipzig();
        await using var results = live.SubscribeAsync().Subscribe();
        await results.NextAsync();
        var ended = results.HasEndedAsync();

        await live.DisposeAsync();

        Assert.That(await ended);
        await ThrowsAsync<ObjectDisposedException>(async () => await live.SubscribeAsync().FirstAsync());
    }

    private Task RenameBenAsync() => SqlAsync("UPDATE person SET name = 'Bert' WHERE pk = 2");

    private LiveQuery<Patient> InLeipzig(Func<int, Task>? afterLoad = null, TimeSpan debounce = default)
    {
        return new(Db, "changes", ["person"], LoadAsync) { Debounce = debounce };

        async Task<IReadOnlyList<Patient>> LoadAsync(CancellationToken cancellation)
        {
            var patients = await Patient.InCityAsync(Db, "Leipzig");
            var load = Interlocked.Increment(ref _loads);
            await (afterLoad?.Invoke(load) ?? Task.CompletedTask);
            return patients;
        }
    }
}

/// <summary>Has state of its own, which a shallow copy would share.</summary>
[FetchSql(Clinic.Fetch)]
public sealed partial class Visitor
{
    public partial int PkPatient { get; }
    public partial string Name { get; }

    public List<string> Greetings { get; } = [];

    protected override void OnAfterFetch() => Greetings.Add($"Hello, {Name}");
}
