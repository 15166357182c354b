using Invoicing.Customers;
using Invoicing.Hosting;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Invoicing.Invoices;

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

    private static async Task<Created<Invoice>> CreateAsync(NewBody<Invoice> body, BusinessDatabase db)
    {
        await using var transaction = await Credit.BeginAsync(db);
        var invoice = body.ToObject();
        await invoice.SaveAsync(transaction);
        await Credit.CheckAndCommitAsync(transaction, invoice.CustomerId);
        return TypedResults.Created($"/api/invoices/{invoice.Id}", invoice);
    }

    private static async Task<List<int>> ImportAsync(List<NewBody<Invoice>> bodies, BusinessDatabase db)
    {
        await using var transaction = await Credit.BeginAsync(db);
        var invoices = bodies.ToObjects();
        await transaction.SaveAllAsync(invoices, SaveOrder.Any);
        await Credit.CheckAndCommitAsync(transaction, [.. invoices.Select(invoice => invoice.CustomerId).Distinct()]);
        return invoices.ConvertAll(invoice => invoice.Id);
    }

    private static async Task<Invoice> EditAsync(int id, EditBody<Invoice> body, HttpRequest request, BusinessDatabase db)
    {
        await using var transaction = await Credit.BeginAsync(db);
        var invoice = await Invoice.FetchAsync(transaction, id);
        body.ApplyTo(invoice, request);
        await invoice.SaveAsync(transaction);
        await Credit.CheckAndCommitAsync(transaction, invoice.CustomerId);
        return invoice;
    }

    private static async Task<NoContent> DeleteAsync(int id, HttpRequest request, BusinessDatabase db)
    {
        var invoice = await Invoice.FetchAsync(db, id);
        invoice.ExpectIfMatch(request);
        await invoice.DeleteAsync(db);
        return TypedResults.NoContent();
    }
}
