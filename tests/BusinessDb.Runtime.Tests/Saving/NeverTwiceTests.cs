using System.Data;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>What was committed is not written again, however its transaction came to an end.</summary>
public sealed partial class NeverTwiceTests() : DatabaseTest(Basket.Schema + "CREATE TYPE size AS ENUM ('small');")
{
    internal enum Size
    {
        Small,
    }

    [Test]
    public async Task A_snapshot_from_before_a_commit_does_not_make_that_look_undone()
    {
        var (stored, added) = (await Basket.FetchAsync(Db, 1), Basket.New("Cy"));
        stored.Owner = "Ada L.";
        await using var early = await Db.BeginTransactionAsync(IsolationLevel.RepeatableRead);
        await Basket.FetchAsync(early, 2);
        await using var connection = await ConnectAsync();
        var borrowed = await connection.BeginTransactionAsync();
        await BusinessDatabase.From(borrowed).SaveAllAsync([stored, added]);
        await borrowed.CommitAsync();

        await early.SaveAllAsync([stored, added]);

        Assert.That((stored.IsModified, added.IsNew), Is.EqualTo((false, false)));
    }

    [Test]
    public async Task A_procedure_that_has_committed_does_not_run_again_over_an_error_that_looks_like_a_stale_plan()
    {
        await SqlAsync("""
            CREATE PROCEDURE pack(wanted size) LANGUAGE plpgsql AS $$
            BEGIN
                INSERT INTO basket (owner) VALUES ('Cy');
                COMMIT;
                PERFORM (wanted || 'er')::size;
            END $$
            """);

        await ThrowsAsync<PostgresException>(() => Packing.PackAsync(Db, Size.Small));

        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM basket WHERE owner = 'Cy'"), Is.EqualTo(1));
    }

    internal static partial class Packing
    {
        [ExecuteSql("CALL pack(@size)")]
        public static partial Task<int> PackAsync(BusinessDatabase db, Size size);
    }
}
