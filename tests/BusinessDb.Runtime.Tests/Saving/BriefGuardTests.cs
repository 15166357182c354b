namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>The usual guard is too brief for some statements, and cannot say why it failed.</summary>
public sealed partial class BriefGuardTests() : DatabaseTest("""
    CREATE TABLE seat (id int, holder text, version bigint NOT NULL DEFAULT 1);
    INSERT INTO seat (id) VALUES (1);
    """)
{
    [Test]
    public async Task A_second_row_is_undone_and_counted([Values] bool inTransaction)
    {
        var seat = await Seat.FetchAsync(Db, 1);
        await SqlAsync("INSERT INTO seat (id) VALUES (-1)");
        await using var transaction = inTransaction ? await Db.BeginTransactionAsync() : null;
        seat.Holder = "Ada";

        var refused = await ThrowsAsync<UnexpectedRowCountException>(() => seat.SaveAsync(transaction ?? Db));
        await (transaction?.CommitAsync() ?? Task.CompletedTask);

        Assert.That(refused.Message, Does.Contain("matched 2 rows"));
        Assert.That(await ScalarAsync<int>("SELECT count(holder) FROM seat"), Is.Zero);
    }

    [Test]
    public async Task A_version_that_comes_back_as_another_type_is_still_checked([Values] bool inTransaction)
    {
        var (mine, stale) = (await CastSeat.FetchAsync(Db, 1), await CastSeat.FetchAsync(Db, 1));
        await using var transaction = inTransaction ? await Db.BeginTransactionAsync() : null;
        (mine.Holder, stale.Holder) = ("Ada", "Ben");

        await mine.SaveAsync(transaction ?? Db);
        var result = await stale.TrySaveAsync(transaction ?? Db);
        await (transaction?.CommitAsync() ?? Task.CompletedTask);

        Assert.That((result.Succeeded, await ScalarAsync<string>("SELECT holder FROM seat")), Is.EqualTo((false, "Ada")));
    }

    [FetchSql("SELECT * FROM seat WHERE id = @id")]
    [StoreSql("""
        UPDATE seat SET holder = @holder, version = txid_current() WHERE abs(id) = @id AND version = @version RETURNING version
        """)]
    public sealed partial class Seat
    {
        public partial int Id { get; }
        [Updatable] public partial string? Holder { get; set; }
        [RowVersion] public partial long Version { get; }
    }

    [FetchSql("SELECT *, xmin FROM seat WHERE id = @id")]
    [StoreSql("UPDATE seat SET holder = @holder WHERE id = @id AND xmin = @xmin RETURNING xmin::text::bigint AS xmin")]
    public sealed partial class CastSeat
    {
        public partial int Id { get; }
        [Updatable] public partial string? Holder { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
