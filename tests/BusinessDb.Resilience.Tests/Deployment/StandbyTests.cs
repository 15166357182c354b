using BusinessDb.Resilience.Tests.Banking;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Deployment;

internal sealed class StandbyTests
{
    private ReplicatedBank _bank = null!;
    private BusinessDatabase _reads = null!;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        _bank = await ReplicatedBank.StartAsync();
        _reads = BusinessDatabase.Create(_bank.BothHosts("standby"));
    }

    [OneTimeTearDown]
    public async Task StopAsync()
    {
        await _reads.DisposeAsync();
        await _bank.DisposeAsync();
    }

    [Test]
    public async Task An_object_from_the_standby_saves_on_the_primary([Values] bool oneTripSaves)
    {
        await using var writes = Bank.Connect(_bank.BothHosts("primary"), oneTripSaves);
        var key = await _bank.OnPrimary.AddAccountAsync();
        await _bank.CatchUpAsync();
        var account = await Account.FetchAsync(_reads, key);

        account.Deposit(5);
        await account.SaveAsync(writes);

        Assert.That(await _bank.OnPrimary.ReadAsync(key), Is.EqualTo((5, 5)));
    }

    [Test]
    public async Task A_lagging_read_gives_a_conflict_that_merges([Values] bool oneTripSaves)
    {
        await using var writes = Bank.Connect(_bank.BothHosts("primary"), oneTripSaves);
        var key = await _bank.OnPrimary.AddAccountAsync();
        await _bank.CatchUpAsync();
        await _bank.OnStandby.ExecuteAsync("SELECT pg_wal_replay_pause()");
        await _bank.OnStandby.UntilAsync("pg_get_wal_replay_pause_state() = 'paused'");
        await _bank.OnPrimary.ExecuteAsync($"UPDATE ledger SET fees = 3 WHERE pk = {key}");
        var account = await Account.FetchAsync(_reads, key);
        await _bank.OnStandby.ExecuteAsync("SELECT pg_wal_replay_resume()");

        account.Deposit(5);
        var conflict = (await account.TrySaveAsync(writes)).Conflict;

        var fees = conflict?.Fields.Single(field => field.Field == Account.Fields.Fees);
        Assert.That((fees?.Original, fees?.Theirs), Is.EqualTo((0, 3)));
        Assert.That(conflict!.TryMerge(), Is.True);
        await account.SaveAsync(writes);
        var stored = await Account.FetchAsync(writes, key);
        Assert.That((stored.Balance, stored.Booked, stored.Fees), Is.EqualTo((5, 5, 3)));
    }

    [Test]
    public async Task A_save_on_the_standby_is_refused_and_keeps_its_edits([Values] bool oneTripSaves)
    {
        await using var db = Bank.Connect(_bank.OnStandby.ConnectionString, oneTripSaves);
        var key = await _bank.OnPrimary.AddAccountAsync();
        await _bank.CatchUpAsync();
        var account = await Account.FetchAsync(db, key);
        account.Deposit(5);

        await Assert.ThatAsync(
            () => account.SaveAsync(db),
            Throws.TypeOf<PostgresException>()
                .With.Property("SqlState").EqualTo(PostgresErrorCodes.ReadOnlySqlTransaction));
        Assert.That((account.IsModified, account.Balance), Is.EqualTo((true, 5)));
    }
}
