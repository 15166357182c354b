using BusinessDb.Resilience.Tests.Proxy;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Faults;

/// <summary>
/// Each test strikes at the first protocol message, then at the second, until the write has none left.
/// </summary>
[TestFixture(true)]
[TestFixture(false)]
internal sealed class EveryMessageTests(bool oneTripSaves) : FaultFixture(oneTripSaves)
{
    // Either setting gives each attempt the same messages, which the default's count of usages would not.
    private const string Unprepared = "Max Auto Prepare=0";
    private const string Prepared = "Auto Prepare Min Usages=1";

    [Test]
    public Task A_cut_leaves_all_or_nothing_and_is_unknown_only_during_the_commit(
        [Values] Operation operation, [Values] Direction direction) =>
        CutEverywhereAsync(operation, direction, Unprepared);

    [Test]
    public Task The_same_holds_with_prepared_statements([Values] Direction direction) =>
        CutEverywhereAsync(Operation.Save, direction, Prepared);

    [Test]
    public async Task A_stale_save_that_is_cut_never_succeeds([Values] Direction direction)
    {
        await using var db = Connect(Unprepared);
        for (var passed = 0; ; passed++)
        {
            var trial = await PrepareAsync(db, Operation.Save);
            await Bank.ExecuteAsync($"UPDATE ledger SET fees = 1 WHERE pk = {trial.Keys[0]}");
            var cut = new Tripwire(direction, passed);

            var error = await RunAsync(trial, cut);

            trial.ExpectEditsKept();
            Assert.That(await trial.IsStoredAsync(), Is.False);
            if (cut.RoundTrip is null)
            {
                Assert.That(error, Is.TypeOf<ConcurrencyConflictException>());
                Assert.That(passed, Is.GreaterThan(10));
                return;
            }

            Assert.That(
                error, Is.InstanceOf<NpgsqlException>().Or.InstanceOf<BusinessDbException>(), Place(cut, passed));
            Assert.That(await trial.RunAsync(), Is.TypeOf<ConcurrencyConflictException>());
        }
    }

    [Test]
    public async Task A_cancelled_write_either_succeeds_or_keeps_its_edits([Values] Operation operation)
    {
        await using var db = Connect(Unprepared);
        for (var passed = 0; ; passed++)
        {
            var trial = await PrepareAsync(db, operation);
            using var cancellation = new CancellationTokenSource();
            var cancel = new Tripwire(Direction.ToClient, passed) { Action = cancellation.Cancel };

            var error = await RunAsync(trial, cancel, cancellation.Token);

            if (error is null)
            {
                await trial.ExpectSuccessAsync(error);
            }
            else
            {
                Assert.That(error, Is.InstanceOf<OperationCanceledException>(), Place(cancel, passed));
                await trial.RecoverAsync();
            }

            if (cancel.RoundTrip is null)
            {
                Assert.That(passed, Is.GreaterThan(5));
                return;
            }
        }
    }

    private static string Place(Tripwire tripwire, int passed) => $"At message {passed}, '{tripwire.Message}'.";

    private async Task CutEverywhereAsync(Operation operation, Direction direction, string settings)
    {
        await using var db = Connect(settings);
        var outcomes = new HashSet<bool>();
        for (var passed = 0; ; passed++)
        {
            var trips = await RehearseAsync(db, operation);
            var trial = await PrepareAsync(db, operation);
            var tripOfCommit = Proxy.RoundTrips + trips;
            var cut = new Tripwire(direction, passed);

            var error = await RunAsync(trial, cut);

            if (cut.RoundTrip is null)
            {
                await trial.ExpectSuccessAsync(error);
                TestContext.Out.WriteLine($"Cut at {passed} messages.");
                break;
            }

            // The server commits once it has the last request whole, so only the loss of its answer hides a commit.
            var isCommitting = cut.RoundTrip == tripOfCommit;
            var expected = isCommitting ? typeof(SaveOutcomeUnknownException) : typeof(NpgsqlException);
            Assert.That(error, Is.TypeOf(expected), Place(cut, passed));
            var wasStored = await trial.RecoverAsync();
            Assert.That(wasStored && !isCommitting, Is.False, Place(cut, passed));
            outcomes.Add(wasStored);
        }

        Assert.That(outcomes, Does.Contain(direction is Direction.ToClient), "The cuts reached the commit.");
    }

    /// <summary>Runs the write undisturbed, which also brings a new connection into its usual state.</summary>
    /// <returns>Its round trips.</returns>
    private async Task<long> RehearseAsync(BusinessDatabase db, Operation operation)
    {
        var rehearsal = await PrepareAsync(db, operation);
        var before = Proxy.RoundTrips;
        Assert.That(await rehearsal.RunAsync(), Is.Null);
        return Proxy.RoundTrips - before;
    }

    private async Task<Exception?> RunAsync(Trial trial, Tripwire tripwire, CancellationToken cancellation = default)
    {
        Proxy.Tripwire = tripwire;
        var error = await trial.RunAsync(cancellation);
        Proxy.Tripwire = null;
        return error;
    }
}
