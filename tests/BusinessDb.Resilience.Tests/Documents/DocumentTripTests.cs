using BusinessDb.Resilience.Tests.Banking;
using BusinessDb.Resilience.Tests.Proxy;

namespace BusinessDb.Resilience.Tests.Documents;

internal sealed class DocumentTripTests
{
    [Test]
    public async Task Round_trips_depend_on_neither_the_number_of_documents_nor_that_of_their_lines()
    {
        await using var bank = await Bank.CreateAsync(await SharedServer.GetAsync(), Invoice.Schema);
        using var proxy = new PostgresProxy(bank.ConnectionString);
        await using var db = BusinessDatabase.Create(proxy.ConnectionString);
        await Invoice.FindAsync(db, 0);

        foreach (var count in new[] { 2, 15 })
        {
            var trips = new List<string>();
            IReadOnlyList<Invoice> invoices = [];
            await CountAsync("insert", () => Invoice.WithLines(tag: count, count).SaveAsync(db));

            // These are inserted in the given order, so each waits for the keys of the one before.
            await db.SaveAllAsync(Enumerable.Range(1, count - 1).Select(_ => Invoice.WithLines(tag: count, count)));
            await CountAsync("query", async () =>
                invoices = await Invoice.QueryAsync(db, $"SELECT *, xmin FROM invoice WHERE tag = {count}"));
            await CountAsync("no change", () => db.SaveAllAsync(invoices));

            invoices.SelectMany(invoice => invoice.Lines).ToList().ForEach(line => line.Cents++);
            await CountAsync("edit", () => db.SaveAllAsync(invoices));

            var one = invoices[0];
            one.Lines.RemoveAt(0);
            Enumerable.Range(0, count).ToList().ForEach(tag => one.Lines.Add(Line.Taxed(tag, cents: 1)));
            await CountAsync("add and remove", () => one.SaveAsync(db));
            await CountAsync("fetch", () => Invoice.FetchAsync(db, one.Id));
            await CountAsync("delete", () => one.DeleteAsync(db));

            Assert.That(invoices, Has.Count.EqualTo(count));
            Assert.That(
                trips, Is.EqualTo(["insert 7", "query 3", "no change 0", "edit 3", "add and remove 6", "fetch 2", "delete 6"]));

            async Task CountAsync(string name, Func<Task> work)
            {
                var before = proxy.RoundTrips;
                await work();
                trips.Add($"{name} {proxy.RoundTrips - before}");
            }
        }
    }
}
