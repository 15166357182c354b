using System.Data;
using Dapper;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>Changes that a statement's own version check does not meet, and failures that must name their true cause.</summary>
public sealed class HiddenChangeTests() : DatabaseTest(Clinic.Schema)
{
    [Test]
    public async Task A_write_under_the_same_xmin_is_a_conflict_or_stays([Values] bool isSameField, [Values] bool commitsFirst)
    {
        await using var transaction = await Db.BeginTransactionAsync();
        await transaction.Connection.ExecuteAsync("UPDATE person SET balance = 1 WHERE pk = 1");
        var patient = await Patient.FetchAsync(transaction, 1);
        await transaction.Connection.ExecuteAsync("UPDATE person SET balance = 2 WHERE pk = 1");
        await (commitsFirst ? transaction.CommitAsync() : Task.CompletedTask);
        (patient.Name, patient.Balance) = ("Ada L.", isSameField ? 11 : patient.Balance);

        var result = await patient.TrySaveAsync(commitsFirst ? Db : transaction);
        await (commitsFirst ? Task.CompletedTask : transaction.CommitAsync());

        Assert.That(result.Conflict?.Fields.Single(field => field.Clashes).Theirs, Is.EqualTo(isSameField ? 2m : null));
        Assert.That(await ScalarAsync<decimal>("SELECT balance FROM person WHERE pk = 1"), Is.EqualTo(2));
    }

    [Test]
    public async Task An_edit_that_undoes_another_writers_change_outlives_a_rollback()
    {
        var resident = await Resident.FetchAsync(Db, 1);
        await using (var transaction = await Db.BeginTransactionAsync())
        {
            resident.Name = "Ada L.";
            await resident.SaveAsync(transaction);
            await SqlAsync("UPDATE address SET city = 'Jena' WHERE pk = 1");
            await resident.RefetchAsync(transaction);
            resident.City = "Leipzig";
            await resident.SaveAsync(transaction);
        }

        Assert.That((await resident.TrySaveAsync(Db)).Conflict?.TryMerge(), Is.True);
        await resident.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT name || city FROM v_patients WHERE pk_patient = 1"), Is.EqualTo("Ada L.Leipzig"));
    }

    [Test]
    public async Task A_delete_does_not_take_along_an_optional_row_that_it_has_not_seen([Values] bool isStillOpen)
    {
        var lodger = await Lodger.FetchAsync(Db, 1);
        await using var other = await ConnectAsync();
        await other.ExecuteAsync($"BEGIN; INSERT INTO note VALUES (1, 'Allergic'); {(isStillOpen ? "" : "COMMIT")}");

        var deleting = lodger.DeleteAsync(Db);
        if (isStillOpen)
        {
            await UntilSomeoneWaitsAsync();
            await other.ExecuteAsync("COMMIT");
        }

        var conflict = (await ThrowsAsync<ConcurrencyConflictException>(() => deleting)).Conflict;
        Assert.That(conflict.Fields.Single().Theirs, Is.EqualTo("Allergic"));
        Assert.That(conflict.TryMerge(), Is.True);
        await SqlAsync("UPDATE note SET body = 'Very allergic'");
        await ThrowsAsync<ConcurrencyConflictException>(() => lodger.DeleteAsync(Db));
        await lodger.RefetchAsync(Db);
        await lodger.DeleteAsync(Db);
        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM note"), Is.Zero);
    }

    [Test]
    public async Task A_role_that_may_delete_but_not_lock_still_deletes()
    {
        await SqlAsync("""
            CREATE ROLE reaper; GRANT USAGE ON SCHEMA public TO reaper;
            GRANT SELECT, DELETE ON ALL TABLES IN SCHEMA public TO reaper
            """);
        await using var limited = BusinessDatabase.Create($"{ConnectionString};Options=-c role=reaper");

        await (await Lodger.FetchAsync(limited, 1)).DeleteAsync(limited);

        Assert.That(await Lodger.FindAsync(Db, 1), Is.Null);
    }

    [Test]
    public async Task Of_two_batches_that_deadlock_one_is_saved_and_the_other_is_a_conflict()
    {
        await SqlAsync("""
            CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql
                AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NULL; END';
            CREATE TRIGGER linger AFTER UPDATE ON person FOR EACH ROW EXECUTE FUNCTION linger();
            """);
        await using var db = BusinessDatabase.Create($"{ConnectionString};Options=-c deadlock_timeout=50ms");
        Patient[][] batches = [await EditedAsync(db, 1, 3), await EditedAsync(db, 3, 1)];
        await using var gate = await ConnectAsync();
        await gate.ExecuteAsync("SELECT pg_advisory_lock(1)");

        var saves = Array.ConvertAll(batches, batch => db.SaveAllAsync(batch));
        while (await ScalarAsync<int>(
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'") < 2)
        {
            await Task.Delay(5);
        }

        await gate.ExecuteAsync("SELECT pg_advisory_unlock(1)");
        await Task.WhenAll(saves).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        var failure = saves.Single(save => !save.IsCompletedSuccessfully).Exception!.InnerException;
        Assert.That((failure as ConcurrencyConflictException)?.Conflicts, Has.Count.EqualTo(2));
        Assert.That(await ScalarAsync<decimal>("SELECT sum(balance) FROM person"), Is.EqualTo(2));
    }

    [Test]
    public async Task A_row_that_a_policy_hides_is_not_said_to_be_deleted_for_certain()
    {
        await SqlAsync("""
            CREATE ROLE nurse; GRANT USAGE ON SCHEMA public TO nurse; GRANT ALL ON ALL TABLES IN SCHEMA public TO nurse;
            ALTER VIEW v_patients SET (security_invoker); ALTER TABLE person ENABLE ROW LEVEL SECURITY;
            CREATE POLICY own_ward ON person USING (ward = 1)
            """);
        await using var limited = BusinessDatabase.Create($"{ConnectionString};Options=-c role=nurse");
        var patient = (await EditedAsync(limited, 1))[0];
        await SqlAsync("UPDATE person SET ward = 2");

        var refused = await ThrowsAsync<ConcurrencyConflictException>(() => patient.SaveAsync(limited));

        Assert.That(refused.Message, Does.Contain("deleted by someone else, or a row policy now hides it"));
    }

    [Test]
    public async Task A_failure_over_what_a_serializable_transaction_has_read_is_no_conflict()
    {
        await using var first = await Db.BeginTransactionAsync(IsolationLevel.Serializable);
        await using var second = await Db.BeginTransactionAsync(IsolationLevel.Serializable);
        var (mine, theirs) = (await EditedAsync(first, 1, 3), await EditedAsync(second, 1, 3));
        await theirs[1].SaveAsync(second);
        await second.CommitAsync();

        var error = await ThrowsAsync<PostgresException>(() => mine[0].SaveAsync(first));

        Assert.That(error.MessageText, Does.Contain("read/write dependencies"));
        Assert.That(mine[0].IsModified, Is.True);
    }

    [Test]
    public async Task Every_stale_upsert_is_listed_under_a_generic_plan()
    {
        await SqlAsync("INSERT INTO note VALUES (2, 'Old')");
        await using var db = BusinessDatabase.Create($"{ConnectionString};Options=-c plan_cache_mode=force_generic_plan");
        Resident[] residents = [await Resident.FetchAsync(db, 1), await Resident.FetchAsync(db, 2)];
        Array.ForEach(residents, resident => resident.Remark = "Mine");
        await SqlAsync("DELETE FROM note; INSERT INTO note VALUES (1, 'Theirs')");

        var refused = await ThrowsAsync<ConcurrencyConflictException>(() => db.SaveAllAsync(residents));

        Assert.That(refused.Conflicts.Select(conflict => conflict.Target), Is.EqualTo(residents));
    }

    [TestCase("SELECT 1", true)]
    [TestCase("UPDATE address SET city = 'Jena' WHERE pk = 1", false)]
    [TestCase("INSERT INTO note VALUES (1, 'Allergic')", false)]
    public async Task A_save_can_require_that_another_object_still_stands(string meanwhile, bool stands)
    {
        var (basis, edited) = (await Resident.FetchAsync(Db, 1), (await EditedAsync(Db, 3))[0]);
        basis.RequireUnchanged();
        await SqlAsync(meanwhile);

        var saving = Db.SaveAllAsync([edited, basis]);
        await saving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        var conflict = (saving.Exception?.InnerException as ConcurrencyConflictException)?.Conflict;
        Assert.That(
            (conflict?.Target, conflict?.TryMerge()), Is.EqualTo(stands ? (null, null) : ((BusinessObject?)basis, (bool?)false)));
        Assert.That(await ScalarAsync<decimal>("SELECT balance FROM person WHERE pk = 3"), Is.EqualTo(stands ? 1 : 0));
        Assert.That(basis.IsModified, Is.False);
    }

    private static async Task<Patient[]> EditedAsync(BusinessDatabase db, params int[] keys)
    {
        var patients = new List<Patient>();
        foreach (var key in keys)
        {
            patients.Add(await Patient.FetchAsync(db, key));
            patients[^1].Balance++;
        }

        return [.. patients];
    }
}

[FetchSql(Clinic.Fetch)]
[DeleteSql("DELETE FROM person WHERE pk = @pk_patient AND xmin = @xmin_person")]
internal sealed partial class Lodger
{
    public partial int PkPatient { get; }
    public partial string? Note { get; }
    [RowVersion] public partial uint XminPerson { get; }
    [RowVersion] public partial uint? XminNote { get; }
}
