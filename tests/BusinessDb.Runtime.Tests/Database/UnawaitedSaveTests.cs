namespace BusinessDb.Runtime.Tests.Database;

/// <summary>
/// A transaction can end after the server has done a save in it, but before the object has been told.
/// </summary>
public sealed class UnawaitedSaveTests() : DatabaseTest(Clinic.Schema)
{
    [Test]
    public async Task A_save_overtaken_by_the_end_of_its_transaction_agrees_with_the_database([Values] bool commit)
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Name = "Ada L.";
        await using var transaction = await Db.BeginTransactionAsync();
        var busyThread = new HeldContext();
        Task saving;
        await using (var blocker = await Db.BeginTransactionAsync())
        {
            // The save must not finish before it first yields.
            await Patient.ChargeAsync(blocker, address: 1, amount: 0);
            saving = busyThread.Start(() => patient.SaveAsync(transaction));
        }

        var resume = await busyThread.Posted.Task;
        await (commit ? transaction.CommitAsync() : transaction.RollbackAsync());
        resume();
        await (commit ? saving : ThrowsAsync<InvalidOperationException>(() => saving));

        Assert.That((patient.Name, patient.IsModified), Is.EqualTo(("Ada L.", !commit)));
        await patient.SaveAsync(Db);
        Assert.That(await ScalarAsync<string>("SELECT name FROM person WHERE pk = 1"), Is.EqualTo("Ada L."));
    }

    /// <summary>Stands for a UI thread that has something else to do first.</summary>
    private sealed class HeldContext : SynchronizationContext
    {
        public TaskCompletionSource<Action> Posted { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override void Post(SendOrPostCallback d, object? state) => Posted.SetResult(() => d(state));

        public Task Start(Func<Task> work)
        {
            var before = Current;
            SetSynchronizationContext(this);
            var started = work();
            SetSynchronizationContext(before);
            return started;
        }
    }
}
