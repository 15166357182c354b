using System.Data;
using Invoicing.Hosting;

namespace Invoicing.Customers;

/// <summary>
/// The rule that no customer owes more than their limit. It spans many invoices, so no one version can guard it. Each write
/// that could break it ends by locking the customer and adding up: of two clerks, the second then sees the first one's invoice.
/// </summary>
/// <remarks><c>TransactAsync</c> would need no lock, but would start a long import over for as long as clerks write.</remarks>
internal static partial class Credit
{
    // At this level, the sum sees what was committed while the lock was awaited.
    public static Task<BusinessTransaction> BeginAsync(BusinessDatabase db) =>
        db.BeginTransactionAsync(IsolationLevel.ReadCommitted);

    public static async Task CheckAndCommitAsync(BusinessTransaction transaction, params CustomerId[] customers)
    {
        await LockAsync(transaction, customers);
        if (await FindOverdrawnAsync(transaction, customers) is var (name, excess))
        {
            throw new Refusal(StatusCodes.Status409Conflict, $"{name} would owe {excess} cents more than the credit limit.");
        }

        await transaction.CommitAsync();
    }

    // This lock does not wait for the foreign keys of other clerks' new invoices, and leaves the customer's version as it is.
    [QuerySql("SELECT id FROM billing.customer WHERE id = ANY(@customers) ORDER BY id FOR NO KEY UPDATE")]
    private static partial Task<List<CustomerId>> LockAsync(BusinessDatabase db, CustomerId[] customers);

    [QuerySql("""
        SELECT c.name, coalesce(sum(i.total), 0) - c.credit_limit AS excess
        FROM billing.customer c JOIN billing.invoice i ON i.customer_id = c.id AND NOT i.paid
        WHERE c.id = ANY(@customers)
        GROUP BY c.id HAVING sum(i.total) > c.credit_limit
        ORDER BY c.id LIMIT 1
        """)]
    private static partial Task<(string Name, long Excess)?> FindOverdrawnAsync(BusinessDatabase db, CustomerId[] customers);
}
