using Invoicing.Customers;
using Invoicing.Hosting;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Invoicing.Invoices;

// TransactAsync may run its work again, so each object is made or fetched inside it.
internal static class InvoiceEndpoints
{
    public static void MapInvoices(this IEndpointRouteBuilder api)
    {
        var invoices = api.MapGroup("/invoices");
        invoices.MapGet("/", ([AsParameters] InvoiceSearch search, BusinessDatabase db) => search.RunAsync(db));
        invoices.MapPost("/", CreateAsync);
        invoices.MapPost("/import", ImportAsync);
        invoices.MapGet("/{id:int}", (int id, BusinessDatabase db) => Invoice.FetchAsync(db, id));
        invoices.MapPatch("/{id:int}", EditAsync);
        invoices.MapDelete("/{id:int}", DeleteAsync);
        invoices.MapGet("/{id:int}/audit", (int id, BusinessDatabase db) => AuditEntry.OfAsync(db, "invoice", id));
        api.MapGet("/revenue", (DateOnly from, DateOnly to, BusinessDatabase db) => Revenue.ByMonthAsync(db, from, to));
    }

    private static Task<Created<Invoice>> CreateAsync(NewBody<Invoice> body, BusinessDatabase db) =>
        db.TransactAsync(async transaction =>
        {
            var invoice = body.ToObject();
            await invoice.SaveAsync(transaction);
            await Credit.CheckAsync(transaction, invoice.CustomerId);
            return TypedResults.Created($"/api/invoices/{invoice.Id}", invoice);
        });

    private static Task<List<int>> ImportAsync(List<NewBody<Invoice>> bodies, BusinessDatabase db) =>
        db.TransactAsync(async transaction =>
        {
            var invoices = bodies.ToObjects();
            await transaction.SaveAllAsync(invoices);
            await Credit.CheckAsync(transaction, invoices.Select(invoice => invoice.CustomerId).Distinct());
            return invoices.ConvertAll(invoice => invoice.Id);
        });

    private static Task<Invoice> EditAsync(int id, EditBody<Invoice> body, HttpRequest request, BusinessDatabase db) =>
        db.TransactAsync(async transaction =>
        {
            var invoice = await Invoice.FetchAsync(transaction, id);
            body.ApplyTo(invoice, request);
            await invoice.SaveAsync(transaction);
            await Credit.CheckAsync(transaction, invoice.CustomerId);
            return invoice;
        });

    private static async Task<NoContent> DeleteAsync(int id, HttpRequest request, BusinessDatabase db)
    {
        var invoice = await Invoice.FetchAsync(db, id);
        invoice.ExpectIfMatch(request);
        await invoice.DeleteAsync(db);
        return TypedResults.NoContent();
    }
}
