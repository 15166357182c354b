using System.ComponentModel.DataAnnotations;

namespace Invoicing.Customers;

// No statement names the tenant: a default fills it in, and a row policy hides the other tenants' rows.
[Validated]
[ConstraintMessage("invoice_has_customer", "This customer still has invoices.")]
[FetchSql("SELECT *, xmin FROM billing.customer WHERE id = @id")]
[InsertSql("INSERT INTO billing.customer (name, email, credit_limit) VALUES (@name, @email, @credit_limit) RETURNING id")]
[StoreSql("""
    UPDATE billing.customer SET name = @name, email = @email, credit_limit = @credit_limit, settings = @settings
    WHERE id = @id AND xmin = @xmin RETURNING xmin
    """)]
[DeleteSql("DELETE FROM billing.customer WHERE id = @id AND xmin = @xmin")]
internal sealed partial class Customer
{
    public partial CustomerId Id { get; }

    [Updatable, Required, StringLength(100)]
    public partial string Name { get; set; }

    [Updatable, ConstraintMessage("customer_email_unique", "Another customer has this address.")]
    public partial Email Email { get; set; }

    /// <summary>What the unpaid invoices may add up to, in cents.</summary>
    [Updatable, Range(0, 1e15)]
    public partial long CreditLimit { get; set; }

    [Updatable, JsonColumn]
    public partial CustomerSettings Settings { get; set; }

    [RowVersion] internal partial uint Xmin { get; }
}

internal readonly record struct CustomerId(int Value);

internal sealed record CustomerSettings(string Language = "en", bool SendsReminders = true);
