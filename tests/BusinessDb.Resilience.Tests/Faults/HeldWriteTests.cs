using Npgsql;

namespace BusinessDb.Resilience.Tests.Faults;

/// <summary>Faults that strike while the server is at work on a write.</summary>
[TestFixture(true)]
[TestFixture(false)]
internal sealed class HeldWriteTests(bool oneTripSaves) : FaultFixture(oneTripSaves)
{
    [Test]
    public async Task A_terminated_backend_writes_nothing([Values] Operation operation, [Values] Stage stage)
    {
        await using var db = Connect();
        var trial = await PrepareAsync(db, operation);

        var error = await StrikeAsync(trial, stage, gate => gate.TerminateWaitingAsync());

        var isCommitting = stage is Stage.Commit || Trial.IsOneTrip(operation, OneTripSaves);
        Assert.That(error, isCommitting ? Is.TypeOf<SaveOutcomeUnknownException>() : Is.TypeOf<PostgresException>());
        var cause = (PostgresException)(isCommitting ? error!.InnerException : error)!;
        Assert.That(cause.SqlState, Is.EqualTo(PostgresErrorCodes.AdminShutdown));
        Assert.That(await trial.RecoverAsync(), Is.False);
    }

    [Test]
    public async Task Cancelling_stops_the_server_and_writes_nothing([Values] Operation operation, [Values] Stage stage)
    {
        await using var db = Connect();
        var trial = await PrepareAsync(db, operation);
        using var cancellation = new CancellationTokenSource();

        var error = await StrikeAsync(trial, stage, _ => cancellation.CancelAsync(), cancellation.Token);

        Assert.That(error, Is.InstanceOf<OperationCanceledException>());
        Assert.That(await trial.RecoverAsync(), Is.False);
    }

    [Test]
    public async Task A_write_that_is_cancelled_beforehand_writes_nothing([Values] Operation operation)
    {
        await using var db = Connect();
        var trial = await PrepareAsync(db, operation);

        Assert.That(await trial.RunAsync(new(canceled: true)), Is.InstanceOf<OperationCanceledException>());

        Assert.That(await trial.RecoverAsync(), Is.False);
    }

    [Test]
    public async Task A_retry_that_overtakes_the_lost_commit_waits_for_it_and_is_refused([Values] Operation operation)
    {
        await using var db = Connect();
        var trial = await PrepareAsync(db, operation);
        Task<Exception?> retry;
        await using (var gate = await Gate.CloseAsync(Bank, Stage.Commit))
        {
            var first = trial.RunAsync();
            await gate.UntilWaitingAsync(1);
            Proxy.CutAll();
            Assert.That(await first, Is.TypeOf<SaveOutcomeUnknownException>());

            retry = trial.RunAsync();
            await gate.UntilWaitingAsync(2);
        }

        await trial.ExpectRetryAsync(await retry, wasStored: true);
    }

    [Test]
    public async Task A_deferred_constraint_fails_the_commit_with_its_own_error([Values] Operation operation)
    {
        await using var db = Connect();
        var trial = await PrepareAsync(db, operation);
        await Bank.ExecuteAsync($"INSERT INTO frozen VALUES ({trial.Keys[^1]})");

        var error = await trial.RunAsync();

        Assert.That((error as PostgresException)?.SqlState, Is.EqualTo(PostgresErrorCodes.CheckViolation));
        await Bank.ExecuteAsync("DELETE FROM frozen");
        Assert.That(await trial.RecoverAsync(), Is.False);
    }

    private async Task<Exception?> StrikeAsync(
        Trial trial, Stage stage, Func<Gate, Task> strike, CancellationToken cancellation = default)
    {
        await using var gate = await Gate.CloseAsync(Bank, stage);
        var running = trial.RunAsync(cancellation);
        await gate.UntilWaitingAsync(1);
        await strike(gate);
        return await running;
    }
}
