namespace BusinessDb.Runtime.Tests.Documents;

/// <summary>
/// Invoice 1 has tea, cake and milk, with a remark on the tea. Invoice 2 has no lines. A trigger keeps the total.
/// </summary>
public static class Billing
{
    public const string Schema = """
        CREATE TABLE invoice (
            id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, customer_id int NOT NULL, note text,
            paid bool NOT NULL DEFAULT false, urgent bool NOT NULL DEFAULT true, total int NOT NULL DEFAULT 0);
        CREATE TABLE line (
            id serial PRIMARY KEY, invoice_id int NOT NULL REFERENCES invoice ON DELETE CASCADE, text text NOT NULL,
            cents int NOT NULL CHECK (cents >= 0), unit text NOT NULL DEFAULT 'piece', UNIQUE (invoice_id, text));
        CREATE TABLE remark (id serial PRIMARY KEY, line_id int NOT NULL REFERENCES line ON DELETE CASCADE, body text NOT NULL);
        CREATE TABLE payment (
            invoice_id int REFERENCES invoice, number int, cents int NOT NULL, PRIMARY KEY (invoice_id, number))
            PARTITION BY HASH (invoice_id);
        CREATE TABLE payment_0 PARTITION OF payment FOR VALUES WITH (MODULUS 1, REMAINDER 0);
        CREATE FUNCTION total() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            UPDATE invoice SET total = (SELECT coalesce(sum(cents), 0) FROM line WHERE invoice_id = invoice.id)
            WHERE id = coalesce(new.invoice_id, old.invoice_id);
            RETURN NULL;
        END $$;
        CREATE TRIGGER total AFTER INSERT OR UPDATE OR DELETE ON line FOR EACH ROW EXECUTE FUNCTION total();
        CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN UPDATE line SET unit = unit WHERE id = old.line_id; RETURN NULL; END';
        CREATE TRIGGER touch AFTER DELETE ON remark FOR EACH ROW EXECUTE FUNCTION touch();
        INSERT INTO invoice (customer_id) VALUES (7), (8);
        INSERT INTO line (invoice_id, text, cents) VALUES (1, 'tea', 1), (1, 'cake', 2), (1, 'milk', 3);
        INSERT INTO remark (line_id, body) VALUES (1, 'hot');
        """;

    /// <summary>Such as <c>tea 1 (hot), cake 2</c>.</summary>
    public static string Shown(this Invoice invoice) => string.Join(", ", invoice.Lines.Select(line =>
        $"{line.Text} {line.Cents}" +
        (line.Remarks.Count == 0 ? "" : $" ({string.Join(' ', line.Remarks.Select(each => each.Body))})")));
}

public abstract class BillingTest(bool oneTripSaves = true, string moreSchema = "")
    : DatabaseTest(Billing.Schema + moreSchema, oneTripSaves)
{
    protected const string Seeded = "tea 1 (hot), cake 2, milk 3";

    protected Task<Invoice> FetchAsync(int id = 1) => Invoice.FetchAsync(Db, id);

    /// <summary>The lines as <see cref="Billing.Shown"/> spells them, read without the library.</summary>
    protected Task<string?> StoredAsync(int id = 1) => ScalarAsync<string>($"""
        SELECT coalesce(string_agg(text || ' ' || cents || coalesce(
            (SELECT ' (' || string_agg(body, ' ' ORDER BY id) || ')' FROM remark WHERE line_id = line.id), ''),
            ', ' ORDER BY id), '')
        FROM line WHERE invoice_id = {id}
        """);

    /// <summary>Another user fetches invoice 1, edits it and saves.</summary>
    protected async Task MeanwhileAsync(Action<Invoice> edit)
    {
        var theirs = await FetchAsync();
        edit(theirs);
        await theirs.SaveAsync(Db);
    }
}

[FetchSql("SELECT *, xmin FROM invoice WHERE id = @id")]
[InsertSql("INSERT INTO invoice (customer_id, note) VALUES (@customer_id, @note) RETURNING id")]
[StoreSql("UPDATE invoice SET note = @note, paid = @paid, urgent = @urgent WHERE id = @id AND xmin = @xmin RETURNING xmin")]
[DeleteSql("DELETE FROM invoice WHERE id = @id AND xmin = @xmin")]
public sealed partial class Invoice
{
    public partial int Id { get; }
    public partial int CustomerId { get; }
    [Updatable] public partial string? Note { get; set; }
    [Updatable] public partial bool Paid { get; set; }
    [Updatable] public partial bool Urgent { get; set; }
    public partial int Total { get; }
    [RowVersion] public partial uint Xmin { get; }

    [ChildSql("SELECT *, xmin FROM line WHERE invoice_id = @id ORDER BY id")]
    public partial ChildList<Line> Lines { get; }

    [ChildSql("SELECT *, xmin FROM payment WHERE invoice_id = @id ORDER BY number")]
    public partial ChildList<Payment> Payments { get; }

    /// <summary>How many lines there were when the hook ran.</summary>
    public int LinesAtFetch { get; private set; }

    [QuerySql("SELECT *, xmin FROM invoice ORDER BY id FOR UPDATE")]
    public static partial Task<IReadOnlyList<Invoice>> LockAllAsync(BusinessDatabase db);

    [CreateSql("INSERT INTO invoice (customer_id) VALUES (@customerId) RETURNING id")]
    public static partial Task<Invoice> CreateAsync(BusinessDatabase db, int customerId);

    protected override void OnAfterFetch() => LinesAtFetch = Lines.Count;
}

[FetchSql("SELECT *, xmin FROM line WHERE id = @id")]
[InsertSql("INSERT INTO line (invoice_id, text, cents) VALUES (@invoice_id, @text, @cents) RETURNING id")]
[StoreSql("UPDATE line SET text = @text, cents = @cents, unit = @unit WHERE id = @id AND xmin = @xmin RETURNING xmin")]
[DeleteSql("DELETE FROM line WHERE id = @id AND xmin = @xmin")]
public sealed partial class Line
{
    public partial int Id { get; }
    [ParentKey] public partial int InvoiceId { get; }
    [Updatable] public partial string Text { get; set; }
    [Updatable] public partial int Cents { get; set; }
    [Updatable] public partial string Unit { get; set; }
    [RowVersion] public partial uint Xmin { get; }

    [ChildSql("SELECT *, xmin FROM remark WHERE line_id = @id ORDER BY id")]
    public partial ChildList<Remark> Remarks { get; }

    partial void OnTextChanging(ref string value) => value = value.Trim();
}

[FetchSql("SELECT *, xmin FROM remark WHERE id = @id")]
[InsertSql("INSERT INTO remark (line_id, body) VALUES (@line_id, @body) RETURNING id")]
[StoreSql("UPDATE remark SET body = @body WHERE id = @id AND xmin = @xmin RETURNING xmin")]
[DeleteSql("DELETE FROM remark WHERE id = @id AND xmin = @xmin")]
public sealed partial class Remark
{
    public partial int Id { get; }
    [ParentKey] public partial int LineId { get; }
    [Updatable] public partial string Body { get; set; }
    [RowVersion] public partial uint Xmin { get; }
}

/// <summary>A child in a partitioned table, whose composite key the client chooses.</summary>
[FetchSql("SELECT *, xmin FROM payment WHERE invoice_id = @invoice_id AND number = @number")]
[InsertSql("INSERT INTO payment VALUES (@invoice_id, @number, @cents)")]
[StoreSql(
    "UPDATE payment SET cents = @cents WHERE invoice_id = @invoice_id AND number = @number AND xmin = @xmin RETURNING xmin")]
[DeleteSql("DELETE FROM payment WHERE invoice_id = @invoice_id AND number = @number AND xmin = @xmin")]
public sealed partial class Payment
{
    [ParentKey] public partial int InvoiceId { get; }
    public partial int Number { get; }
    [Updatable] public partial int Cents { get; set; }
    [RowVersion] public partial uint Xmin { get; }
}
