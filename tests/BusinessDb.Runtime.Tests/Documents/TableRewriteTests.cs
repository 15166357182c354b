using BusinessDb.Runtime.Tests.Saving;
using Dapper;

namespace BusinessDb.Runtime.Tests.Documents;

/// <summary>To a snapshot from before it, a table that <c>ALTER TABLE</c> has rewritten looks empty.</summary>
public sealed class TableRewriteTests() : DatabaseTest(Basket.Schema)
{
    [Test]
    public async Task A_fetch_that_waits_for_a_rewrite_finds_the_whole_document([Values("item", "basket")] string table)
    {
        var basket = await DuringRewriteAsync(table, () => Basket.FindAsync(Db, 1));

        Assert.That(basket?.Items.Select(item => item.Name), Is.EqualTo(["tea", "milk"]));
    }

    [Test]
    public async Task A_query_that_waits_for_a_rewrite_finds_the_whole_documents([Values("item", "basket")] string table)
    {
        var baskets = await DuringRewriteAsync(table, () => Basket.QueryAsync(Db, $"SELECT *, xmin FROM basket ORDER BY id"));

        Assert.That(baskets.Select(basket => basket.Items.Count), Is.EqualTo([2, 0]));
    }

    private async Task<T> DuringRewriteAsync<T>(string table, Func<Task<T>> read)
    {
        await using var migration = await ConnectAsync();
        await migration.ExecuteAsync($"BEGIN; ALTER TABLE {table} ADD token uuid DEFAULT gen_random_uuid()");
        var reading = read();
        await UntilSomeoneWaitsAsync();
        await migration.ExecuteAsync("COMMIT");
        return await reading;
    }
}
