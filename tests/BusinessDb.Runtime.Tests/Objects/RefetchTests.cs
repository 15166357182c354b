using Dapper;

namespace BusinessDb.Runtime.Tests.Objects;

public sealed class RefetchTests() : DatabaseTest(Clinic.Schema)
{
    [Test]
    public async Task A_refetch_brings_and_announces_the_new_values()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        var heard = new List<string?>();
        patient.PropertyChanged += (_, change) => heard.Add(change.PropertyName);
        await SqlAsync("UPDATE address SET city = 'Jena'");

        await patient.RefetchAsync(Db);

        Assert.That((patient.City, patient.IsModified), Is.EqualTo(("Jena", false)));
        Assert.That(heard, Is.EqualTo(["City", "XminAddress"]));
    }

    [Test]
    public async Task A_refetch_drops_edits_only_when_told_to()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Name = "Secret";

        var error = await ThrowsAsync<UnsavedChangesException>(() => patient.RefetchAsync(Db));
        Assert.That(error.Message, Does.Contain("changes to Name").And.Not.Contain("Secret"));
        Assert.That(patient.Name, Is.EqualTo("Secret"));

        await patient.RefetchAsync(Db, discardChanges: true);
        Assert.That(patient.Name, Is.EqualTo("Ada"));
    }

    [Test]
    public async Task An_edit_made_during_a_refetch_is_kept_with_the_old_versions([Values] bool discardChanges)
    {
        var patient = await Patient.FetchAsync(Db, 1);
        await using var other = await ConnectAsync();
        await other.ExecuteAsync("BEGIN; LOCK person; UPDATE person SET name = 'Theirs' WHERE pk = 1");

        var refetch = patient.RefetchAsync(Db, discardChanges);
        await UntilSomeoneWaitsAsync();
        patient.Name = "Mine";
        await other.ExecuteAsync("COMMIT");

        await ThrowsAsync<UnsavedChangesException>(() => refetch);
        Assert.That((await patient.TrySaveAsync(Db)).Conflict!.Fields.Single().Clashes, Is.True);
    }

    [Test]
    public async Task A_refetch_of_a_row_that_is_gone_keeps_the_edits()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Name = "Mine";
        await SqlAsync("DELETE FROM person");

        await ThrowsAsync<ObjectNotFoundException>(() => patient.RefetchAsync(Db, discardChanges: true));

        Assert.That(patient.Name, Is.EqualTo("Mine"));
    }
}
