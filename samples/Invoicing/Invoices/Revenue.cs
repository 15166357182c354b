using Invoicing.Customers;

namespace Invoicing.Invoices;

/// <summary>What one customer was billed in one month, and how much of that is paid, in cents.</summary>
internal sealed partial record Revenue(DateOnly Month, CustomerId CustomerId, string Name, int Invoices, long Billed, long Paid)
{
    [QuerySql("""
        SELECT date_trunc('month', i.issued::timestamp)::date AS month, c.id AS customer_id, c.name, count(*) AS invoices,
               coalesce(sum(i.total), 0) AS billed, coalesce(sum(i.total) FILTER (WHERE i.paid), 0) AS paid
        FROM billing.invoice i JOIN billing.customer c ON c.id = i.customer_id
        WHERE i.issued BETWEEN @from AND @to
        GROUP BY month, c.id ORDER BY month, billed DESC, c.id
        """)]
    public static partial Task<List<Revenue>> ByMonthAsync(BusinessDatabase db, DateOnly from, DateOnly to);
}
