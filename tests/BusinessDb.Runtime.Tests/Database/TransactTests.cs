using Npgsql;

namespace BusinessDb.Runtime.Tests.Database;

public sealed class TransactTests() : DatabaseTest(Clinic.Schema)
{
    private const string Interfere = "UPDATE person SET balance = balance + 1 WHERE pk = 1";

    [Test]
    public async Task Work_on_objects_of_its_own_runs_again_after_a_serialization_failure()
    {
        var attempts = 0;

        var balance = await Db.TransactAsync(async transaction =>
        {
            var patient = await Patient.FetchAsync(transaction, 1);
            await SqlAsync(++attempts < 3 ? Interfere : "SELECT 1");
            patient.Balance += 10;
            await patient.SaveAsync(transaction);
            return patient.Balance;
        });

        Assert.That((attempts, balance, await BalanceAsync(1)), Is.EqualTo((3, 12m, 12m)));
    }

    [Test]
    public async Task The_attempts_are_bounded()
    {
        await using var db = BusinessDatabase.Create(ConnectionString, new() { MaxTransactionAttempts = 2 });
        var attempts = 0;

        var error = await ThrowsAsync<PostgresException>(() => db.TransactAsync(async transaction =>
        {
            attempts++;
            await IncrementAsync(transaction, 1, meanwhile: () => SqlAsync(Interfere));
        }));

        Assert.That((attempts, error.SqlState), Is.EqualTo((2, PostgresErrorCodes.SerializationFailure)));
    }

    [Test]
    public async Task An_edit_to_an_object_from_outside_is_never_applied_twice([Values] bool savedBeforeTheFailure)
    {
        var outsider = await Patient.FetchAsync(Db, 3);
        var attempts = 0;

        await ThrowsAsync<PostgresException>(() => Db.TransactAsync(async transaction =>
        {
            outsider.Balance += 10;
            await (savedBeforeTheFailure ? outsider.SaveAsync(transaction) : Task.CompletedTask);
            await IncrementAsync(transaction, 1, meanwhile: () => SqlAsync(++attempts == 1 ? Interfere : "SELECT 1"));
            await outsider.SaveAsync(transaction);
        }));

        Assert.That((await BalanceAsync(3), outsider.IsModified), Is.EqualTo((0m, true)));
        Assert.That(attempts, Is.EqualTo(savedBeforeTheFailure ? 1 : 2));
    }

    [Test]
    public async Task A_deadlock_is_retried()
    {
        TaskCompletionSource[] holdsFirstRow = [new(), new()];

        await Task.WhenAll(CrossAsync(0, 1, 3), CrossAsync(1, 3, 1));

        Assert.That((await BalanceAsync(1), await BalanceAsync(3)), Is.EqualTo((20m, 20m)));

        Task CrossAsync(int me, int first, int second) => Task.Run(() => Db.TransactAsync(async transaction =>
        {
            await IncrementAsync(transaction, first, () => Task.CompletedTask);
            holdsFirstRow[me].TrySetResult();
            await IncrementAsync(transaction, second, () => holdsFirstRow[1 - me].Task);
        }));
    }

    [Test]
    public async Task Any_other_exception_rolls_back_at_once()
    {
        var attempts = 0;

        await ThrowsAsync<TimeoutException>(() => Db.TransactAsync(async transaction =>
        {
            attempts++;
            await IncrementAsync(transaction, 1, () => Task.CompletedTask);
            throw new TimeoutException();
        }));

        Assert.That((attempts, await BalanceAsync(1)), Is.EqualTo((1, 0m)));
    }

    private static async Task IncrementAsync(BusinessDatabase db, int pk, Func<Task> meanwhile)
    {
        var patient = await Patient.FetchAsync(db, pk);
        await meanwhile();
        patient.Balance += 10;
        await patient.SaveAsync(db);
    }

    private Task<decimal> BalanceAsync(int pk) => ScalarAsync<decimal>($"SELECT balance FROM person WHERE pk = {pk}");
}
