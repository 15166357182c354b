namespace BusinessDb.Benchmarks.Documents;

[FetchSql("SELECT *, xmin FROM invoice WHERE id = @id")]
[StoreSql("UPDATE invoice SET note = @note WHERE id = @id AND xmin = @xmin RETURNING xmin")]
internal sealed partial class Invoice
{
    public partial int Id { get; }
    public partial int Customer { get; }
    [Updatable] public partial string? Note { get; set; }
    [RowVersion] public partial uint Xmin { get; }

    [ChildSql("SELECT *, xmin FROM line WHERE invoice_id = @id ORDER BY id")]
    public partial ChildList<Line> Lines { get; }

    [QuerySql("SELECT *, xmin FROM invoice WHERE id <= @count")]
    public static partial Task<IReadOnlyList<Invoice>> FirstAsync(BusinessDatabase db, int count);
}

[FetchSql("SELECT *, xmin FROM line WHERE id = @id")]
[InsertSql("INSERT INTO line (invoice_id, text, cents) VALUES (@invoice_id, @text, @cents) RETURNING id")]
[StoreSql("UPDATE line SET text = @text, cents = @cents WHERE id = @id AND xmin = @xmin RETURNING xmin")]
[DeleteSql("DELETE FROM line WHERE id = @id AND xmin = @xmin")]
internal sealed partial class Line
{
    public partial int Id { get; }
    [ParentKey] public partial int InvoiceId { get; }
    [Updatable] public partial string Text { get; set; }
    [Updatable] public partial int Cents { get; set; }
    [RowVersion] public partial uint Xmin { get; }
}

[FetchSql("SELECT *, xmin FROM payment WHERE id = @id")]
[InsertSql("INSERT INTO payment (customer, text, cents) VALUES (@customer, @text, @cents) RETURNING id")]
[StoreSql("UPDATE payment SET text = @text, cents = @cents WHERE id = @id AND xmin = @xmin RETURNING xmin")]
internal sealed partial class Payment
{
    public partial int Id { get; }
    public partial int Customer { get; }
    [Updatable] public partial string Text { get; set; }
    [Updatable] public partial int Cents { get; set; }
    [RowVersion] public partial uint Xmin { get; }
}

internal sealed class BusinessDbBilling(string connectionString) : Billing
{
    private readonly BusinessDatabase _db = BusinessDatabase.Create(connectionString);
    private Invoice _loaded = null!;

    public override async Task<int> FetchAsync(int id) => Total(await Invoice.FetchAsync(_db, id));

    public override async Task<int> QueryAsync(int count) => (await Invoice.FirstAsync(_db, count)).Sum(Total);

    public override async Task LoadAsync(int id) => _loaded = await Invoice.FetchAsync(_db, id);

    public override Task EditAndSaveAsync()
    {
        _loaded.Lines[0].Cents++;
        _loaded.Lines.RemoveAt(Lines - 1);
        _loaded.Lines.Add(Line.New(text: "Tea", cents: 250));
        return _loaded.SaveAsync(_db);
    }

    public override async Task<long> InsertAsync(int count)
    {
        var payments = Enumerable.Range(1, count).Select(cents => Payment.New(customer: 7, text: "Cash", cents: cents)).ToList();
        await _db.SaveAllAsync(payments);
        return payments.Sum(payment => (long)payment.Id);
    }

    public override ValueTask DisposeAsync() => _db.DisposeAsync();

    private static int Total(Invoice invoice) => invoice.Lines.Sum(line => line.Cents);
}
