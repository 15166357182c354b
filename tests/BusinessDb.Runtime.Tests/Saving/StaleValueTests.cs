namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>
/// An object must never hold a current version with an old value, which its next save would write back.
/// </summary>
public sealed partial class StaleValueTests() : DatabaseTest(Clinic.Schema + "ALTER TABLE address ADD zip text;")
{
    [Test]
    public async Task A_skipped_statement_keeps_its_version_unless_the_read_only_fields_that_it_writes_come_back()
    {
        var tenant = await Tenant.FetchAsync(Db, 1);
        await SqlAsync("UPDATE address SET zip = '04109'");
        tenant.Name = "Ada L.";
        await tenant.SaveAsync(Db);

        tenant.City = "Lipsia";
        var result = await tenant.TrySaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT zip FROM address WHERE pk = 1"), Is.EqualTo("04109"));
        Assert.That(result.Conflict?.TryMerge(), Is.True);
    }

    [Test]
    public async Task A_value_returned_before_its_checked_statement_has_run_does_not_replace_the_edit()
    {
        var mover = await Mover.FetchAsync(Db, 1);
        mover.City = "Jena";

        await mover.SaveAsync(Db);

        Assert.That((mover.City, mover.IsModified), Is.EqualTo(("Jena", false)));
    }

    [Test]
    public async Task What_a_trigger_of_another_class_writes_during_SaveAll_is_not_overwritten_later(
        [Values("", "INITIALLY DEFERRED")] string timing)
    {
        await SqlAsync($"""
            CREATE FUNCTION charge() RETURNS trigger LANGUAGE plpgsql
                AS 'BEGIN UPDATE person SET balance = balance + 10 WHERE pk = 1; RETURN NULL; END';
            CREATE CONSTRAINT TRIGGER charge AFTER INSERT ON note {timing} FOR EACH ROW EXECUTE FUNCTION charge();
            """);
        var (payer, resident) = (await Patient.FetchAsync(Db, 1), await Resident.FetchAsync(Db, 3));
        (payer.Name, resident.Remark) = ("Ada L.", "Ada pays");
        await Db.SaveAllAsync([payer, resident]);

        payer.Name = "Ada Lovelace";
        var result = await payer.TrySaveAsync(Db);

        Assert.That(await ScalarAsync<decimal>("SELECT balance FROM person WHERE pk = 1"), Is.EqualTo(10));
        Assert.That(result.Conflict?.TryMerge(), Is.True);
    }

    [FetchSql("SELECT v.*, zip FROM v_patients v JOIN address a ON a.pk = v.pk_address WHERE pk_patient = @pk_patient")]
    [StoreSql(Clinic.StoreName)]
    [StoreSql(
        """
        UPDATE address SET city = @city, zip = @zip WHERE pk = @pk_address AND xmin = @xmin_address
        RETURNING xmin AS xmin_address
        """,
        OnlyWhenChanged = true)]
    [StoreSql("SELECT city, xmin_address FROM v_patients WHERE pk_patient = @pk_patient")]
    internal sealed partial class Tenant
    {
        public partial int PkPatient { get; }
        public partial int PkAddress { get; }
        public partial string? Zip { get; }
        [Updatable] public partial string Name { get; set; }
        [Updatable] public partial string City { get; set; }
        [RowVersion] public partial uint XminPerson { get; }
        [RowVersion] public partial uint XminAddress { get; }
    }

    [FetchSql(Clinic.Fetch)]
    [StoreSql("INSERT INTO note VALUES (@pk_patient, 'moves to ' || @city)", Unchecked = true)]
    [StoreSql(Clinic.Fetch)]
    [StoreSql(Clinic.StoreCity)]
    internal sealed partial class Mover
    {
        public partial int PkPatient { get; }
        public partial int PkAddress { get; }
        [Updatable] public partial string City { get; set; }
        [RowVersion] public partial uint XminAddress { get; }
    }
}
