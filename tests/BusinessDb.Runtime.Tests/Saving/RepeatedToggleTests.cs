namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>After a rollback that we did not see, an edit that is made a second time may cancel the first.</summary>
public sealed partial class RepeatedToggleTests() : DatabaseTest("""
    CREATE TABLE lamp (id int PRIMARY KEY, is_on bool NOT NULL);
    INSERT INTO lamp VALUES (1, false);
    """)
{
    [Test]
    public async Task A_toggle_that_is_repeated_is_a_conflict_and_no_success_that_stores_nothing()
    {
        var lamp = await Lamp.FetchAsync(Db, 1);
        await using var connection = await ConnectAsync();
        await using (var undone = await connection.BeginTransactionAsync())
        {
            lamp.IsOn = !lamp.IsOn;
            await lamp.SaveAsync(BusinessDatabase.From(undone));
        }

        await using var repeated = await connection.BeginTransactionAsync();
        lamp.IsOn = !lamp.IsOn;
        var result = await lamp.TrySaveAsync(BusinessDatabase.From(repeated));

        Assert.That(result.Succeeded, Is.False);
    }

    [FetchSql("SELECT *, xmin FROM lamp WHERE id = @id")]
    [StoreSql("UPDATE lamp SET is_on = @is_on WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    public sealed partial class Lamp
    {
        public partial int Id { get; }
        [Updatable] public partial bool IsOn { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
