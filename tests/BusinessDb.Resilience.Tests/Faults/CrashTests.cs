using BusinessDb.Resilience.Tests.Banking;
using BusinessDb.Resilience.Tests.Documents;
using BusinessDb.Testing;
using BusinessDb.Testing.Servers;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Faults;

internal sealed class CrashTests
{
    private static readonly bool[] WaysOfSaving = [true, false];
    private LocalCluster _cluster = null!;

    [OneTimeSetUp]
    public async Task StartAsync() => _cluster = await SharedServer.StartOwnAsync();

    [OneTimeTearDown]
    public async Task StopAsync() => await _cluster.DisposeAsync();

    [Test]
    public async Task An_immediate_stop_keeps_what_was_acknowledged_and_nothing_else([Values] Stage stage)
    {
        await using var bank = await Bank.CreateAsync(new ThrowawayPostgres(_cluster), Gate.Schema);
        await using var oneTrip = Bank.Connect(bank.ConnectionString, oneTripSaves: true);
        await using var twoTrips = Bank.Connect(bank.ConnectionString, oneTripSaves: false);
        var acknowledged = new List<Trial>();
        var held = new List<(Trial Trial, bool IsCommitting)>();
        foreach (var oneTripSaves in WaysOfSaving)
        {
            foreach (var operation in Enum.GetValues<Operation>())
            {
                var db = oneTripSaves ? oneTrip : twoTrips;
                var isCommitting = stage is Stage.Commit || Trial.IsOneTrip(operation, oneTripSaves);
                held.Add((await new Trial(bank, db, operation).PrepareAsync(), isCommitting));
                acknowledged.Add(await new Trial(bank, db, operation).PrepareAsync());
                Assert.That(await acknowledged[^1].RunAsync(), Is.Null);
            }
        }

        Exception?[] errors;
        await using (var gate = await Gate.CloseAsync(bank, stage))
        {
            var running = held.ConvertAll(each => each.Trial.RunAsync());
            await gate.UntilWaitingAsync(held.Count);
            await _cluster.StopImmediatelyAsync();
            errors = await Task.WhenAll(running);
        }

        // With no server to reach, nothing was sent, and so the outcome is known.
        Assert.That(await held[0].Trial.RunAsync(), Is.TypeOf<NpgsqlException>());
        await _cluster.StartAsync();
        bank.Direct.Clear();

        foreach (var trial in acknowledged)
        {
            await trial.ExpectSuccessAsync(error: null);
        }

        foreach (var ((trial, isCommitting), error) in held.Zip(errors))
        {
            Assert.That(error, isCommitting ? Is.TypeOf<SaveOutcomeUnknownException>() : Is.TypeOf<NpgsqlException>());
            Assert.That(await trial.RecoverAsync(), Is.False);
        }
    }

    [Test]
    public async Task A_borrowed_transaction_that_a_crash_lost_is_not_taken_for_the_one_that_got_its_id()
    {
        await using var bank = await Bank.CreateAsync(new ThrowawayPostgres(_cluster), Invoice.Schema);
        await using var connection = new NpgsqlConnection(bank.ConnectionString + ";Pooling=false");
        await connection.OpenAsync();
        var db = BusinessDatabase.From(connection);
        var (kept, added) = (await Account.FetchAsync(db, await bank.AddAccountAsync()), Invoice.New(tag: 1));
        var twice = await Account.FetchAsync(db, await bank.AddAccountAsync());
        var committed = await connection.BeginTransactionAsync();
        kept.Deposit(1);
        await kept.SaveAsync(db);
        await committed.CommitAsync();
        await connection.BeginTransactionAsync();
        twice.Deposit(1);
        await twice.SaveAsync(db);
        twice.Deposit(1);
        await db.SaveAllAsync([twice, added]);

        await _cluster.StopImmediatelyAsync();
        await _cluster.StartAsync();
        bank.Direct.Clear();
        for (var others = 0; others < 10; others++)
        {
            await bank.ScalarAsync<string>("SELECT pg_current_xact_id()::text");
        }

        await using var restarted = BusinessDatabase.Create(bank.ConnectionString);
        await restarted.SaveAllAsync([kept, twice, added]);

        Assert.That(await bank.ReadAsync(kept.Pk), Is.EqualTo((1, 1)));
        Assert.That(await bank.ReadAsync(twice.Pk), Is.EqualTo((2, 2)));
        Assert.That(await bank.ScalarAsync<long>("SELECT count(*) FROM invoice"), Is.EqualTo(1));
    }

    [Test]
    public async Task A_pool_full_of_dead_connections_fails_one_write_and_then_recovers([Values] bool oneTripSaves)
    {
        await using var bank = await Bank.CreateAsync(new ThrowawayPostgres(_cluster));
        await using var db = Bank.Connect(bank.ConnectionString, oneTripSaves);
        var trial = await new Trial(bank, db, Operation.Save).PrepareAsync();
        foreach (var transaction in await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => db.BeginTransactionAsync())))
        {
            await transaction.DisposeAsync();
        }

        await _cluster.StopImmediatelyAsync();
        await _cluster.StartAsync();
        bank.Direct.Clear();

        Assert.That(
            await trial.RunAsync(),
            oneTripSaves ? Is.TypeOf<SaveOutcomeUnknownException>() : Is.TypeOf<NpgsqlException>());
        Assert.That(await trial.RecoverAsync(), Is.False);
    }
}
