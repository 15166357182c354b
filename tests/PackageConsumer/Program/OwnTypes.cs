using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using BusinessDb;

[assembly: ColumnConverter<FullNameConverter>]

/// <summary>Uses a wrapper, a converter and a JSON column, with nothing that needs reflection.</summary>
internal static class OwnTypes
{
    public static async Task RunAsync(BusinessDatabase db, Action<string, bool> expect)
    {
        var id = new PersonId(1);
        var person = await Person.FetchAsync(db, id);
        person.ApplyJson(JsonElement.Parse("""{ "name": "Ada Lovelace" }"""));
        person.Name.Words.Insert(1, "K.");
        await person.SaveAsync(db);

        List<PersonId> ids = [id];
        var found = await Person.QueryAsync(
            db, $"SELECT *, xmin FROM clinic.person WHERE pk = {id} AND pk = ANY({ids}) AND name = {person.Name}");
        expect("a wrapper and a converted type are holes", found is [{ Name.Words: ["Ada", "K.", "Lovelace"] }]);
        expect(
            "they show in their column form",
            JsonSerializer.Serialize(person, OwnJson.Default.Person)
                .StartsWith("""{"Pk":1,"Name":"Ada K. Lovelace",""", StringComparison.Ordinal));

        var document = await Document.FetchAsync(db, id);
        document.Preferences.Theme = "light";
        var sent = await document.EchoAsync(db);
        expect("an edit keeps unknown JSON members", sent.ToJsonString() == """{"Theme":"light","newer":1}""");
    }
}

internal readonly record struct PersonId(int Value);

internal sealed record FullName(List<string> Words);

internal sealed class FullNameConverter : IColumnConverter<FullName, string>
{
    public static string ToColumn(FullName value) => string.Join(' ', value.Words);

    public static FullName FromColumn(string column) => new([.. column.Split(' ')]);
}

internal sealed class Preferences
{
    public string? Theme { get; set; }
}

[FetchSql("SELECT *, xmin FROM clinic.person WHERE pk = @pk")]
[StoreSql("UPDATE clinic.person SET name = @name WHERE pk = @pk AND xmin = @xmin RETURNING xmin")]
internal sealed partial class Person
{
    public partial PersonId Pk { get; }
    [Updatable] public partial FullName Name { get; set; }
    [RowVersion] public partial uint Xmin { get; }
}

[FetchSql("""SELECT @pk AS pk, '{"Theme": "dark", "newer": 1}'::jsonb AS preferences""")]
internal sealed partial class Document
{
    public partial PersonId Pk { get; }
    [JsonColumn(typeof(OwnJson))] public partial Preferences Preferences { get; }

    [QuerySql("SELECT @preferences")]
    public partial Task<JsonNode> EchoAsync(BusinessDatabase db);
}

[JsonSourceGenerationOptions(Converters = [typeof(UserTypeJsonConverter)])]
[JsonSerializable(typeof(Person))]
[JsonSerializable(typeof(Preferences))]
internal sealed partial class OwnJson : JsonSerializerContext;
