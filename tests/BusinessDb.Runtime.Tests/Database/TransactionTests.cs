using System.Transactions;
using Dapper;
using Npgsql;
using IsolationLevel = System.Data.IsolationLevel;

namespace BusinessDb.Runtime.Tests.Database;

public sealed class TransactionTests() : DatabaseTest(Clinic.Schema)
{
    public enum Owner
    {
        Ours,
        BorrowedTransaction,
        BorrowedConnection,
    }

    [Test]
    public async Task A_failed_write_leaves_nothing_and_the_transaction_stays_usable([Values] Owner owner)
    {
        await using var ours = await Db.BeginTransactionAsync();
        await using var connection = await ConnectAsync();
        await using var theirs = await connection.BeginTransactionAsync();
        var db = owner switch
        {
            Owner.Ours => ours,
            Owner.BorrowedTransaction => BusinessDatabase.From(theirs),
            _ => BusinessDatabase.From(connection),
        };
        var (ada, ben, cy) = (await Patient.FetchAsync(db, 1), await Patient.FetchAsync(db, 2), await Patient.FetchAsync(db, 3));
        (ada.Name, ben.Name, cy.Name) = ("Eve", "Fay", "Eve");

        await ada.SaveAsync(db);
        await ThrowsAsync<ConcurrencyConflictException>(() => ben.SaveAsync(db));
        await ThrowsAsync<PostgresException>(() => cy.SaveAsync(db));
        await ThrowsAsync<PostgresException>(() => Patient.CreateAsync(db, 1, "Eve"));
        await ThrowsAsync<PostgresException>(() => Patient.ChargeAsync(db, 1, 1e20m));
        Assert.That(await NamesAsync(), Is.EqualTo("Ada,Ben,Cy"));
        await (owner is Owner.Ours ? ours.CommitAsync() : theirs.CommitAsync());

        Assert.That(await NamesAsync(), Is.EqualTo("Eve,Ben,Cy"));
    }

    [Test]
    public async Task A_copy_read_between_two_writes_of_one_transaction_is_stale([Values] bool executed)
    {
        await using var transaction = await Db.BeginTransactionAsync();
        var first = await Patient.CreateAsync(transaction, 2, "Di");
        var second = await Patient.FetchAsync(transaction, first.PkPatient);
        (first.Balance, second.Balance) = (1, 2);

        await (executed ? Patient.ChargeAsync(transaction, 2, 1) : first.SaveAsync(transaction));

        Assert.That((await second.TrySaveAsync(transaction)).Conflict!.Fields.Single().Theirs, Is.EqualTo(1m));
    }

    [Test]
    public async Task After_a_rollback_its_objects_can_simply_be_saved_again([Values("rollback", "dispose", "sync")] string how)
    {
        var (ada, cy) = (await Patient.FetchAsync(Db, 1), await Patient.FetchAsync(Db, 3));
        var transaction = await Db.BeginTransactionAsync();
        ada.Balance = 1.005m;
        await ada.SaveAsync(transaction);
        ada.Name = "Eve";
        await ada.SaveAsync(transaction);
        await cy.DeleteAsync(transaction);
        ada.City = "Jena";

        await (how switch
        {
            "rollback" => transaction.RollbackAsync(),
            "dispose" => transaction.DisposeAsync().AsTask(),
            _ => Task.Run(transaction.Dispose),
        });

        Assert.That(ada.GetChanges().Select(change => change.Current), Is.EqualTo(new object[] { "Eve", 1.005m, "Jena" }));
        await ada.SaveAsync(Db);
        await cy.DeleteAsync(Db);
        Assert.That(await NamesAsync(), Is.EqualTo("Eve,Ben"));
        await ThrowsAsync<InvalidOperationException>(() => Patient.FetchAsync(transaction, 1));
    }

    [Test]
    public async Task A_commit_after_a_swallowed_error_fails_loudly()
    {
        await using var transaction = await Db.BeginTransactionAsync();
        var patient = await SavedInAsync(transaction);
        await ThrowsAsync<PostgresException>(() => transaction.Connection.ExecuteAsync("SELECT 1 / 0"));

        await ThrowsAsync<BusinessDbException>(() => transaction.CommitAsync());

        Assert.That(patient.IsModified, Is.True);
    }

    [Test]
    public async Task A_rollback_behind_our_back_does_not_pass_for_a_commit()
    {
        await using var transaction = await Db.BeginTransactionAsync();
        var patient = await SavedInAsync(transaction);
        await transaction.Transaction.RollbackAsync();

        await ThrowsAsync<InvalidOperationException>(() => transaction.CommitAsync());

        Assert.That(patient.IsModified, Is.True);
    }

    [Test]
    public async Task After_a_borrowed_transaction_rolls_back_nothing_is_overwritten()
    {
        await using var connection = await ConnectAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        var borrowed = BusinessDatabase.From(transaction);
        var patient = await SavedInAsync(borrowed);
        await transaction.RollbackAsync();

        patient.City = "Jena";

        await ThrowsAsync<InvalidOperationException>(() => patient.SaveAsync(borrowed));
        Assert.That((await patient.TrySaveAsync(Db)).Succeeded, Is.False);
    }

    [Test]
    public async Task A_borrowed_connection_outside_a_transaction_commits_each_save_and_can_begin_one()
    {
        await using var connection = await ConnectAsync();
        var db = BusinessDatabase.From(connection);
        var patient = await SavedInAsync(db);
        Assert.That(await NamesAsync(), Is.EqualTo("Eve,Ben,Cy"));

        await using (var transaction = await db.BeginTransactionAsync())
        {
            patient.Name = "Fay";
            await patient.SaveAsync(db);
            await ThrowsAsync<InvalidOperationException>(() => transaction.BeginTransactionAsync());
        }

        await patient.SaveAsync(db);
        Assert.That(await NamesAsync(), Is.EqualTo("Fay,Ben,Cy"));
    }

    [Test]
    public async Task Behind_a_snapshot_a_stale_save_is_a_conflict_that_cannot_merge(
        [Values(IsolationLevel.RepeatableRead, IsolationLevel.Serializable)] IsolationLevel level)
    {
        await using var transaction = await Db.BeginTransactionAsync(level);
        var all = await Resident.QueryAsync(transaction, $"SELECT * FROM v_patients ORDER BY pk_patient");
        all.ToList().ForEach(resident => resident.Name += "!");
        await SqlAsync("UPDATE person SET balance = 1 WHERE pk > 1");

        var conflict = (await all[1].TrySaveAsync(transaction)).Conflict!;
        var error = await ThrowsAsync<ConcurrencyConflictException>(() => transaction.SaveAllAsync(all));

        Assert.That((conflict.Kind, conflict.Fields.Count, conflict.TryMerge()), Is.EqualTo((ConflictKind.Changed, 0, false)));
        Assert.That(error.Conflicts.Select(each => each.Target), Is.EqualTo(all.Skip(1)));
        await transaction.CommitAsync();
        Assert.That(await NamesAsync(), Is.EqualTo("Ada,Ben,Cy"));
    }

    [Test]
    public async Task A_transaction_runs_one_operation_at_a_time()
    {
        await using var transaction = await Db.BeginTransactionAsync();
        await using var stream = Patient.StreamAsync(transaction, null).GetAsyncEnumerator();
        await stream.MoveNextAsync();
        stream.Current.Name = "Eve";

        var error = await ThrowsAsync<InvalidOperationException>(() => stream.Current.SaveAsync(transaction));

        Assert.That(error.Message, Does.Contain("read a stream to its end"));
    }

    [Test]
    public async Task Inside_a_TransactionScope_reads_work_and_writes_are_refused()
    {
        using var scope = new TransactionScope(TransactionScopeAsyncFlowOption.Enabled);
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Name = "Eve";

        var error = await ThrowsAsync<InvalidOperationException>(() => patient.SaveAsync(Db));
        await ThrowsAsync<InvalidOperationException>(() => Patient.ChargeAsync(Db, 1, 1));
        await ThrowsAsync<InvalidOperationException>(() => Db.BeginTransactionAsync());

        Assert.That(error.Message, Does.Contain("TransactionScope"));
    }

    private static async Task<Patient> SavedInAsync(BusinessDatabase db)
    {
        var patient = await Patient.FetchAsync(db, 1);
        patient.Name = "Eve";
        await patient.SaveAsync(db);
        return patient;
    }

    private Task<string?> NamesAsync() => ScalarAsync<string>("SELECT string_agg(name, ',' ORDER BY pk) FROM person");
}
