using Invoicing.Hosting;

namespace Invoicing.Customers;

/// <summary>
/// The rule that no customer owes more than their limit. It spans many invoices, so no one version can guard it. Each write
/// that could break it ends with this check, inside <c>TransactAsync</c>: of two clerks who did not see each other's invoice,
/// one is run again, and then does.
/// </summary>
internal static partial class Credit
{
    public static async Task CheckAsync(BusinessTransaction transaction, params IEnumerable<CustomerId> customers)
    {
        if (await FindOverdrawnAsync(transaction, customers) is var (name, excess))
        {
            throw new Refusal(StatusCodes.Status409Conflict, $"{name} would owe {excess} cents more than the credit limit.");
        }
    }

    [QuerySql("""
        SELECT c.name, (coalesce(sum(i.total), 0) - c.credit_limit)::bigint AS excess
        FROM billing.customer c JOIN billing.invoice i ON i.customer_id = c.id AND NOT i.paid
        WHERE c.id = ANY(@customers)
        GROUP BY c.id HAVING sum(i.total) > c.credit_limit
        ORDER BY c.id LIMIT 1
        """)]
    private static partial Task<(string Name, long Excess)?> FindOverdrawnAsync(
        BusinessDatabase db, IEnumerable<CustomerId> customers);
}
