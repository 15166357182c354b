using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.DependencyInjection;
using Range = System.ComponentModel.DataAnnotations.RangeAttribute;

namespace BusinessDb.AspNetCore.Tests;

/// <summary>The application under test. The manual's examples are taken from here.</summary>
internal static class Shop
{
    public const string Schema = """
        CREATE TABLE invoice (
            id serial PRIMARY KEY, customer_id int NOT NULL, note text CONSTRAINT note_is_unique UNIQUE,
            state text NOT NULL DEFAULT 'open', discount int NOT NULL DEFAULT 0, risk int NOT NULL DEFAULT 0);
        CREATE TABLE line (
            id serial PRIMARY KEY, invoice_id int NOT NULL REFERENCES invoice,
            text text NOT NULL CONSTRAINT text_is_short CHECK (length(text) < 9), cents int NOT NULL);
        """;

    public static WebApplication Build(WebApplicationBuilder builder, string connectionString)
    {
        builder.Services.ConfigureHttpJsonOptions(json => json.SerializerOptions.Converters.Add(new JsonStringEnumConverter()));
        builder.Services.AddControllers().AddApplicationPart(typeof(Shop).Assembly)
            .AddJsonOptions(json => json.JsonSerializerOptions.PropertyNamingPolicy = null);
        builder.Services.AddBusinessDb(connectionString).AddBusinessDbWeb().AddOpenApi();

        var app = builder.Build();
        app.UseExceptionHandler();
        app.MapOpenApi();
        app.MapControllers().WithETags();

        var invoices = app.MapGroup("/invoices").WithETags();
        invoices.MapGet("/{id}", (int id, BusinessDatabase db) => Invoice.FetchAsync(db, id));
        invoices.MapPost("/", async (NewBody<Invoice> body, BusinessDatabase db) =>
        {
            var invoice = body.ToObject();
            await invoice.SaveAsync(db);
            return TypedResults.Created($"/invoices/{invoice.Id}", invoice);
        });
        invoices.MapPatch("/{id}", async (int id, EditBody<Invoice> body, HttpRequest request, BusinessDatabase db) =>
        {
            var invoice = await Invoice.FetchAsync(db, id);
            body.ApplyTo(invoice, request);
            await invoice.SaveAsync(db);
            return invoice;
        });
        invoices.MapDelete("/{id}", async (int id, HttpRequest request, BusinessDatabase db) =>
        {
            var invoice = await Invoice.FetchAsync(db, id);
            invoice.ExpectIfMatch(request);
            await invoice.DeleteAsync(db);
            return TypedResults.NoContent();
        });

        invoices.MapPost("/for/{customer}", async (int customer, NewBody<Invoice> body, BusinessDatabase db) =>
        {
            var invoice = body.With(Invoice.Fields.CustomerId, new CustomerId(customer)).ToObject();
            await invoice.SaveAsync(db);
            return Results.Ok(invoice);
        });

        // Between the fetch and the save, the other writer runs what the request asks of it.
        invoices.MapPut(
            "/{id}", async (int id, string? meanwhile, EditBody<Invoice> body, HttpRequest request, BusinessDatabase db) =>
        {
            var (invoice, other) = (await Invoice.FetchAsync(db, id), await Invoice.FetchAsync(db, id));
            body.ApplyTo(invoice, request, allowUnchanged: true);
            other.State = State.Paid;
            await (meanwhile switch
            {
                "edit" => other.SaveAsync(db),
                "delete" => other.DeleteAsync(db),
                _ => Task.CompletedTask,
            });
            invoice.Risk = meanwhile is "risk" ? 100 : invoice.Risk;
            await invoice.SaveAsync(db);
            return invoice;
        });
        invoices.MapPost("/{id}/raw", async (int id, System.Text.Json.JsonElement json, BusinessDatabase db) =>
            (await Invoice.FetchAsync(db, id)).ApplyJson(json));
        app.MapGet("/extras/{id}", (int id, BusinessDatabase db) => Extras.FetchAsync(db, id));
        return app;
    }
}

[ApiController, Route("bills")]
public sealed class BillsController(BusinessDatabase db) : ControllerBase
{
    [HttpGet("{id}")]
    public Task<Invoice> GetAsync(int id) => Invoice.FetchAsync(db, id);

    [HttpPatch("{id}")]
    public async Task<ActionResult<Invoice>> EditAsync(int id, EditBody<Invoice> body)
    {
        var invoice = await Invoice.FetchAsync(db, id);
        body.ApplyTo(invoice, Request);
        await invoice.SaveAsync(db);
        return Ok(invoice);
    }

    [HttpGet("{id}/result")]
    public async Task<IResult> GetResultAsync(int id) => TypedResults.Ok(await Invoice.FetchAsync(db, id));
}

public readonly record struct CustomerId(int Value);

public enum State
{
    Open,
    Paid,
}

[Validated]
[FetchSql("SELECT *, xmin FROM invoice WHERE id = @id")]
[InsertSql("INSERT INTO invoice (customer_id, note) VALUES (@customer_id, @note) RETURNING id")]
[StoreSql("""
    UPDATE invoice SET note = @note, state = @state, discount = @discount, risk = @risk
    WHERE id = @id AND xmin = @xmin RETURNING xmin
    """)]
[DeleteSql("DELETE FROM invoice WHERE id = @id AND xmin = @xmin")]
public sealed partial class Invoice
{
    public partial int Id { get; }
    public partial CustomerId CustomerId { get; }

    [Updatable, JsonPropertyName("memo"), StringLength(20), ConstraintMessage("note_is_unique", "That memo is taken.")]
    public partial string? Note { get; set; }

    [Updatable] public partial State State { get; set; }
    [Updatable] public partial int Discount { get; internal set; }
    [Updatable, JsonIgnore, Range(0, 9)] public partial int Risk { get; set; }
    [RowVersion, JsonIgnore] public partial uint Xmin { get; }

    [ChildSql("SELECT *, xmin FROM line WHERE invoice_id = @id ORDER BY id")]
    public partial ChildList<Line> Lines { get; }

    public int Total => Lines.Sum(line => line.Cents);
}

[FetchSql("SELECT *, xmin FROM line WHERE id = @id")]
[InsertSql("INSERT INTO line (invoice_id, text, cents) VALUES (@invoice_id, @text, @cents) RETURNING id")]
[StoreSql("UPDATE line SET text = @text, cents = @cents WHERE id = @id AND xmin = @xmin RETURNING xmin")]
[DeleteSql("DELETE FROM line WHERE id = @id AND xmin = @xmin")]
public sealed partial class Line
{
    public partial int Id { get; }
    [ParentKey] public partial int InvoiceId { get; }
    [Updatable, ConstraintMessage("text_is_short", "Too long.")] public partial string Text { get; set; }
    [Updatable, JsonPropertyName("price"), Range(1, 999, ErrorMessage = "No such price.")] public partial int Cents { get; set; }
    [RowVersion] public partial uint Xmin { get; }
}

public sealed record Address(string City);

/// <summary>The kinds of field whose schemas are shared, or that the serializer cannot see into.</summary>
[FetchSql("SELECT * FROM extras WHERE id = @id")]
public sealed partial class Extras
{
    public partial int Id { get; }
    public partial string Name { get; }
    public partial string? Nick { get; }
    public partial State? Previous { get; }
    public partial CustomerId? Referrer { get; }
    public partial CustomerId[] Payers { get; }
    [JsonColumn] public partial Address? Address { get; }
}
