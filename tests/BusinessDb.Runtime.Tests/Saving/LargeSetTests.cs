namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>A set is one message and one statement, and so meets limits that single statements do not.</summary>
public sealed partial class LargeSetTests() : DatabaseTest("""
    CREATE TABLE page (id int PRIMARY KEY, body varchar(1));
    INSERT INTO page (id) SELECT generate_series(1, 1100);
    """)
{
    [Test]
    public async Task Values_of_more_than_a_gigabyte_in_all_are_saved([Values] SaveOrder order)
    {
        // The column drops the trailing spaces, so that the test need not store them.
        var megabyte = "x".PadRight(1 << 20);
        var pages = await Page.QueryAsync(Db, $"SELECT *, xmin FROM page");
        pages.ToList().ForEach(page => page.Body = megabyte);

        await Db.SaveAllAsync(pages, order);

        Assert.That(await ScalarAsync<int>("SELECT count(body) FROM page"), Is.EqualTo(1100));
    }

    [Test]
    public async Task Rows_that_together_take_longer_than_the_command_timeout_are_saved([Values] SaveOrder order)
    {
        await SqlAsync("""
            CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(0.002); RETURN new; END';
            CREATE TRIGGER slow BEFORE UPDATE ON page FOR EACH ROW EXECUTE FUNCTION dawdle();
            """);
        await using var db = BusinessDatabase.Create(ConnectionString + ";Command Timeout=2");
        var pages = await Page.QueryAsync(db, $"SELECT *, xmin FROM page");
        pages.ToList().ForEach(page => page.Body = "x");

        await db.SaveAllAsync(pages, order);

        Assert.That(await ScalarAsync<int>("SELECT count(body) FROM page"), Is.EqualTo(1100));
    }

    [FetchSql("SELECT *, xmin FROM page WHERE id = @id")]
    [StoreSql("UPDATE page SET body = @body WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    public sealed partial class Page
    {
        public partial int Id { get; }
        [Updatable] public partial string? Body { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
