namespace BusinessDb.Runtime.Tests.Documents;

/// <summary>The examples of docs/documents.md.</summary>
public sealed partial class DocumentsPageTests() : DatabaseTest(Billing.Schema)
{
    [Test]
    public async Task The_examples_make_merge_and_depend_on_a_document()
    {
        var db = Db;
        var invoice = Invoice.New(customerId: 7);
        invoice.Lines.Add(Line.New(text: "Tea", cents: 250));
        await invoice.SaveAsync(db);                // the invoice and its lines, or nothing

        await SqlAsync("UPDATE line SET cents = 300");
        (invoice.Note, invoice.Lines[0].Cents) = ("Urgent", 200);
        while (await invoice.TrySaveAsync(db) is { Conflict: { } conflict })
        {
            if (!conflict.TryMerge())
            {
                conflict.Merge(field => Ask($"Keep your {field.Field.Name}?"), child => Ask($"Keep your change to {child}?"));
            }
        }

        var (order, copy) = (invoice, await Invoice.FetchAsync(db, 2));
        order.RequireUnchanged();
        copy.Note = order.Note;
        await db.SaveAllAsync([order, copy]);

        Assert.That(
            await ScalarAsync<string>("SELECT sum(total) || max(note) FROM invoice WHERE note = 'Urgent'"),
            Is.EqualTo("200Urgent"));
    }

    private static MergeChoice Ask(string question) => question == "Keep your Cents?" ? MergeChoice.Mine : MergeChoice.Theirs;

    [FetchSql("SELECT *, xmin FROM invoice WHERE id = @id")]
    [InsertSql("INSERT INTO invoice (customer_id, note) VALUES (@customer_id, @note) RETURNING id")]
    [StoreSql("UPDATE invoice SET note = @note, paid = @paid WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    [DeleteSql("DELETE FROM invoice WHERE id = @id AND xmin = @xmin")]
    public sealed partial class Invoice
    {
        public partial int Id { get; }
        public partial int CustomerId { get; }
        [Updatable] public partial string? Note { get; set; }
        [Updatable] public partial bool Paid { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [ChildSql("SELECT *, xmin FROM line WHERE invoice_id = @id ORDER BY id")]
        public partial ChildList<Line> Lines { get; }
    }

    [FetchSql("SELECT *, xmin FROM line WHERE id = @id")]
    [InsertSql("INSERT INTO line (invoice_id, text, cents) VALUES (@invoice_id, @text, @cents) RETURNING id")]
    [StoreSql("UPDATE line SET text = @text, cents = @cents WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    [DeleteSql("DELETE FROM line WHERE id = @id AND xmin = @xmin")]
    public sealed partial class Line
    {
        public partial int Id { get; }
        [ParentKey] public partial int InvoiceId { get; }
        [Updatable] public partial string Text { get; set; }
        [Updatable] public partial int Cents { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
