using System.Text.Json;

namespace BusinessDb.Runtime.Tests.Web;

/// <summary>What a client's time means must not depend on the zone of the machine that reads it.</summary>
public sealed partial class JsonInstantTests
{
    private readonly Dose _dose = Dose.FromValues(id: 1, at: null, xmin: 1);

    [Test]
    public void A_time_without_an_offset_is_refused() => Assert.That(
        () => _dose.ApplyJson(JsonElement.Parse("""{ "at": "2030-01-01T10:00:00" }""")),
        Throws.TypeOf<JsonException>().With.Message.Contains("needs an offset"));

    [Test]
    public void A_time_with_an_offset_is_that_instant([Values("09:00:00Z", "10:00:00+01:00")] string time)
    {
        _dose.ApplyJson(JsonElement.Parse($$"""{ "at": "2030-01-01T{{time}}" }"""));

        Assert.That(_dose.At, Is.EqualTo(new DateTimeOffset(2030, 1, 1, 9, 0, 0, TimeSpan.Zero)));
    }

    [FetchSql("SELECT *, xmin FROM dose WHERE id = @id")]
    [StoreSql("UPDATE dose SET at = @at WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    public sealed partial class Dose
    {
        public partial int Id { get; }
        [Updatable] public partial DateTimeOffset? At { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
