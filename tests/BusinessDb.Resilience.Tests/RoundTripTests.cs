using System.Diagnostics;
using BusinessDb.Resilience.Tests.Banking;
using BusinessDb.Resilience.Tests.Proxy;
using Npgsql;

namespace BusinessDb.Resilience.Tests;

internal sealed class RoundTripTests
{
    private Bank _bank = null!;
    private PostgresProxy _proxy = null!;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        _bank = await Bank.CreateAsync(await SharedServer.GetAsync());
        _proxy = new(_bank.ConnectionString);
    }

    [OneTimeTearDown]
    public async Task StopAsync()
    {
        _proxy.Dispose();
        await _bank.DisposeAsync();
    }

    [TestCase(true, 1)]
    [TestCase(false, 2)]
    public async Task A_save_or_delete_is_one_round_trip_and_two_with_the_option_off(bool oneTripSaves, int trips)
    {
        await using var db = Bank.Connect(_proxy.ConnectionString, oneTripSaves);
        var account = await Account.FetchAsync(db, await _bank.AddAccountAsync());

        // The statements are first unprepared, then being prepared, then prepared.
        for (var save = 0; save < 4; save++)
        {
            account.Deposit(1);
            Assert.That(await TripsOfAsync(() => account.SaveAsync(db)), Is.EqualTo(trips));
        }

        Assert.That(await _bank.ReadAsync(account.Pk), Is.EqualTo((4, 4)));
        Assert.That(await TripsOfAsync(() => account.DeleteAsync(db)), Is.EqualTo(trips));
    }

    [Test]
    public async Task A_save_inside_a_transaction_is_one_round_trip([Values] bool isBorrowed)
    {
        await using var pool = BusinessDatabase.Create(_proxy.ConnectionString);
        var account = await Account.FetchAsync(pool, await _bank.AddAccountAsync());
        await using var connection = new NpgsqlConnection(_proxy.ConnectionString + ";Pooling=false");
        await connection.OpenAsync();
        await using var borrowed = await connection.BeginTransactionAsync();
        await using var own = await pool.BeginTransactionAsync();
        var db = isBorrowed ? BusinessDatabase.From(borrowed) : own;

        account.Deposit(1);
        Assert.That(await TripsOfAsync(() => account.SaveAsync(db)), Is.EqualTo(1));

        await (isBorrowed ? borrowed.CommitAsync() : own.CommitAsync());
        Assert.That(await _bank.ReadAsync(account.Pk), Is.EqualTo((1, 1)));
    }

    [Test]
    public async Task A_fetch_is_one_round_trip_and_saving_no_change_is_none()
    {
        await using var db = BusinessDatabase.Create(_proxy.ConnectionString);
        var account = await Account.FetchAsync(db, await _bank.AddAccountAsync());

        Assert.That(await TripsOfAsync(() => Account.FetchAsync(db, account.Pk)), Is.EqualTo(1));
        Assert.That(await TripsOfAsync(() => account.SaveAsync(db)), Is.Zero);
    }

    [Test]
    public async Task Saving_two_hundred_objects_is_two_round_trips()
    {
        await using var db = BusinessDatabase.Create(_proxy.ConnectionString);
        var accounts = new List<Account>();
        while (accounts.Count < 200)
        {
            accounts.Add(await Account.FetchAsync(db, await _bank.AddAccountAsync()));
            accounts[^1].Deposit(1);
        }

        Assert.That(await TripsOfAsync(() => db.SaveAllAsync(accounts)), Is.EqualTo(2));
    }

    [Test]
    public async Task Asking_what_became_of_many_saves_in_a_borrowed_transaction_is_one_round_trip()
    {
        await using var connection = new NpgsqlConnection(_proxy.ConnectionString + ";Pooling=false");
        await connection.OpenAsync();
        var db = BusinessDatabase.From(await connection.BeginTransactionAsync());
        var accounts = new List<Account>();
        while (accounts.Count < 20)
        {
            accounts.Add(await Account.FetchAsync(db, await _bank.AddAccountAsync()));
            accounts[^1].Deposit(1);
            await accounts[^1].SaveAsync(db);
        }

        Assert.That(await TripsOfAsync(() => db.SaveAllAsync(accounts)), Is.EqualTo(1));
    }

    [Test]
    public async Task The_proxy_delays_each_round_trip()
    {
        using var slow = new PostgresProxy(_bank.ConnectionString);
        await using var db = Bank.Connect(slow.ConnectionString, oneTripSaves: false);
        var account = await Account.FetchAsync(db, await _bank.AddAccountAsync());
        account.Deposit(1);
        slow.Delay = TimeSpan.FromMilliseconds(100);

        var watch = Stopwatch.StartNew();
        await account.SaveAsync(db);

        Assert.That(watch.Elapsed, Is.AtLeast(2 * slow.Delay));
    }

    private async Task<long> TripsOfAsync(Func<Task> work)
    {
        var before = _proxy.RoundTrips;
        await work();
        return _proxy.RoundTrips - before;
    }
}
