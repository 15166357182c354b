namespace BusinessDb.Runtime.Tests.Saving;

public sealed partial class SaveAllTests() : DatabaseTest(Clinic.Schema)
{
    [Test]
    public async Task Classes_mix_and_the_unmodified_and_repeated_are_passed_over()
    {
        var (ada, ben) = (await Resident.FetchAsync(Db, 1), await Resident.FetchAsync(Db, 2));
        var cy = await Patient.FetchAsync(Db, 3);
        var untouched = ben.XminPerson;
        (ada.Name, cy.City) = ("Eve", "Jena");

        await Db.SaveAllAsync([ada, ben, cy, ada]);

        Assert.That(await EveryoneAsync(), Is.EqualTo("Eve Leipzig, Ben Leipzig, Cy Jena"));
        Assert.That(((await Resident.FetchAsync(Db, 2)).XminPerson, ada.IsModified), Is.EqualTo((untouched, false)));
    }

    [Test]
    public async Task Every_conflict_is_listed_and_nothing_is_stored([Values] bool anErrorFollows)
    {
        var all = await Resident.QueryAsync(Db, $"SELECT * FROM v_patients ORDER BY pk_patient");
        (all[0].Name, all[1].Name, all[2].Name) = ("Eve", anErrorFollows ? "Ada" : "Fay", "Gus");
        await SqlAsync("UPDATE person SET born = NULL WHERE pk IN (1, 3)");

        var error = await ThrowsAsync<ConcurrencyConflictException>(() => Db.SaveAllAsync(all));

        Assert.That(error.Conflicts.Select(conflict => conflict.Target), Is.EqualTo([all[0], all[2]]));
        Assert.That(await EveryoneAsync(), Is.EqualTo("Ada Leipzig, Ben Leipzig, Cy Halle"));
        Assert.That(all.Select(resident => resident.IsModified), Is.All.True);
    }

    [Test]
    public async Task Two_objects_that_write_one_row_are_refused_with_the_cure()
    {
        var household = await Patient.InCityAsync(Db, "Leipzig");
        (household[0].Name, household[1].Name) = ("Eve", "Fay");

        var error = await ThrowsAsync<UnexpectedRowCountException>(() => Db.SaveAllAsync(household));

        Assert.That(error.Message, Does.Contain("Patient(PkPatient=2)").And.Contain("OnlyWhenChanged"));
    }

    [Test]
    public async Task A_save_of_several_round_trips_is_still_all_or_nothing()
    {
        await SqlAsync("INSERT INTO person (fk_address, name) SELECT 1, n FROM generate_series(1, 2500) n");
        var all = await Resident.QueryAsync(Db, $"SELECT * FROM v_patients ORDER BY pk_patient");
        all.ToList().ForEach(resident => resident.Name += "!");
        await SqlAsync("UPDATE person SET born = NULL WHERE name = '2500'");
        const string Renamed = "SELECT count(*) FROM person WHERE name LIKE '%!'";

        var error = await ThrowsAsync<ConcurrencyConflictException>(() => Db.SaveAllAsync(all));
        Assert.That(await ScalarAsync<int>(Renamed), Is.Zero);

        Assert.That(error.Conflict.TryMerge(), Is.True);
        await Db.SaveAllAsync(all);
        Assert.That(await ScalarAsync<int>(Renamed), Is.EqualTo(2503));
    }

    [Test]
    public async Task An_unchecked_write_to_a_row_saved_earlier_in_the_same_call_is_not_overwritten_later()
    {
        var (ada, ben) = (await Patient.FetchAsync(Db, 1), await Charging.FetchAsync(Db, 2));
        (ada.Name, ben.Name) = ("Eve", "Fay");
        await Db.SaveAllAsync([ada, ben]);

        ada.Name = "Gil";

        Assert.That((await ada.TrySaveAsync(Db)).Conflict!.Fields.Select(f => f.Field.Name), Is.EqualTo(["Name", "Balance"]));
    }

    private Task<string?> EveryoneAsync() =>
        ScalarAsync<string>("SELECT string_agg(name || ' ' || city, ', ' ORDER BY pk_patient) FROM v_patients");

    [FetchSql(Clinic.Fetch)]
    [StoreSql(Clinic.StoreName)]
    [StoreSql("UPDATE person SET balance = balance + 1 WHERE pk <> @pk_patient", Unchecked = true)]
    private sealed partial class Charging
    {
        public partial int PkPatient { get; }
        [Updatable] public partial string Name { get; set; }
        [RowVersion] public partial uint XminPerson { get; }
    }
}
