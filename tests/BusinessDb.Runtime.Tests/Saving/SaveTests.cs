using Dapper;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Saving;

[TestFixture(true)]
[TestFixture(false)]
public sealed class SaveTests(bool oneTripSaves) : DatabaseTest(Clinic.Schema, oneTripSaves)
{
    [Test]
    public async Task A_save_writes_both_tables_and_can_be_followed_by_another()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        for (var round = 1; round <= 4; round++)
        {
            (patient.Name, patient.City) = ($"Ada {round}", $"City {round}");
            await patient.SaveAsync(Db);
        }

        Assert.That(patient.IsModified, Is.False);
        Assert.That(await RowAsync(1), Is.EqualTo("Ada 4, City 4"));
    }

    [Test]
    public async Task An_unmodified_object_is_saved_without_the_database()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        await Db.DisposeAsync();

        Assert.That((await patient.TrySaveAsync(Db)).Succeeded, Is.True);
    }

    [TestCase("UPDATE person SET born = NULL WHERE pk = 1")]
    [TestCase("UPDATE address SET city = city")]
    public async Task A_change_to_either_table_undoes_the_whole_save_and_keeps_the_edits(string theirs)
    {
        var patient = await Patient.FetchAsync(Db, 1);
        var versions = (patient.XminPerson, patient.XminAddress);
        (patient.Name, patient.City, patient.Balance) = ("Eve", "Jena", 1.005m);
        await SqlAsync(theirs);

        var error = await ThrowsAsync<ConcurrencyConflictException>(() => patient.SaveAsync(Db));

        Assert.That(await RowAsync(1), Is.EqualTo("Ada, Leipzig"));
        Assert.That((patient.Name, patient.City, patient.Balance), Is.EqualTo(("Eve", "Jena", 1.005m)));
        Assert.That((patient.XminPerson, patient.XminAddress), Is.EqualTo(versions));
        Assert.That(error.ToString(), Does.Contain("Patient(PkPatient=1)").And.Not.Contain("Eve"));
    }

    [Test]
    public async Task A_statement_whose_fields_did_not_change_is_checked_all_the_same()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Name = "Eve";
        await SqlAsync("UPDATE address SET city = 'Jena'");

        Assert.That((await patient.TrySaveAsync(Db)).Succeeded, Is.False);
    }

    [Test]
    public async Task Returned_columns_flow_back_and_are_announced()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Balance = 1.005m;
        var heard = new List<string?>();
        patient.PropertyChanged += (_, change) => heard.Add(change.PropertyName);

        await patient.SaveAsync(Db);

        Assert.That((patient.Balance, patient.IsModified), Is.EqualTo((1.01m, false)));
        Assert.That(heard, Is.EqualTo(["Balance", "XminPerson", "XminAddress", "IsModified"]));
    }

    [Test]
    public async Task An_array_that_is_still_held_after_a_save_can_be_edited_again()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        var tags = patient.Tags!;
        foreach (var i in new[] { 0, 1 })
        {
            tags[i] = "x";
            await patient.SaveAsync(Db);
        }

        Assert.That(await ScalarAsync<string>("SELECT tags::text FROM person WHERE pk = 1"), Is.EqualTo("{x,x}"));
    }

    [Test]
    public async Task The_servers_error_passes_through_and_the_object_can_be_mended()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        (patient.Name, patient.City) = ("Ben", "Jena");

        var error = await ThrowsAsync<PostgresException>(() => patient.SaveAsync(Db));
        patient.Name = "Bea";
        await patient.SaveAsync(Db);

        Assert.That(error.SqlState, Is.EqualTo(PostgresErrorCodes.UniqueViolation));
        Assert.That(await RowAsync(1), Is.EqualTo("Bea, Jena"));
    }

    [Test]
    public async Task Null_in_a_field_that_is_not_nullable_is_refused()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.City = null!;

        var error = await ThrowsAsync<FieldMappingException>(() => patient.SaveAsync(Db));

        Assert.That(error.Message, Does.StartWith("Patient.City (column \"city\") cannot be sent: it is null."));
    }

    [Test]
    public async Task An_edit_made_during_a_save_stays_pending_and_a_second_save_throws()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        (patient.Name, patient.Balance) = ("Eve", 1);
        patient.Tags![0] = "sent";
        await using var other = await ConnectAsync();
        await other.ExecuteAsync("BEGIN; SELECT FROM person FOR UPDATE");

        var save = patient.SaveAsync(Db);
        await UntilSomeoneWaitsAsync();
        (patient.Name, patient.Balance) = ("Ada", 2);
        patient.Tags[0] = "later";
        await ThrowsAsync<InvalidOperationException>(() => patient.SaveAsync(Db));
        await other.ExecuteAsync("ROLLBACK");
        await save;

        Assert.That(await RowAsync(1), Is.EqualTo("Eve, Leipzig"));
        Assert.That(patient.GetChanges().Select(change => change.Field.Name), Is.EqualTo(["Name", "Balance", "Tags"]));
        await patient.SaveAsync(Db);
        Assert.That(await RowAsync(1), Is.EqualTo("Ada, Leipzig"));
    }

    [Test]
    public async Task A_shared_parent_is_left_alone_unless_it_was_edited()
    {
        var (ada, ben) = (await Resident.FetchAsync(Db, 1), await Resident.FetchAsync(Db, 2));
        ben.City = "Jena";
        await ben.SaveAsync(Db);

        ada.Name = "Eve";
        await ada.SaveAsync(Db);
        ada.City = "Gera";

        Assert.That((await ada.TrySaveAsync(Db)).Conflict!.Fields.Single().Theirs, Is.EqualTo("Jena"));
        Assert.That(await RowAsync(1), Is.EqualTo("Eve, Jena"));
    }

    [Test]
    public async Task An_absent_optional_row_is_skipped_until_it_is_edited_and_then_only_one_user_creates_it()
    {
        var mine = await Resident.FetchAsync(Db, 1);
        mine.Name = "Eve";
        await mine.SaveAsync(Db);
        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM note"), Is.Zero);

        await SqlAsync("INSERT INTO note VALUES (1, 'theirs')");
        mine.Remark = "mine";
        Assert.That((await mine.TrySaveAsync(Db)).Conflict!.Fields.Single().Clashes, Is.True);

        await SqlAsync("DELETE FROM note");
        await mine.SaveAsync(Db);
        mine.Remark = "mine again";
        await mine.SaveAsync(Db);
        Assert.That(await ScalarAsync<string>("SELECT body FROM note"), Is.EqualTo("mine again"));
    }

    [Test]
    public async Task A_stale_save_is_a_conflict_under_a_serializable_default()
    {
        await using var db = BusinessDatabase.Create(
            ConnectionString + ";Options=-c default_transaction_isolation=serializable", new() { OneTripSaves = OneTripSaves });
        var patient = await Patient.FetchAsync(db, 1);
        patient.Name = "Eve";
        await using var other = await ConnectAsync();
        await other.ExecuteAsync("BEGIN; UPDATE person SET balance = 5 WHERE pk = 1");

        var save = patient.TrySaveAsync(db);
        await UntilSomeoneWaitsAsync();
        await other.ExecuteAsync("COMMIT");

        Assert.That((await save).Conflict!.TryMerge(), Is.True);
    }

    [Test]
    public async Task A_target_with_a_rule_is_saved_and_checked()
    {
        await SqlAsync(
            "CREATE TABLE log (pk int); CREATE RULE logged AS ON UPDATE TO person DO ALSO INSERT INTO log VALUES (old.pk)");
        var (first, second) = (await Ruled.FetchAsync(Db, 1), await Ruled.FetchAsync(Db, 1));
        (first.Name, second.Name) = ("Eve", "Fay");

        await first.SaveAsync(Db);

        Assert.That((await second.TrySaveAsync(Db)).Succeeded, Is.False);
        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM log"), Is.EqualTo(1));
    }

    [Test]
    public async Task A_returned_value_that_cannot_be_read_says_whether_the_save_was_stored()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        await SqlAsync("""
            CREATE FUNCTION spoil() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN new.balance = 'NaN'; RETURN new; END $$;
            CREATE TRIGGER spoil BEFORE UPDATE ON person FOR EACH ROW EXECUTE FUNCTION spoil()
            """);
        patient.Name = "Eve";

        var error = await ThrowsAsync<FieldMappingException>(() => patient.SaveAsync(Db));

        Assert.That(error.Message.Contains("was stored, but", StringComparison.Ordinal), Is.EqualTo(OneTripSaves));
        Assert.That(await RowAsync(1), Is.EqualTo(OneTripSaves ? "Eve, Leipzig" : "Ada, Leipzig"));
        Assert.That(patient.Name, Is.EqualTo("Eve"));
    }

    [Test]
    public async Task A_delete_is_checked_and_ends_the_object()
    {
        var (stale, other) = (await Patient.FetchAsync(Db, 1), await Patient.FetchAsync(Db, 1));
        other.Name = "Eve";
        await other.SaveAsync(Db);

        await ThrowsAsync<ConcurrencyConflictException>(() => stale.DeleteAsync(Db));
        await other.DeleteAsync(Db);

        Assert.That(await Patient.FindAsync(Db, 1), Is.Null);
        await ThrowsAsync<InvalidOperationException>(() => other.SaveAsync(Db));
        var again = await ThrowsAsync<ConcurrencyConflictException>(() => stale.DeleteAsync(Db));
        Assert.That(again.Conflict.Kind, Is.EqualTo(ConflictKind.Deleted));
    }

    private Task<string?> RowAsync(int pk) =>
        ScalarAsync<string>($"SELECT name || ', ' || city FROM v_patients WHERE pk_patient = {pk}");
}

/// <summary>A class of its own, since a class that has met a rule takes two trips for good.</summary>
[FetchSql(Clinic.Fetch)]
[StoreSql(Clinic.StoreName)]
internal sealed partial class Ruled
{
    public partial int PkPatient { get; }
    [Updatable] public partial string Name { get; set; }
    [RowVersion] public partial uint XminPerson { get; }
}
