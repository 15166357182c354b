using Dapper;

namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>Statements other than a plain checked update: refreshes, unchecked writes, functions and procedures.</summary>
[TestFixture(true)]
[TestFixture(false)]
public sealed partial class StatementTests(bool oneTripSaves) : DatabaseTest(Clinic.Schema + Routines, oneTripSaves)
{
    private const string Routines = """
        CREATE TABLE log (entry text);
        CREATE PROCEDURE note_down(entry text) LANGUAGE sql AS 'INSERT INTO log VALUES (entry)';
        CREATE FUNCTION rename(key int, new_name text, version xid) RETURNS SETOF xid LANGUAGE sql
            AS 'UPDATE person SET name = new_name WHERE pk = key AND xmin = version RETURNING xmin';
        """;

    private const string StoreNameSilently =
        "UPDATE person SET name = upper(@name) WHERE pk = @pk_patient AND xmin = @xmin_person";

    [Test]
    public async Task A_trailing_select_never_hides_a_stale_update()
    {
        var (first, second) = (await Refreshed.FetchAsync(Db, 1), await Refreshed.FetchAsync(Db, 1));
        (first.Name, second.Name) = ("Eve", "Fay");
        await first.SaveAsync(Db);

        Assert.That((await second.TrySaveAsync(Db)).Succeeded, Is.False);
        Assert.That((await second.TrySaveAsync(Db)).Succeeded, Is.False);
        Assert.That((first.Name, second.Name), Is.EqualTo(("EVE", "Fay")));
    }

    [Test]
    public async Task Another_writers_version_is_adopted_together_with_their_values()
    {
        var patient = await Refreshed.FetchAsync(Db, 1);
        await SqlAsync("UPDATE address SET city = 'Jena'");
        patient.Name = "Eve";

        await patient.SaveAsync(Db);

        Assert.That(patient.City, Is.EqualTo("Jena"));
        patient.City = "Gera";
        Assert.That((await patient.TrySaveAsync(Db)).Succeeded, Is.True);
    }

    [Test]
    public async Task Another_writers_version_is_not_adopted_without_their_values()
    {
        var patient = await VersionsRefreshed.FetchAsync(Db, 1);
        await SqlAsync("UPDATE address SET city = 'Jena'");
        patient.Name = "Eve";
        await patient.SaveAsync(Db);

        patient.City = "Gera";

        Assert.That((await patient.TrySaveAsync(Db)).Conflict!.Fields.Single(f => f.Clashes).Theirs, Is.EqualTo("Jena"));
    }

    [Test]
    public async Task Another_writers_version_is_not_adopted_under_a_pending_edit()
    {
        var patient = await Refreshed.FetchAsync(Db, 1);
        await SqlAsync("UPDATE address SET city = 'Jena'");
        patient.Name = "Eve";
        await using var other = await ConnectAsync();
        await other.ExecuteAsync("BEGIN; SELECT FROM person FOR UPDATE");

        var save = patient.SaveAsync(Db);
        await UntilSomeoneWaitsAsync();
        patient.City = "Gera";
        await other.ExecuteAsync("ROLLBACK");
        await save;

        var clash = (await patient.TrySaveAsync(Db)).Conflict!.Fields.Single();
        Assert.That((clash.Original, clash.Mine, clash.Theirs), Is.EqualTo(("Leipzig", "Gera", "Jena")));
    }

    [Test]
    public async Task A_refresh_that_finds_no_row_undoes_the_save()
    {
        var patient = await Refreshed.FetchAsync(Db, 1);
        patient.Name = "hidden";

        var error = await ThrowsAsync<UnexpectedRowCountException>(() => patient.SaveAsync(Db));

        Assert.That(error.Message, Does.Contain("[StoreSql] number 3 returned no row"));
        Assert.That(await ScalarAsync<string>("SELECT name FROM person WHERE pk = 1"), Is.EqualTo("Ada"));
    }

    [Test]
    public async Task A_prepared_refresh_survives_a_new_column()
    {
        var patient = await Mixed.FetchAsync(Db, 1);
        for (var i = 0; i < 6; i++)
        {
            await SqlAsync(i == 4 ? "ALTER TABLE person ADD phone text" : "SELECT 1");
            patient.Name = $"Eve {i}";
            await patient.SaveAsync(Db);
        }

        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM log"), Is.EqualTo(6));
    }

    [Test]
    public async Task Procedures_functions_and_unchecked_writes_take_part_and_are_undone_with_the_rest()
    {
        var (first, second) = (await Mixed.FetchAsync(Db, 1), await Mixed.FetchAsync(Db, 1));
        (first.Name, second.Name) = ("Eve", "Fay");

        await first.SaveAsync(Db);

        Assert.That((await second.TrySaveAsync(Db)).Succeeded, Is.False);
        Assert.That((first.Name, first.Ward), Is.EqualTo(("Eve", 1)));
        Assert.That(await ScalarAsync<string>("SELECT string_agg(entry, ',') FROM log"), Is.EqualTo("Eve"));
        Assert.That(await ScalarAsync<int>("SELECT sum(ward) FROM person"), Is.EqualTo(5));
    }

    [Test]
    public async Task A_write_that_matches_several_rows_is_undone()
    {
        var patient = await TooWide.FetchAsync(Db, 1);
        patient.Ward = 7;

        var error = await ThrowsAsync<UnexpectedRowCountException>(() => patient.SaveAsync(Db));

        Assert.That(error.Message, Does.Contain("matched 3 rows"));
        Assert.That(await ScalarAsync<int>("SELECT max(ward) FROM person"), Is.EqualTo(1));
    }

    [Test]
    public async Task A_condition_that_refuses_the_write_is_no_conflict()
    {
        var patient = await TooWide.FetchAsync(Db, 1);
        patient.Ward = -1;

        var error = await ThrowsAsync<UnexpectedRowCountException>(() => patient.TrySaveAsync(Db));

        Assert.That(error.Message, Does.Contain("A trigger, a row policy or a condition").And.Contain("OnlyWhenChanged"));
    }

    [FetchSql(Clinic.Fetch)]
    [StoreSql(StoreNameSilently)]
    [StoreSql(Clinic.StoreCity, OnlyWhenChanged = true)]
    [StoreSql(Clinic.Fetch + " AND name <> 'HIDDEN'")]
    private sealed partial class Refreshed
    {
        public partial int PkPatient { get; }
        public partial int PkAddress { get; }
        [Updatable] public partial string Name { get; set; }
        [Updatable] public partial string City { get; set; }
        [RowVersion] public partial uint XminPerson { get; }
        [RowVersion] public partial uint XminAddress { get; }
    }

    [FetchSql(Clinic.Fetch)]
    [StoreSql(StoreNameSilently)]
    [StoreSql(Clinic.StoreCity, OnlyWhenChanged = true)]
    [StoreSql("SELECT name, xmin_person, xmin_address FROM v_patients WHERE pk_patient = @pk_patient")]
    private sealed partial class VersionsRefreshed
    {
        public partial int PkPatient { get; }
        public partial int PkAddress { get; }
        [Updatable] public partial string Name { get; set; }
        [Updatable] public partial string City { get; set; }
        [RowVersion] public partial uint XminPerson { get; }
        [RowVersion] public partial uint XminAddress { get; }
    }

    [FetchSql(Clinic.Fetch)]
    [StoreSql("SELECT * FROM person WHERE pk = @pk_patient")]
    [StoreSql("CALL note_down(@name)", Unchecked = true)]
    [StoreSql("SELECT rename(@pk_patient, @name, @xmin_person) AS xmin_person", SelfChecked = true)]
    [StoreSql("UPDATE person SET ward = ward + 1 WHERE pk <> @pk_patient RETURNING ward", Unchecked = true)]
    private sealed partial class Mixed
    {
        public partial int PkPatient { get; }
        public partial int Ward { get; }
        [Updatable] public partial string Name { get; set; }
        [RowVersion] public partial uint XminPerson { get; }
    }

    [FetchSql(Clinic.Fetch)]
    [StoreSql("UPDATE person SET ward = @ward WHERE @ward > 0 AND xmin = @xmin_person RETURNING xmin AS xmin_person")]
    private sealed partial class TooWide
    {
        public partial int PkPatient { get; }
        [Updatable] public partial int Ward { get; set; }
        [RowVersion] public partial uint XminPerson { get; }
    }
}
