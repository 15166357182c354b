namespace BusinessDb.Runtime.Tests.Conflicts;

[TestFixture(true)]
[TestFixture(false)]
public sealed class MergeTests(bool oneTripSaves) : DatabaseTest(Clinic.Schema, oneTripSaves)
{
    [Test]
    public async Task A_conflict_lists_what_either_side_changed()
    {
        var (_, conflict) = await ConflictAsync("UPDATE address SET city = 'Jena'; UPDATE person SET balance = 20");

        Assert.That(conflict.Kind, Is.EqualTo(ConflictKind.Changed));
        Assert.That(
            conflict.Fields.Select(field => (field.Field.Name, field.Original, field.Mine, field.Theirs, field.Clashes)),
            Is.EqualTo(new (string, object, object, object, bool)[]
            {
                ("Name", "Ada", "Eve", "Ada", false),
                ("Balance", 0m, 10m, 20m, true),
                ("City", "Leipzig", "Leipzig", "Jena", false),
            }));
    }

    [Test]
    public async Task Edits_to_different_fields_merge_once()
    {
        var (patient, conflict) = await ConflictAsync("UPDATE address SET city = 'Jena'");

        Assert.That(conflict.TryMerge(), Is.True);
        Assert.That(conflict.TryMerge(), Is.False);
        await patient.SaveAsync(Db);

        var stored = await Patient.FetchAsync(Db, 1);
        Assert.That((stored.Name, stored.City), Is.EqualTo(("Eve", "Jena")));
    }

    [Test]
    public async Task Two_equal_increments_clash_and_the_failed_merge_changes_nothing()
    {
        var (patient, conflict) = await ConflictAsync("UPDATE person SET balance = balance + 10, born = NULL");
        var version = patient.XminPerson;

        Assert.That(conflict.TryMerge(), Is.False);
        Assert.That((patient.XminPerson, patient.Born.HasValue), Is.EqualTo((version, true)));
    }

    [TestCase(MergeChoice.Mine, 10)]
    [TestCase(MergeChoice.Theirs, 20)]
    public async Task Merge_asks_about_the_clashes_only(MergeChoice choice, int balance)
    {
        var (patient, conflict) = await ConflictAsync("UPDATE person SET balance = 20, born = NULL");
        var asked = new List<string>();

        conflict.Merge(field =>
        {
            asked.Add(field.Field.Name);
            return choice;
        });
        await patient.SaveAsync(Db);

        var stored = await Patient.FetchAsync(Db, 1);
        Assert.That(asked, Is.EqualTo(["Balance"]));
        Assert.That((stored.Name, stored.Balance, stored.Born), Is.EqualTo(("Eve", (decimal)balance, (DateOnly?)null)));
    }

    [Test]
    public async Task A_merge_looks_at_edits_made_since_the_conflict()
    {
        var (patient, conflict) = await ConflictAsync("UPDATE address SET city = 'Jena'");

        patient.City = "Gera";
        Assert.That(conflict.TryMerge(), Is.False);
        patient.City = "Leipzig";
        Assert.That(conflict.TryMerge(), Is.True);
    }

    [Test]
    public async Task A_chooser_that_throws_changes_nothing()
    {
        var (patient, conflict) = await ConflictAsync("UPDATE person SET balance = 20, born = NULL");

        Assert.That(() => conflict.Merge(_ => throw new TimeoutException()), Throws.TypeOf<TimeoutException>());
        Assert.That((patient.Balance, patient.Born.HasValue), Is.EqualTo((10m, true)));
    }

    [TestCase("UPDATE person SET balance = 20", "Merge the Conflict")]
    [TestCase("UPDATE person SET ward = 2", "cannot merge")]
    [TestCase("DELETE FROM person", "still holds its edits")]
    public async Task The_exception_advises_a_merge_only_where_one_can_work(string theirs, string advice)
    {
        var (patient, _) = await ConflictAsync(theirs);

        var error = await ThrowsAsync<ConcurrencyConflictException>(() => patient.SaveAsync(Db));

        Assert.That(error.Message, Does.Contain(advice));
    }

    [TestCase("DELETE FROM person", ConflictKind.Deleted)]
    [TestCase("UPDATE person SET ward = 2", ConflictKind.Replaced)]
    public async Task A_row_that_is_gone_or_someone_elses_does_not_merge(string theirs, ConflictKind kind)
    {
        var (patient, conflict) = await ConflictAsync(theirs);

        Assert.That((conflict.Kind, conflict.TryMerge()), Is.EqualTo((kind, false)));
        Assert.That(() => conflict.Merge(_ => MergeChoice.Mine), Throws.InvalidOperationException);
        Assert.That(patient.Name, Is.EqualTo("Eve"));
    }

    [Test]
    public async Task A_conflict_does_not_merge_once_the_object_has_moved_on()
    {
        var (patient, conflict) = await ConflictAsync("UPDATE address SET city = 'Jena'");
        await SqlAsync("UPDATE address SET city = 'Gera'");
        await patient.RefetchAsync(Db, discardChanges: true);

        Assert.That((conflict.TryMerge(), patient.City), Is.EqualTo((false, "Gera")));
    }

    private async Task<(Patient, Conflict)> ConflictAsync(string theirs)
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Name = "Eve";
        patient.Balance += 10;
        await SqlAsync(theirs);
        return (patient, (await patient.TrySaveAsync(Db)).Conflict!);
    }
}
