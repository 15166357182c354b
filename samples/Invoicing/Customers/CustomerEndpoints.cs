using Invoicing.Hosting;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Invoicing.Customers;

internal static class CustomerEndpoints
{
    public static void MapCustomers(this IEndpointRouteBuilder api)
    {
        var customers = api.MapGroup("/customers");
        customers.MapPost("/", CreateAsync);
        customers.MapGet("/{id:int}", (int id, BusinessDatabase db) => Customer.FetchAsync(db, new(id)));
        customers.MapPatch("/{id:int}", EditAsync);
        customers.MapDelete("/{id:int}", DeleteAsync);
        customers.MapGet("/{id:int}/audit", (int id, BusinessDatabase db) => AuditEntry.OfAsync(db, "customer", id));
    }

    private static async Task<Created<Customer>> CreateAsync(NewBody<Customer> body, BusinessDatabase db)
    {
        var customer = body.ToObject();
        await customer.SaveAsync(db);
        return TypedResults.Created($"/api/customers/{customer.Id.Value}", customer);
    }

    private static async Task<Customer> EditAsync(int id, EditBody<Customer> body, HttpRequest request, BusinessDatabase db)
    {
        await using var transaction = await Credit.BeginAsync(db);
        var customer = await Customer.FetchAsync(transaction, new(id));
        body.ApplyTo(customer, request);
        await customer.SaveAsync(transaction);
        await Credit.CheckAndCommitAsync(transaction, customer.Id);
        return customer;
    }

    private static async Task<NoContent> DeleteAsync(int id, HttpRequest request, BusinessDatabase db)
    {
        var customer = await Customer.FetchAsync(db, new(id));
        customer.ExpectIfMatch(request);
        await customer.DeleteAsync(db);
        return TypedResults.NoContent();
    }
}
