using System.Data;
using BusinessDb.Runtime.Tests.Saving;

namespace BusinessDb.Runtime.Tests.Documents;

/// <summary>A query may find a document that the class's fetch does not show.</summary>
public sealed partial class NarrowFetchTests() : DatabaseTest(Basket.Schema + "ALTER TABLE basket ADD closed bool DEFAULT true")
{
    [Test]
    public async Task A_query_finds_the_same_documents_inside_a_transaction(
        [Values(IsolationLevel.ReadCommitted, IsolationLevel.Serializable)] IsolationLevel level)
    {
        Assert.That(await OpenBasket.ClosedAsync(Db), Has.Count.EqualTo(2));
        await using var transaction = await Db.BeginTransactionAsync(level);

        var found = await OpenBasket.ClosedAsync(transaction);

        Assert.That(found.Select(basket => basket.Items.Count), Is.EqualTo([2, 0]));
    }

    [Test]
    public async Task A_function_that_writes_runs_once_and_its_documents_are_returned()
    {
        await SqlAsync("""
            CREATE FUNCTION mark() RETURNS TABLE (id int, closed bool, xmin xid) LANGUAGE sql
                AS $$ UPDATE basket SET owner = owner || '!' WHERE id = 1 RETURNING id, closed, xmin $$
            """);
        await using var transaction = await Db.BeginTransactionAsync();

        var found = await OpenBasket.QueryAsync(transaction, $"SELECT * FROM mark()");
        await transaction.CommitAsync();

        Assert.That(found.Single().Items, Has.Count.EqualTo(2));
        Assert.That(await ScalarAsync<string>("SELECT owner FROM basket WHERE id = 1"), Is.EqualTo("Ada!"));
    }

    [FetchSql("SELECT *, xmin FROM basket WHERE id = @id AND NOT closed")]
    [StoreSql("UPDATE basket SET closed = @closed WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class OpenBasket
    {
        public partial int Id { get; }
        [Updatable] public partial bool Closed { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [ChildSql("SELECT *, xmin FROM item WHERE basket_id = @id ORDER BY id")]
        public partial ChildList<BasketItem> Items { get; }

        [QuerySql("SELECT *, xmin FROM basket WHERE closed ORDER BY id")]
        public static partial Task<IReadOnlyList<OpenBasket>> ClosedAsync(BusinessDatabase db);
    }
}
