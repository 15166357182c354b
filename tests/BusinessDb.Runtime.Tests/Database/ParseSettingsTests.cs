namespace BusinessDb.Runtime.Tests.Database;

/// <summary>The server reads a literal when it prepares a statement, under the settings of whoever comes first.</summary>
public sealed partial class ParseSettingsTests() : DatabaseTest("""
    CREATE TABLE sale (id int PRIMARY KEY, at timestamptz NOT NULL);
    INSERT INTO sale VALUES (1, '2029-12-31 20:00+00');
    """)
{
    [Test]
    public async Task A_literal_is_read_in_the_callers_own_time_zone()
    {
        await using var pool = BusinessDatabase.Create(ConnectionString + ";Maximum Pool Size=1");
        var (tokyo, london) = (pool.WithSettings(("TimeZone", "Asia/Tokyo")), pool.WithSettings(("TimeZone", "Europe/London")));
        for (var i = 0; i < 3; i++)
        {
            Assert.That(await Sale.SinceNewYearAsync(tokyo), Has.Count.EqualTo(1));
        }

        Assert.That(await Sale.SinceNewYearAsync(london), Is.Empty);
    }

    [FetchSql("SELECT id FROM sale WHERE id = @id")]
    public sealed partial class Sale
    {
        public partial int Id { get; }

        [QuerySql("SELECT id FROM sale WHERE at >= '2030-01-01'")]
        public static partial Task<IReadOnlyList<Sale>> SinceNewYearAsync(BusinessDatabase db);
    }
}
