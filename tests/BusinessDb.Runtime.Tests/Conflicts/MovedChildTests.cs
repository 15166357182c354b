using BusinessDb.Runtime.Tests.Saving;

namespace BusinessDb.Runtime.Tests.Conflicts;

/// <summary>The other writer takes a child out of its list without deleting it.</summary>
public sealed partial class MovedChildTests() : DatabaseTest(Basket.Schema)
{
    private const string IntoTheOtherList = "amount = 50";
    private const string IntoAnotherDocument = "basket_id = 2";

    [Test]
    public async Task My_change_to_it_clashes_and_is_neither_forgotten_nor_inserted(
        [Values(IntoTheOtherList, IntoAnotherDocument)] string move, [Values] bool removes)
    {
        var basket = await SortedBasket.FetchAsync(Db, 1);
        await SqlAsync($"UPDATE item SET {move} WHERE name = 'tea'");
        if (removes)
        {
            basket.Few.RemoveAt(0);
        }
        else
        {
            basket.Few[0].Name = "green tea";
        }

        var conflict = (await basket.TrySaveAsync(Db)).Conflict!;

        Assert.That(conflict.TryMerge(), Is.False);
        Assert.That(
            () => conflict.Merge(_ => MergeChoice.Mine, _ => MergeChoice.Mine),
            Throws.InvalidOperationException.With.Message.Contains("has moved BasketItem(Id=1) out of Few"));
        conflict.Merge(_ => MergeChoice.Theirs, _ => MergeChoice.Theirs);
        await basket.SaveAsync(Db);
        Assert.That(await ScalarAsync<string>("SELECT string_agg(name, ' ' ORDER BY id) FROM item"), Is.EqualTo("tea milk"));
    }

    [Test]
    public async Task One_that_I_did_not_touch_follows_in_a_merge()
    {
        var (mine, theirs) = (await SortedBasket.FetchAsync(Db, 1), await SortedBasket.FetchAsync(Db, 1));
        theirs.Few[0].Amount = 50;
        await theirs.SaveAsync(Db);
        mine.Owner = "Eve";

        Assert.That((await mine.TrySaveAsync(Db)).Conflict!.TryMerge(), Is.True);

        Assert.That((mine.Few.Single().Name, mine.Many.Single().Name), Is.EqualTo(("milk", "tea")));
    }

    [FetchSql("SELECT *, xmin FROM basket WHERE id = @id")]
    [StoreSql("UPDATE basket SET owner = @owner WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class SortedBasket
    {
        public partial int Id { get; }
        [Updatable] public partial string Owner { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [ChildSql("SELECT *, xmin FROM item WHERE basket_id = @id AND amount < 10 ORDER BY id")]
        public partial ChildList<BasketItem> Few { get; }

        [ChildSql("SELECT *, xmin FROM item WHERE basket_id = @id AND amount >= 10 ORDER BY id")]
        public partial ChildList<BasketItem> Many { get; }
    }
}
