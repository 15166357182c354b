using Dapper;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>A rollback that happens behind our back must not make the next save a success that stores nothing.</summary>
public sealed partial class UnseenRollbackTests() : DatabaseTest(Clinic.Schema + "ALTER TABLE address ADD version uuid;" +
    "UPDATE address SET version = gen_random_uuid()")
{
    [Test]
    public async Task EF_Cores_retrying_strategy_stores_the_edit_of_an_attempt_that_was_rolled_back([Values] bool isCut)
    {
        var patient = await Patient.FetchAsync(Db, 1);
        var attempts = 0;

        await RetryAsync(async (db, connection) =>
        {
            patient.Name = "Ada L.";
            await patient.SaveAsync(db);
            if (++attempts == 1)
            {
                await connection.ExecuteAsync(isCut
                    ? "SELECT pg_terminate_backend(pg_backend_pid())"
                    : "DO 'BEGIN RAISE serialization_failure; END'");
            }
        });

        Assert.That((attempts, await NameAsync(), patient.IsModified), Is.EqualTo((2, "Ada L.", false)));
    }

    [Test]
    public async Task An_increment_that_the_strategy_repeats_is_a_conflict_and_not_stored_twice()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        var attempts = 0;

        var refused = await ThrowsAsync<ConcurrencyConflictException>(() => RetryAsync(async (db, connection) =>
        {
            patient.Balance += 10;
            await patient.SaveAsync(db);
            await connection.ExecuteAsync(++attempts == 1 ? "DO 'BEGIN RAISE serialization_failure; END'" : "SELECT 1");
        }));

        Assert.That(refused.Message, Does.Contain("rolled back"));
        Assert.That(refused.Conflict.TryMerge(), Is.False);
        Assert.That((await patient.TrySaveAsync(Db)).Succeeded, Is.False, "Saving again does not get past it.");
        Assert.That(await ScalarAsync<decimal>("SELECT balance FROM person WHERE pk = 1"), Is.Zero);
    }

    [Test]
    public async Task Merging_after_a_rollback_keeps_the_edit_that_was_undone_and_the_later_one()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Name = "Ada L.";
        await RolledBackAsync(db => patient.SaveAsync(db));
        patient.City = "Jena";

        Assert.That((await patient.TrySaveAsync(Db)).Conflict?.TryMerge(), Is.True);
        await patient.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT name || city FROM v_patients WHERE pk_patient = 1"), Is.EqualTo("Ada L.Jena"));
    }

    [Test]
    public async Task A_save_that_a_savepoint_undid_is_stored_by_the_next([Values] bool isOurs, [Values] bool commitsFirst)
    {
        var (patient, address) = (await Patient.FetchAsync(Db, 1), await Address.FetchAsync(Db, 2));
        await using var connection = await ConnectAsync();
        await using var ours = isOurs ? await Db.BeginTransactionAsync() : null;
        var transaction = ours?.Transaction ?? await connection.BeginTransactionAsync();
        var db = ours ?? BusinessDatabase.From(transaction);
        patient.Born = null;
        await patient.SaveAsync(db);
        await transaction.SaveAsync("mine");
        (patient.Name, address.City) = ("Ada L.", "Jena");
        await patient.SaveAsync(db);
        await address.SaveAsync(db);
        await transaction.RollbackAsync("mine");

        await (commitsFirst ? CommitAsync() : Task.CompletedTask);
        await (commitsFirst ? Db : db).SaveAllAsync([patient, address]);
        await (commitsFirst ? Task.CompletedTask : CommitAsync());

        Assert.That(
            await ScalarAsync<string>(
                "SELECT (name, born, (SELECT city FROM address WHERE pk = 2))::text FROM person WHERE pk = 1"),
            Is.EqualTo("(\"Ada L.\",,Jena)"));

        Task CommitAsync() => ours?.CommitAsync() ?? transaction.CommitAsync();
    }

    [Test]
    public async Task A_commit_hook_does_not_hear_of_a_save_that_a_savepoint_undid()
    {
        var hook = new Committed();
        await using var db = BusinessDatabase.Create(ConnectionString, new() { Hooks = { hook } });
        var (kept, undone) = (await Patient.FetchAsync(db, 1), await Patient.FetchAsync(db, 3));
        (kept.Name, undone.Name) = ("Ada L.", "Cyril");
        await using var transaction = await db.BeginTransactionAsync();
        await kept.SaveAsync(transaction);
        await transaction.Transaction.SaveAsync("mine");
        await undone.SaveAsync(transaction);
        await transaction.Transaction.RollbackAsync("mine");
        await transaction.CommitAsync();

        Assert.That(hook.Targets, Is.EqualTo([kept]));
    }

    [Test]
    public async Task A_commit_hook_that_refetches_an_object_still_hears_of_its_later_saves()
    {
        var hook = new Committed { Then = save => save.Target.RefetchAsync(save.Database) };
        await using var db = BusinessDatabase.Create(ConnectionString, new() { Hooks = { hook } });
        var patient = await Patient.FetchAsync(db, 1);
        await using var transaction = await db.BeginTransactionAsync();
        await transaction.Transaction.SaveAsync("mine");
        patient.Name = "Ada L.";
        await patient.SaveAsync(transaction);
        patient.City = "Jena";
        await patient.SaveAsync(transaction);
        await transaction.CommitAsync();

        Assert.That(hook.Targets, Is.EqualTo([patient, patient]));
    }

    [Test]
    public async Task A_delete_that_was_rolled_back_can_be_made_again()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        await RolledBackAsync(db => patient.DeleteAsync(db));

        await patient.DeleteAsync(Db);

        Assert.That(await NameAsync(), Is.Null);
    }

    [Test]
    public async Task A_save_that_was_committed_is_not_made_again_over_a_later_edit()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Name = "Ada L.";
        await RetryAsync((db, _) => patient.SaveAsync(db));
        await SqlAsync("UPDATE person SET name = 'Eve' WHERE pk = 1");

        await patient.SaveAsync(Db);

        Assert.That(await NameAsync(), Is.EqualTo("Eve"));
    }

    [Test]
    public async Task A_refetch_after_the_rollback_starts_afresh_but_one_before_it_keeps_the_edit([Values] bool isBefore)
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Name = "Ada L.";
        await RolledBackAsync(async db =>
        {
            await patient.SaveAsync(db);
            await (isBefore ? patient.RefetchAsync(db) : Task.CompletedTask);
        });
        await (isBefore ? Task.CompletedTask : patient.RefetchAsync(Db));

        await patient.SaveAsync(Db);

        Assert.That((patient.Name, await NameAsync()), Is.EqualTo(isBefore ? ("Ada L.", "Ada L.") : ("Ada", "Ada")));
    }

    [Test]
    public async Task A_save_waits_a_little_for_the_other_transaction_to_end()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Name = "Ada L.";
        await using var connection = await ConnectAsync();
        var transaction = await connection.BeginTransactionAsync();
        await patient.SaveAsync(BusinessDatabase.From(transaction));

        var saving = patient.SaveAsync(Db);
        await Task.Delay(30);
        await transaction.RollbackAsync();
        await saving;

        Assert.That(await NameAsync(), Is.EqualTo("Ada L."));
    }

    [Test]
    public async Task An_object_whose_creation_was_rolled_back_fails_the_save([Values] bool isOurs)
    {
        Patient created = null!;
        if (isOurs)
        {
            await using var transaction = await Db.BeginTransactionAsync();
            created = await Patient.CreateAsync(transaction, 1, "Dan");
        }
        else
        {
            await RolledBackAsync(async db => created = await Patient.CreateAsync(db, 1, "Dan"));
        }

        var edited = await Patient.FetchAsync(Db, 1);
        edited.Name = "Ada L.";
        var refused = await ThrowsAsync<ConcurrencyConflictException>(() => Db.SaveAllAsync([created, edited]));

        Assert.That(refused.Message, Does.Contain("has no row"));
        Assert.That(await NameAsync(), Is.EqualTo("Ada"));
    }

    private Task<string?> NameAsync() => ScalarAsync<string>("SELECT name FROM person WHERE pk = 1");

    private async Task RolledBackAsync(Func<BusinessDatabase, Task> work)
    {
        await using var connection = await ConnectAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        await work(BusinessDatabase.From(transaction));
    }

    private async Task RetryAsync(Func<BusinessDatabase, NpgsqlConnection, Task> work)
    {
        await using var context = new DbContext(new DbContextOptionsBuilder()
            .UseNpgsql($"{ConnectionString};Pooling=false", npgsql => npgsql.EnableRetryOnFailure(3, TimeSpan.Zero, null))
            .Options);
        await context.Database.CreateExecutionStrategy().ExecuteAsync(async () =>
        {
            await using var transaction = await context.Database.BeginTransactionAsync();
            var npgsql = (NpgsqlTransaction)transaction.GetDbTransaction();
            await work(BusinessDatabase.From(npgsql), npgsql.Connection!);
            await transaction.CommitAsync();
        });
    }

    [FetchSql("SELECT * FROM address WHERE pk = @pk")]
    [StoreSql(
        "UPDATE address SET city = @city, version = gen_random_uuid() WHERE pk = @pk AND version = @version RETURNING version")]
    internal sealed partial class Address
    {
        public partial int Pk { get; }
        [Updatable] public partial string City { get; set; }
        [RowVersion] public partial Guid Version { get; }
    }

    private sealed class Committed : SaveHook
    {
        public List<BusinessObject> Targets { get; } = [];

        public Func<SaveEvent, Task> Then { get; init; } = _ => Task.CompletedTask;

        public override ValueTask AfterCommitAsync(SaveEvent save)
        {
            Targets.Add(save.Target);
            return new(Then(save));
        }
    }
}
