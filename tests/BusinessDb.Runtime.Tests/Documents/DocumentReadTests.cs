using System.Collections.Specialized;
using Dapper;

namespace BusinessDb.Runtime.Tests.Documents;

public sealed partial class DocumentReadTests() : BillingTest
{
    [Test]
    public async Task Every_way_of_reading_loads_the_whole_document_before_its_hook_runs()
    {
        await using var transaction = await Db.BeginTransactionAsync();
        Invoice[] read =
        [
            await FetchAsync(),
            (await Invoice.QueryAsync(Db, $"SELECT *, xmin FROM invoice WHERE customer_id = {7}")).Single(),
            (await Invoice.LockAllAsync(Db))[0],
            (await Invoice.FindAsync(transaction, 1))!,
            (await Invoice.LockAllAsync(transaction))[0],
        ];

        Assert.That(
            read.Select(invoice => (invoice.Shown(), invoice.LinesAtFetch, invoice.IsModified)),
            Has.All.EqualTo((Seeded, 3, false)));
        Assert.That(await Invoice.FindAsync(Db, 99), Is.Null);
        Assert.That((await Invoice.CreateAsync(transaction, 9)).Lines, Is.Empty);
    }

    [Test]
    public async Task A_document_is_read_as_it_was_at_one_moment([Values] bool inTransaction, [Values] bool byQuery)
    {
        // The reader has its root, and then waits for the table of a list while a writer gets in between.
        await using var writer = await ConnectAsync();
        await writer.ExecuteAsync("BEGIN; LOCK line");
        await using var transaction = inTransaction ? await Db.BeginTransactionAsync() : null;
        var reading = ReadAsync(transaction ?? Db);
        await UntilSomeoneWaitsAsync();
        await writer.ExecuteAsync("UPDATE line SET cents = 10 WHERE id = 1; COMMIT");

        var invoice = await reading;

        Assert.That((invoice.Total, invoice.Lines.Sum(line => line.Cents)), Is.EqualTo(inTransaction ? (15, 15) : (6, 6)));

        async Task<Invoice> ReadAsync(BusinessDatabase db) => byQuery
            ? (await Invoice.QueryAsync(db, $"SELECT *, xmin FROM invoice ORDER BY id"))[0]
            : await Invoice.FetchAsync(db, 1);
    }

    [Test]
    public async Task A_refetch_keeps_instances_drops_the_rest_and_refuses_to_lose_an_edit()
    {
        var invoice = await FetchAsync();
        var (tea, cake) = (invoice.Lines[0], invoice.Lines[1]);
        await SqlAsync(
            "DELETE FROM line WHERE id = 2; UPDATE remark SET body = 'cold'; INSERT INTO line VALUES (9, 1, 'ham', 6)");
        invoice.Lines.Remove(tea);

        var refused = await ThrowsAsync<UnsavedChangesException>(() => invoice.RefetchAsync(Db));
        await invoice.RefetchAsync(Db, discardChanges: true);

        Assert.That(refused.Message, Does.Contain("unsaved changes to Lines"));
        Assert.That(
            (invoice.Shown(), invoice.Lines[0], invoice.IsModified), Is.EqualTo(("tea 1 (cold), milk 3, ham 6", tea, false)));
        Assert.That(
            () => cake.Cents = 1, Throws.InvalidOperationException.With.Message.Contains("no longer part of Invoice(Id=1)"));
        Assert.That(() => invoice.Lines.Add(cake), Throws.InvalidOperationException);
    }

    [Test]
    public async Task Rejecting_takes_back_edits_additions_and_removals_and_observers_hear_of_each()
    {
        var invoice = await FetchAsync();
        var (root, list) = (new List<string?>(), new List<NotifyCollectionChangedAction>());
        invoice.PropertyChanged += (_, change) => root.Add($"{change.PropertyName} {invoice.IsModified}");
        invoice.Lines.CollectionChanged += (_, change) => list.Add(change.Action);

        invoice.Lines[0].Remarks[0].Body = "iced";
        invoice.Lines.Add(Line.New("jam", 5));
        invoice.Lines.RemoveAt(1);
        invoice.RejectChanges();

        Assert.That(invoice.Shown(), Is.EqualTo(Seeded));
        Assert.That(root, Is.EqualTo(["IsModified True", "IsModified False"]));
        Assert.That(list.Select(action => action.ToString()), Is.EqualTo(["Add", "Remove", "Reset"]));
    }

    [Test]
    public async Task Order_alone_is_no_change_and_a_list_takes_only_new_children_and_its_own()
    {
        var (invoice, other) = (await FetchAsync(), await FetchAsync(2));
        var (tea, jam) = (invoice.Lines[0], Line.New("jam", 5));
        invoice.Lines.Remove(tea);
        Assert.Throws<InvalidOperationException>(() => other.Lines.Add(tea));
        invoice.Lines.Add(tea);
        other.Lines.Add(jam);

        Assert.Throws<InvalidOperationException>(() => invoice.Lines.Add(jam));
        Assert.Throws<InvalidOperationException>(() => invoice.Lines.Add(tea));
        Assert.Throws<ArgumentNullException>(() => invoice.Lines.Add(null!));
        Assert.That((invoice.Shown(), invoice.IsModified), Is.EqualTo(("cake 2, milk 3, tea 1 (hot)", false)));
    }

    [Test]
    public async Task A_read_only_document_refuses_changes_at_once()
    {
        var statement = await Statement.FetchAsync(Db, 1);

        Assert.That(() => statement.Items.RemoveAt(0), Throws.InvalidOperationException.With.Message.Contains("[DeleteSql]"));
        Assert.That(
            () => statement.Items.Add(Item.FromValues(9, 1, "x")),
            Throws.InvalidOperationException.With.Message.Contains("[InsertSql]"));
        Assert.That(statement.Items.Select(item => item.Text), Is.EqualTo(["cake", "milk", "tea"]));
    }

    [Test]
    public void From_values_takes_children()
    {
        var invoice = Invoice.FromValues(1, 7, null, false, true, 1, xmin: 1, lines: [Line.FromValues(1, 1, "tea", 1, "cup", 1)]);
        Assert.That((invoice.Shown(), invoice.IsModified), Is.EqualTo(("tea 1", false)));

        invoice.Lines[0].Cents++;

        Assert.That(invoice.IsModified, Is.True);
    }

    [Test]
    public async Task A_live_query_copies_children_and_keeps_a_document_until_its_edit_is_committed([Values] bool isBorrowed)
    {
        await SqlAsync(ChangeTrigger.Sql("changes", "public", "invoice", "id"));
        await using var live = new LiveQuery<Invoice>(
            Db, "changes", ["invoice"], token => Invoice.QueryAsync(Db, $"SELECT *, xmin FROM invoice ORDER BY id", token));
        await using var lists = live.SubscribeAsync().GetAsyncEnumerator();
        await lists.MoveNextAsync();
        var held = lists.Current[0];
        held.Lines[0].Cents = 7;

        await using (var connection = await ConnectAsync())
        {
            await using var db = isBorrowed
                ? BusinessDatabase.From(await connection.BeginTransactionAsync())
                : await Db.BeginTransactionAsync();
            await held.SaveAsync(db);
            await SqlAsync("INSERT INTO line (invoice_id, text, cents) VALUES (2, 'ham', 6)");
            await lists.MoveNextAsync();
        }

        Assert.That((lists.Current[0], lists.Current[1].Shown()), Is.EqualTo((held, "ham 6")));
        await held.SaveAsync(Db);
        Assert.That(await StoredAsync(), Is.EqualTo("tea 7 (hot), cake 2, milk 3"));
    }

    [FetchSql("SELECT id FROM invoice WHERE id = @id")]
    internal sealed partial class Statement
    {
        public partial int Id { get; }

        [ChildSql("SELECT id, invoice_id, text FROM line WHERE invoice_id = @id ORDER BY text")]
        public partial ChildList<Item> Items { get; }
    }

    [FetchSql("SELECT id, invoice_id, text FROM line WHERE id = @id")]
    internal sealed partial class Item
    {
        public partial int Id { get; }
        [ParentKey] public partial int InvoiceId { get; }
        public partial string Text { get; }
    }
}
