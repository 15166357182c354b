using Invoicing.Customers;
using Invoicing.Hosting;
using Invoicing.Invoices;

var builder = WebApplication.CreateBuilder(args);
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);

// There is no login, so only this machine may connect unless --urls says otherwise.
if (builder.Configuration["urls"] is null)
{
    builder.WebHost.UseUrls("http://127.0.0.1:5081");
    builder.Configuration["AllowedHosts"] = "127.0.0.1;localhost";
}

await using var database = await BillingDatabase.OpenAsync(builder.Configuration);
builder.Services.AddBusinessDb(database.ConnectionString);
builder.Services.AddHttpContextAccessor().AddBusinessDbSettings(scope =>
    Caller.SettingsOf(scope.GetRequiredService<IHttpContextAccessor>().HttpContext!.Request));
builder.Services.AddExceptionHandler<Refusals>().AddBusinessDbWeb();
builder.Services.ConfigureHttpJsonOptions(json => json.SerializerOptions.Converters.Add(new UserTypeJsonConverter()));
builder.Services.AddOpenApi(openApi => openApi.AddOperationTransformer((operation, _, _) => Caller.DescribeAsync(operation)));

var app = builder.Build();
app.UseExceptionHandler();
app.UseStatusCodePages();
app.MapOpenApi();

var api = app.MapGroup("/api").WithETags();
api.MapCustomers();
api.MapInvoices();

await app.RunAsync();
