using System.ComponentModel.DataAnnotations;
using Invoicing.Customers;

namespace Invoicing.Invoices;

// The second StoreSql comes after the checked one, so it runs when the lines have been written.
[Validated]
[FetchSql("SELECT *, xmin FROM billing.invoice WHERE id = @id")]
[InsertSql("INSERT INTO billing.invoice (customer_id, issued, note) VALUES (@customer_id, @issued, @note) RETURNING id")]
[StoreSql("""
    UPDATE billing.invoice SET note = @note, issued = @issued, paid = @paid
    WHERE id = @id AND xmin = @xmin RETURNING xmin
    """)]
[StoreSql("""
    UPDATE billing.invoice
    SET total = (SELECT coalesce(sum(quantity::bigint * price), 0)::bigint FROM billing.line WHERE invoice_id = @id)
    WHERE id = @id RETURNING total, xmin
    """, Unchecked = true)]
[DeleteSql("DELETE FROM billing.invoice WHERE id = @id AND xmin = @xmin")]
internal sealed partial class Invoice
{
    public partial int Id { get; }

    [ConstraintMessage("invoice_has_customer", "There is no such customer.")]
    public partial CustomerId CustomerId { get; }

    [Updatable, ConstraintMessage("invoice_issued_finite", "This date is out of range.")]
    public partial DateOnly Issued { get; set; }

    [Updatable, StringLength(1000)]
    public partial string? Note { get; set; }

    [Updatable] public partial bool Paid { get; set; }

    /// <summary>In cents.</summary>
    public partial long Total { get; }

    [ChildSql("SELECT *, xmin FROM billing.line WHERE invoice_id = @id ORDER BY id")]
    public partial ChildList<Line> Lines { get; }

    [RowVersion] internal partial uint Xmin { get; }
}
