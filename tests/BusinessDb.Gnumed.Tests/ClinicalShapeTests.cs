using System.Globalization;
using BusinessDb.Gnumed.Tests.Shapes;
using BusinessDb.Tool.Tests;
using Dapper;
using NpgsqlTypes;

namespace BusinessDb.Gnumed.Tests;

/// <summary>What is hard about each shape of a patient's record.</summary>
internal sealed class ClinicalShapeTests : GnumedFixture
{
    private static readonly DateTimeOffset LongAgo = new(2001, 2, 3, 4, 5, 6, TimeSpan.Zero);

    [Test]
    public async Task An_allergy_is_stored_under_the_tables_names_and_refreshed_from_the_view()
    {
        var allergy = (await Allergy.QueryAsync(Db, $"SELECT * FROM clin.v_pat_allergies"))[0];
        allergy.Reaction = "hives";
        allergy.PkType = await ScalarAsync<int>("SELECT pk FROM clin._enum_allergy_type WHERE value = 'sensitivity'");

        await allergy.SaveAsync(Db);

        var stored = await ScalarAsync<string>($"SELECT narrative FROM clin.allergy WHERE pk = {allergy.PkAllergy}");
        Assert.That(stored, Is.EqualTo("hives"));
        Assert.That(allergy.Type, Is.EqualTo("sensitivity"));
        Assert.That(allergy.ModifiedBy, Is.EqualTo(await ScalarAsync<string>("SELECT current_user::text")));
    }

    [Test]
    public async Task An_encounter_takes_its_whole_row_from_the_save()
    {
        var encounter = await Encounter.FetchAsync(Db, 1);
        var code = await ScalarAsync<int>("""
            INSERT INTO clin.lnk_code2rfe (fk_item, fk_generic_code)
            SELECT 1, min(pk_coding_system) FROM ref.coding_system_root RETURNING fk_generic_code
            """);
        var rowVersion = encounter.RowVersion;
        (encounter.Started, encounter.LastAffirmed) = (LongAgo.UtcDateTime, LongAgo.AddHours(1));
        encounter.ReasonForEncounter = "  cough  ";

        await encounter.SaveAsync(Db);

        Assert.That(encounter.ReasonForEncounter, Is.EqualTo("cough"));
        Assert.That(encounter.PkGenericCodesRfe, Is.EqualTo(new[] { code }));
        Assert.That(encounter.RowVersion, Is.EqualTo(rowVersion + 1));
        Assert.That(encounter.StartedOriginalTz, Is.EqualTo(LongAgo.UtcDateTime + encounter.SourceTimeZone));
        Assert.That(encounter.StartedOriginalTz?.Kind, Is.EqualTo(DateTimeKind.Unspecified));
        Assert.That(encounter.Started.Kind, Is.EqualTo(DateTimeKind.Utc));
    }

    [Test]
    public async Task The_start_of_an_intake_can_become_unknown_and_known_again()
    {
        var intake = await SubstanceIntake.FetchAsync(Db, 1);
        foreach (var (started, comment) in new (DateTimeOffset?, string?)[] { (null, "?"), (LongAgo, null) })
        {
            intake.Started = started;
            await intake.SaveAsync(Db);

            Assert.That(intake.CommentOnStart, Is.EqualTo(comment));
            Assert.That((await SubstanceIntake.FetchAsync(Db, 1)).Started, Is.EqualTo(started));
        }
    }

    [Test]
    public async Task An_intake_reads_an_array_of_json()
    {
        var intake = await SubstanceIntake.FetchAsync(Db, 3);
        await ExecuteAsync(
            $"INSERT INTO ref.lnk_loinc2substance (fk_substance, loinc) VALUES ({intake.PkSubstance}, '0-0')");

        await intake.RefetchAsync(Db);

        Assert.That(intake.Loincs, Has.One.StartsWith("""{"loinc":"0-0","""));
    }

    [Test]
    public async Task An_age_of_149_years_goes_back_unchanged()
    {
        var vaccine = (await Vaccine.QueryAsync(Db, $"SELECT * FROM ref.v_vaccines WHERE max_age = '149 years'"))[0];
        vaccine.Comment = "checked";

        await vaccine.SaveAsync(Db);

        Assert.That(vaccine.MaxAge, Is.EqualTo(new NpgsqlInterval(months: 149 * 12, days: 0, time: 0)));
        var stored = await ScalarAsync<string>($"SELECT max_age::text FROM ref.vaccine WHERE pk = {vaccine.PkVaccine}");
        Assert.That(stored, Is.EqualTo("149 years"));
    }

    [Test]
    public async Task A_narrative_leads_to_the_member_of_staff_who_saved_it()
    {
        var narrative = await Narrative.FetchAsync(Db, 1);
        Assert.That(await narrative.AuthorAsync(Db), Is.Null);
        await using var asDoctor = await Sql.OpenAsync(ConnectionString);
        await asDoctor.ExecuteAsync("SET SESSION AUTHORIZATION 'any-doc'");
        narrative.Text = "Feels better.";

        await narrative.SaveAsync(BusinessDatabase.From(asDoctor));

        Assert.That(narrative.ModifiedByRaw, Is.EqualTo("any-doc"));
        Assert.That(
            await narrative.AuthorAsync(Db),
            Is.EqualTo(await ScalarAsync<string>("SELECT short_alias FROM dem.staff WHERE db_user = 'any-doc'")));
    }

    [Test]
    public async Task A_lab_result_keeps_its_scale_and_only_the_save_that_succeeded_is_in_its_history()
    {
        var (result, stale) = (await LabResult.FetchAsync(Db, 2), await LabResult.FetchAsync(Db, 2));
        const string History =
            "SELECT ARRAY(SELECT val_num::text FROM audit.log_test_result WHERE pk = 2 ORDER BY orig_version)";
        string[] expected = [.. await ScalarAsync<string[]>(History), Text(result.ValNum)];
        (result.ValNum, stale.ValNum) = (4.500m, 9m);

        await result.SaveAsync(Db);
        Assert.That((await stale.TrySaveAsync(Db)).Succeeded, Is.False);

        Assert.That((Text(result.ValNum), result.UnifiedVal), Is.EqualTo(("4.500", "4.500")));
        Assert.That(await ScalarAsync<string[]>(History), Is.EqualTo(expected));

        static string Text(decimal? value) => value!.Value.ToString(CultureInfo.InvariantCulture);
    }
}
