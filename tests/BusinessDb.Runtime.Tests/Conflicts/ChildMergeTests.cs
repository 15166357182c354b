using BusinessDb.Runtime.Tests.Saving;

namespace BusinessDb.Runtime.Tests.Conflicts;

/// <summary>No trigger writes this root when a child changes.</summary>
public sealed class ChildMergeTests() : DatabaseTest(Basket.Schema)
{
    [Test]
    public async Task A_second_merge_of_one_conflict_does_not_hide_later_edits()
    {
        var basket = await Basket.FetchAsync(Db, 1);
        basket.Items[0].Amount = 2;
        await SqlAsync("UPDATE item SET name = 'chai' WHERE id = 1; INSERT INTO item (basket_id, name) VALUES (1, 'jam')");
        var conflict = (await basket.TrySaveAsync(Db)).Conflict!;
        var merges = (conflict.TryMerge(), conflict.TryMerge());

        basket.Items[2].Amount = 3;
        await basket.SaveAsync(Db);

        Assert.That(await ScalarAsync<int[]>("SELECT array_agg(amount ORDER BY id) FROM item"), Is.EqualTo([2, 1, 3]));
        Assert.That(merges, Is.EqualTo((true, false)));
    }

    [Test]
    public async Task A_child_that_was_required_unchanged_does_not_merge_unseen()
    {
        var (mine, theirs) = (await Basket.FetchAsync(Db, 1), await Basket.FetchAsync(Db, 1));
        mine.Items[0].RequireUnchanged();
        theirs.Items[0].Amount = 2;
        await theirs.SaveAsync(Db);

        Assert.That((await mine.TrySaveAsync(Db)).Conflict?.TryMerge(), Is.False);
    }
}
