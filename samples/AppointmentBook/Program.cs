using System.Text.Json;
using System.Text.Json.Serialization;
using AppointmentBook.Appointments;
using AppointmentBook.Http;
using AppointmentBook.Patients;
using AppointmentBook.Storage;

var builder = WebApplication.CreateBuilder(new WebApplicationOptions
{
    Args = args,
    ContentRootPath = AppContext.BaseDirectory,
});

// There is no login, so only this machine may connect unless --urls says otherwise.
if (builder.Configuration["urls"] is null)
{
    builder.WebHost.UseUrls("http://127.0.0.1:5080");
    builder.Configuration["AllowedHosts"] = "127.0.0.1;localhost";
}

builder.Services.AddSingleton(OpeningHours.From(builder.Configuration));

await using var database = await BookDatabase.OpenAsync(builder.Configuration);
builder.Services.AddBusinessDb(database.ConnectionString);

builder.Services.AddExceptionHandler<Problems>().AddBusinessDbWeb();
builder.Services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
builder.Services.ConfigureHttpJsonOptions(json =>
{
    json.SerializerOptions.Converters.Add(
        new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false));
    json.SerializerOptions.RespectNullableAnnotations = true;
    json.SerializerOptions.RespectRequiredConstructorParameters = true;
    json.SerializerOptions.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
});

var app = builder.Build();
app.UseExceptionHandler();
app.UseStatusCodePages();
app.UseFileServer();

var api = app.MapGroup("/api");
api.MapAppointments();
api.MapPatients();
api.MapChanges();

await app.RunAsync();
