using System.ComponentModel.DataAnnotations;

namespace Invoicing.Invoices;

[FetchSql("SELECT *, xmin FROM billing.line WHERE id = @id")]
[InsertSql("""
    INSERT INTO billing.line (invoice_id, text, quantity, price) VALUES (@invoice_id, @text, @quantity, @price) RETURNING id
    """)]
[StoreSql("""
    UPDATE billing.line SET text = @text, quantity = @quantity, price = @price
    WHERE id = @id AND xmin = @xmin RETURNING xmin
    """)]
[DeleteSql("DELETE FROM billing.line WHERE id = @id AND xmin = @xmin")]
internal sealed partial class Line
{
    public partial int Id { get; }

    [Updatable, Required, StringLength(200)]
    public partial string Text { get; set; }

    [Updatable, Range(1, 10_000)]
    public partial int Quantity { get; set; }

    /// <summary>Of one, in cents.</summary>
    [Updatable, Range(0, 100_000_000)]
    public partial int Price { get; set; }

    [ParentKey] internal partial int InvoiceId { get; }
    [RowVersion] internal partial uint Xmin { get; }
}
