namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>After a rollback that we did not see, the same code may change a document a second time, or reject it.</summary>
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

        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM item"), Is.EqualTo(2));
    }

    [Test]
    public async Task A_save_that_was_undone_and_then_rejected_is_not_stored_unasked()
    {
        var basket = await Basket.FetchAsync(Db, 1);
        basket.Owner = "Eve";
        await SaveAndRollBackAsync(basket);
        basket.RejectChanges();

        var merged = (await basket.TrySaveAsync(Db)).Conflict!.TryMerge();
        basket.RejectChanges();
        await basket.SaveAsync(Db);

        Assert.That(merged, Is.False);
        Assert.That(await ScalarAsync<string>("SELECT owner FROM basket WHERE id = 1"), Is.EqualTo("Ada"));
    }

    [Test]
    public async Task A_new_document_that_is_corrected_after_the_rollback_is_saved()
    {
        var basket = Basket.New(owner: "Eve");
        basket.Items.Add(BasketItem.New(name: "jam"));
        await SaveAndRollBackAsync(basket);
        basket.Items[0].Name = "honey";

        await basket.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT string_agg(name, ' ') FROM item WHERE id > 2"), Is.EqualTo("honey"));
    }

    private async Task SaveAndRollBackAsync(Basket basket)
    {
        await using var connection = await ConnectAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        await basket.SaveAsync(BusinessDatabase.From(transaction));
    }
}
