using BusinessDb.Gnumed.Tests.Shapes;

namespace BusinessDb.Gnumed.Tests;

/// <summary>What holds for all shapes, tried on each of their demo rows.</summary>
[TestFixture(true)]
[TestFixture(false)]
internal sealed class EveryShapeTests(bool oneTripSaves) : GnumedFixture
{
    private static readonly Shape[] Writable =
    [
        new("clin.v_pat_allergies", "pk_allergy", "reaction", async (db, pk) => await Allergy.FetchAsync(db, pk)),
        new("dem.v_person_names", "pk_name", "comment", async (db, pk) => await PersonName.FetchAsync(db, pk)),
        new("clin.v_pat_encounters", "pk_encounter", "reason_for_encounter",
            async (db, pk) => await Encounter.FetchAsync(db, pk)),
        new("clin.v_substance_intakes", "pk_substance_intake", "aim",
            async (db, pk) => await SubstanceIntake.FetchAsync(db, pk)),
        new("dem.v_message_inbox", "pk_inbox_message", "comment",
            async (db, pk) => await InboxMessage.FetchAsync(db, pk)),
        new("ref.v_vaccines", "pk_vaccine", "comment", async (db, pk) => await Vaccine.FetchAsync(db, pk)),
        new("clin.v_narrative", "pk_narrative", "narrative", async (db, pk) => await Narrative.FetchAsync(db, pk)),
        new("dem.v_address", "pk_address", "notes_subunit", async (db, pk) => await Address.FetchAsync(db, pk)),
        new("dem.v_all_persons", "pk_identity", "preferred", async (db, pk) => await Person.FetchAsync(db, pk)),
        new("clin.v_test_results", "pk_test_result", "comment", async (db, pk) => await LabResult.FetchAsync(db, pk)),
    ];

    [TestCaseSource(nameof(Writable))]
    public async Task Each_row_fetches_saves_and_refuses_a_stale_save(Shape shape)
    {
        var keys = await ScalarAsync<int[]>(
            $"SELECT ARRAY(SELECT {shape.Key} FROM {shape.View} WHERE {shape.Key} > 0)");
        Assert.That(keys, Is.Not.Empty);
        foreach (var key in keys)
        {
            var (first, stale) = (await shape.Fetch(Db, key), await shape.Fetch(Db, key));

            // The second save shows that the first brought the new versions back.
            foreach (var text in new[] { "first", $"second of {key}" })
            {
                first[shape.Text] = text;
                await Db.SaveAllAsync([first]);
            }

            stale[shape.Text] = "stale";

            // A refused save must not take the new version, or the next would overwrite.
            for (var attempt = 0; attempt < 2; attempt++)
            {
                var refused = Assert.ThrowsAsync<ConcurrencyConflictException>(() => Db.SaveAllAsync([stale]));
                var clash = refused.Conflict.Fields.Single(field => field.Clashes);
                Assert.That((clash.Mine, clash.Theirs), Is.EqualTo(("stale", $"second of {key}")));
            }

            Assert.That(ValuesOf(await shape.Fetch(Db, key)), Is.EqualTo(ValuesOf(first)));
        }

        var stored = $"SELECT count(*) FROM {shape.View} WHERE {shape.Text} = 'second of ' || {shape.Key}";
        Assert.That(await ScalarAsync<long>(stored), Is.EqualTo(keys.Length));
    }

    [Test]
    public async Task A_drug_component_saves_and_refuses_a_stale_save()
    {
        var components = await DrugComponent.QueryAsync(
            Db, $"SELECT * FROM ref.v_drug_components ORDER BY pk_component");
        Assert.That(components, Has.Count.EqualTo(await ScalarAsync<long>("SELECT count(*) FROM ref.lnk_dose2drug")));
        var first = components.First(component => !component.IsInUse);
        var stale = await DrugComponent.FetchAsync(Db, first.PkComponent);
        var doses = await ScalarAsync<int[]>("""
            SELECT ARRAY(
                SELECT pk FROM ref.dose WHERE dose_unit IS NULL AND pk NOT IN (SELECT fk_dose FROM ref.lnk_dose2drug))
            """);

        first.PkDose = doses[0];
        await first.SaveAsync(Db);
        stale.PkDose = doses[1];

        Assert.That((await stale.TrySaveAsync(Db)).Conflict?.Kind, Is.EqualTo(ConflictKind.Changed));
        Assert.That(
            await ScalarAsync<int>($"SELECT fk_dose FROM ref.lnk_dose2drug WHERE pk = {first.PkComponent}"),
            Is.EqualTo(doses[0]));
    }

    [Test]
    public async Task A_drug_component_in_use_is_refused_but_is_no_conflict()
    {
        var taken = (await DrugComponent.QueryAsync(Db, $"SELECT * FROM ref.v_drug_components WHERE is_in_use"))[0];
        taken.PkDose++;

        await Assert.ThatAsync(
            () => taken.TrySaveAsync(Db),
            Throws.TypeOf<UnexpectedRowCountException>().With.Message.Contains("a condition in the statement"));
        Assert.That(taken.IsModified, Is.True);
    }

    [Test]
    public async Task Each_problem_fetches_by_a_key_with_null_parts()
    {
        var problems = await HealthProblem.QueryAsync(Db, $"SELECT * FROM clin.v_problem_list");

        Assert.That(problems.Select(problem => problem.PkEpisode), Has.Some.Null);
        Assert.That(problems.Select(problem => problem.PkHealthIssue), Has.Some.Null);
        foreach (var listed in problems)
        {
            var fetched = await HealthProblem.FetchAsync(Db, listed.PkPatient, listed.PkEpisode, listed.PkHealthIssue);
            Assert.That(ValuesOf(fetched), Is.EqualTo(ValuesOf(listed)));
        }

        Assert.That(typeof(HealthProblem).GetMethod(nameof(Allergy.SaveAsync)), Is.Null);
    }

    protected override BusinessDatabaseOptions Options() => new() { OneTripSaves = oneTripSaves };

    private static Dictionary<string, object?> ValuesOf(BusinessObject row) =>
        row.GetFields().ToDictionary(field => field.Name, field => row[field.Name]);

    /// <summary>A view, its key, a column that takes any text, and its class.</summary>
    internal sealed record Shape(
        string View, string Key, string Text, Func<BusinessDatabase, int, Task<BusinessObject>> Fetch)
    {
        public override string ToString() => View;
    }
}
