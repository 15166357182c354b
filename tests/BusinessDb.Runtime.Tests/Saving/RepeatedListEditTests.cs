namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>After a rollback that we did not see, the same code may change a list a second time.</summary>
public sealed class RepeatedListEditTests()
    : DatabaseTest(Basket.Schema + "ALTER TABLE item DROP CONSTRAINT item_basket_id_name_key")
{
    [Test]
    public async Task A_list_that_was_changed_twice_does_not_merge_without_a_question([Values] bool adds)
    {
        var basket = await Basket.FetchAsync(Db, 1);
        await using var connection = await ConnectAsync();
        foreach (var commits in new[] { false, true })
        {
            await using var transaction = await connection.BeginTransactionAsync();
            if (adds)
            {
                basket.Items.Add(BasketItem.New(name: "jam"));
            }
            else
            {
                basket.Items.RemoveAt(0);
            }

            while (await basket.TrySaveAsync(BusinessDatabase.From(transaction)) is { Conflict: { } conflict }
                && conflict.TryMerge())
            {
            }

            await (commits ? transaction.CommitAsync() : transaction.RollbackAsync());
        }

        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM item"), Is.InRange(1, 3));
    }
}
