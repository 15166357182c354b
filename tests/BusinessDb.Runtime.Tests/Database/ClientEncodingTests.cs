namespace BusinessDb.Runtime.Tests.Database;

/// <summary>Npgsql goes on sending UTF-8, whatever the server is told to expect.</summary>
public sealed class ClientEncodingTests() : DatabaseTest(Clinic.Schema)
{
    [Test]
    public void A_setting_that_would_garble_text_is_refused(
        [Values("client_encoding", "standard_conforming_strings")] string name) =>
        Assert.That(() => Db.WithSettings((name, "off")), Throws.ArgumentException.With.Message.Contains("misread the text"));
}
