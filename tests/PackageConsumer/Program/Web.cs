using System.ComponentModel.DataAnnotations;
using System.Net;
using System.Text.Json;
using System.Text.Json.Serialization;
using BusinessDb;
using BusinessDb.AspNetCore;

/// <summary>Validation and BusinessDb.AspNetCore, in a server that is its own client.</summary>
internal static class Web
{
    public static async Task CheckAsync(BusinessDatabase db, Action<string, bool> expect)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.SetMinimumLevel(LogLevel.Warning);
        builder.Services.ConfigureHttpJsonOptions(json => json.SerializerOptions.TypeInfoResolverChain.Add(WebJson.Default));
        builder.Services.AddSingleton(db).AddBusinessDbWeb().AddOpenApi();
        await using var app = builder.Build();
        app.UseExceptionHandler();
        app.MapOpenApi();
        var people = app.MapGroup("/people").WithETags();
        people.MapPost("/", CreateAsync);
        people.MapPatch("/{pk}", EditAsync);
        await app.StartAsync();
        using var http = new HttpClient { BaseAddress = new(app.Urls.Single()) };

        var invalid = await SendAsync(HttpMethod.Post, "people", """{ "fkAddress": 1, "fullName": "A" }""");
        expect("an annotation is checked", invalid.Status is HttpStatusCode.BadRequest && invalid.Has("\"fullName\":["));
        var homeless = await SendAsync(HttpMethod.Post, "people", """{ "fkAddress": 9, "fullName": "Ben" }""");
        expect("a constraint has its words", homeless.Has("\"fkAddress\":[\"No such address.\"]"));
        var created = await SendAsync(HttpMethod.Post, "people", """{ "fkAddress": 1, "fullName": "Ben" }""");
        var path = $"people/{JsonElement.Parse(created.Text).GetProperty("pk")}";
        var edit = created.Text.Replace("Ben", "Bert", StringComparison.Ordinal);
        expect("an edit is saved", (await SendAsync(HttpMethod.Patch, path, edit, created.Tag)).Has("Bert"));
        var stale = await SendAsync(HttpMethod.Patch, path, edit, created.Tag);
        expect("a stale edit is refused", stale.Status is HttpStatusCode.PreconditionFailed);
        var description = await http.GetStringAsync("openapi/v1.json");
        expect("OpenAPI knows what is read-only", description.Contains("readOnly", StringComparison.Ordinal));

        async Task<Answer> SendAsync(HttpMethod method, string path, string json, string? tag = null)
        {
            using var request =
                new HttpRequestMessage(method, path) { Content = new StringContent(json, null, "application/json") };
            request.Headers.TryAddWithoutValidation("If-Match", tag);
            using var response = await http.SendAsync(request);
            return new(response.StatusCode, response.Headers.ETag?.Tag, await response.Content.ReadAsStringAsync());
        }
    }

    private static async Task<Neighbour> CreateAsync(NewBody<Neighbour> body, BusinessDatabase db)
    {
        var neighbour = body.ToObject();
        await neighbour.SaveAsync(db);
        return neighbour;
    }

    private static async Task<Neighbour> EditAsync(int pk, EditBody<Neighbour> body, HttpRequest request, BusinessDatabase db)
    {
        var neighbour = await Neighbour.FetchAsync(db, pk);
        body.ApplyTo(neighbour, request, allowUnchanged: true);
        await neighbour.SaveAsync(db);
        return neighbour;
    }

    private sealed record Answer(HttpStatusCode Status, string? Tag, string Text)
    {
        public bool Has(string part) => Text.Contains(part, StringComparison.Ordinal);
    }
}

[Validated]
[FetchSql("SELECT *, xmin FROM clinic.person WHERE pk = @pk")]
[InsertSql("INSERT INTO clinic.person (fk_address, name) VALUES (@fk_address, @name) RETURNING pk")]
[StoreSql("UPDATE clinic.person SET name = @name WHERE pk = @pk AND xmin = @xmin RETURNING xmin")]
internal sealed partial class Neighbour
{
    public partial int Pk { get; }

    [ConstraintMessage("person_fk_address_fkey", "No such address.")]
    public partial int FkAddress { get; }

    [Updatable, Required, StringLength(40, MinimumLength = 2), Display(Name = "name"), JsonPropertyName("fullName")]
    public partial string Name { get; set; }

    [RowVersion, JsonIgnore]
    public partial uint Xmin { get; }
}

[JsonSerializable(typeof(Neighbour))]
[JsonSerializable(typeof(NewBody<Neighbour>))]
[JsonSerializable(typeof(EditBody<Neighbour>))]
internal sealed partial class WebJson : JsonSerializerContext;
