namespace BusinessDb.Runtime.Tests.Database;

/// <summary>Npgsql goes on sending UTF-8, whatever the server is told to expect.</summary>
public sealed class ClientEncodingTests() : DatabaseTest(Clinic.Schema)
{
    [Test]
    public async Task A_client_encoding_is_refused_or_leaves_text_as_it_is()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Name = "Zoë";

        try
        {
            await patient.SaveAsync(Db.WithSettings(("client_encoding", "LATIN1")));
        }
        catch (ArgumentException)
        {
            await patient.SaveAsync(Db);
        }

        Assert.That(await ScalarAsync<string>("SELECT name FROM person WHERE pk = 1"), Is.EqualTo("Zoë"));
    }
}
