using Invoicing.Customers;
using Invoicing.Hosting;

namespace Invoicing.Invoices;

internal sealed record InvoiceRow(int Id, CustomerId CustomerId, DateOnly Issued, bool Paid, long Total);

/// <param name="Invoices">Without their lines.</param>
/// <param name="Next">Pass it as <c>after</c> for the next page. Null on the last.</param>
internal sealed record InvoicePage(List<InvoiceRow> Invoices, string? Next);

/// <summary>The list's query string: filters that may be left out, a sort, and the place where the page before ended.</summary>
internal sealed partial record InvoiceSearch(
    int? Customer, bool? Paid, DateOnly? Since, string? After, string Sort = "issued", bool Descending = false, int Size = 50)
{
    public async Task<InvoicePage> RunAsync(BusinessDatabase db)
    {
        if (Size is < 1 or > 500)
        {
            throw BadRequest("The size must be from 1 to 500.");
        }

        BusinessField sort = Sort switch
        {
            "issued" => Invoice.Fields.Issued,
            "total" => Invoice.Fields.Total,
            _ => throw BadRequest("Sort by issued or total."),
        };
        var order = Descending
            ? SqlFragment.List(sort.Descending, Invoice.Fields.Id.Descending)
            : SqlFragment.List(sort.Ascending, Invoice.Fields.Id.Ascending);
        var filter = SqlFragment.And(
            Customer is null ? null : SqlFragment.Of($"customer_id = {Customer}"),
            Paid is null ? null : SqlFragment.Of($"paid = {Paid}"),
            Since is null ? null : SqlFragment.Of($"issued >= {Since}"),
            After is null ? null
            : Descending ? SqlFragment.Of($"({sort}, id) < ({ReadPlace(After)})")
            : SqlFragment.Of($"({sort}, id) > ({ReadPlace(After)})"));

        // The row beyond the page only tells whether there is another page.
        var rows = await FindAsync(db, filter, order, Size + 1);
        return rows.Count > Size ? new(rows[..Size], PlaceOf(rows[Size - 1])) : new(rows, null);
    }

    [QuerySql("SELECT id, customer_id, issued, paid, total FROM billing.invoice WHERE @filter ORDER BY @order LIMIT @limit")]
    private static partial Task<List<InvoiceRow>> FindAsync(
        BusinessDatabase db, SqlFragment filter, SqlFragment order, int limit);

    private static Refusal BadRequest(string message) => new(StatusCodes.Status400BadRequest, message);

    private string PlaceOf(InvoiceRow row) => Sort == "total" ? $"{row.Total}_{row.Id}" : $"{row.Issued:O}_{row.Id}";

    private SqlFragment ReadPlace(string place) => (Sort, place.Split('_')) switch
    {
        ("issued", [var key, var last]) when DateOnly.TryParseExact(key, "O", out var issued) && int.TryParse(last, out var id) =>
            SqlFragment.Of($"{issued}, {id}"),
        ("total", [var key, var last]) when long.TryParse(key, out var total) && int.TryParse(last, out var id) =>
            SqlFragment.Of($"{total}, {id}"),
        _ => throw BadRequest("Pass the last page's 'next' as 'after', with the same sort."),
    };
}
