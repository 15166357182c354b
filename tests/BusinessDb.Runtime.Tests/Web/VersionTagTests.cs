using System.Net.Http.Headers;
using BusinessDb.Runtime.Tests.Objects;

namespace BusinessDb.Runtime.Tests.Web;

public sealed class VersionTagTests() : DatabaseTest(Clinic.Schema)
{
    [Test]
    public void A_tag_of_format_1_stays_the_same_in_every_release_and_is_a_strong_ETag()
    {
        var tag = EditTests.Ada().GetVersionTag();

        Assert.That(tag, Is.EqualTo("\"1.ODuCaMiFyKlSbD1savhjGhGU\""));
        Assert.That(EntityTagHeaderValue.Parse(tag).IsWeak, Is.False);
    }

    [Test]
    public async Task A_client_that_saw_the_current_row_can_save_and_gets_a_new_tag()
    {
        var tag = (await Patient.FetchAsync(Db, 1)).GetVersionTag();
        var patient = await Patient.FetchAsync(Db, 1);

        patient.ExpectVersion(tag);
        patient.Name = "Eve";
        await patient.SaveAsync(Db);

        Assert.That(patient.GetVersionTag(), Is.Not.EqualTo(tag).And.EqualTo((await Patient.FetchAsync(Db, 1)).GetVersionTag()));
    }

    [Test]
    public async Task A_client_that_saw_an_older_row_can_neither_save_nor_delete_nor_merge([Values] bool edits)
    {
        var tag = (await Patient.FetchAsync(Db, 1)).GetVersionTag();
        await SqlAsync("UPDATE address SET city = 'Jena'");
        var patient = await Patient.FetchAsync(Db, 1);
        patient.ExpectVersion(tag);
        patient.City = edits ? "Leipzig" : patient.City;

        var conflict = (await patient.TrySaveAsync(Db)).Conflict!;

        Assert.That((conflict.Kind, conflict.TryMerge()), Is.EqualTo((ConflictKind.Changed, false)));
        await ThrowsAsync<ConcurrencyConflictException>(() => patient.SaveAsync(Db));
        await ThrowsAsync<ConcurrencyConflictException>(() => patient.DeleteAsync(Db));
        Assert.That((await Patient.FetchAsync(Db, 1)).City, Is.EqualTo("Jena"));
    }

    [Test]
    public async Task The_tag_of_another_row_with_the_same_xmin_does_not_pass()
    {
        var (ada, ben) = (await Patient.FetchAsync(Db, 1), await Patient.FetchAsync(Db, 2));
        Assert.That((ada.XminPerson, ada.XminAddress), Is.EqualTo((ben.XminPerson, ben.XminAddress)));

        ada.ExpectVersion(ben.GetVersionTag());

        Assert.That((await ada.TrySaveAsync(Db)).Succeeded, Is.False);
    }

    [Test]
    public void A_malformed_tag_is_a_format_error()
    {
        var patient = EditTests.Ada();
        var good = patient.GetVersionTag();
        string[] malformed = ["", "*", good.Trim('"'), "W/" + good, good + "\n", good.Replace("\"1.", "\"2."), good[..^2] + '"'];

        foreach (var bad in malformed)
        {
            Assert.That(() => patient.ExpectVersion(bad), Throws.TypeOf<FormatException>(), bad);
        }
    }
}
