using System.ComponentModel.DataAnnotations.Schema;
using System.Text.Json;
using System.Text.Json.Serialization;
using BusinessDb;
using NpgsqlTypes;
using Quickstart;

// Fetches, saves and merges in the Quickstart's database, and touches what Native AOT is most likely to break.
await using var db = BusinessDatabase.Create(Environment.GetEnvironmentVariable("BUSINESSDB_CONNECTION")!);
var (first, second) = (await Patient.FetchAsync(db, 1), await Patient.FetchAsync(db, 1));
var city = Guid.NewGuid().ToString();
first.City = city;
await first.SaveAsync(db);

second.ApplyJson(JsonElement.Parse($$"""{ "name": "Dr {{city}}", "born": "1980-01-02" }"""));
var conflict = (await second.TrySaveAsync(db)).Conflict;
Expect("the stale save is refused", conflict?.Format().Contains(city, StringComparison.Ordinal) is true);
Expect("it merges", conflict!.TryMerge());
await db.TransactAsync(transaction => transaction.SaveAllAsync([second]));

var stored = (await Patient.QueryAsync(db, $"SELECT * FROM clinic.v_patients WHERE {Patient.Fields.City} = {city}")).Single();
Expect("both edits are stored", stored.Name == $"Dr {city}" && stored.GetVersionTag() == second.GetVersionTag());
var json = JsonSerializer.Serialize(stored, Json.Default.Patient);
Expect("JSON is written", json.Contains("1980-01-02", StringComparison.Ordinal));

var echo =
    await Echo.FetchAsync(db, [Mood.VerySad, null], [1, null], new NpgsqlRange<int>(1, true, 3, false), DateTimeOffset.Now);
Expect("values go there and back", echo is { Moods: [Mood.VerySad, null], Numbers: [1, null], Range.UpperBound: 3 });
var labelled = await Patient.QueryAsync(db, $"SELECT * FROM clinic.v_patients WHERE {Mood.SoSo} = 'meh'");
Expect("an enum hole is its label", labelled.Count == 1);
await Reports.CheckAsync(db, Expect);
await OwnTypes.RunAsync(db, Expect);
await Web.CheckAsync(db, Expect);
Console.WriteLine("Fetched, saved and merged.");

static void Expect(string what, bool holds)
{
    if (!holds)
    {
        throw new InvalidOperationException($"It is not true that {what}.");
    }
}

internal enum Mood
{
    VerySad,
    [PgName("meh")] SoSo,
}

[FetchSql("SELECT @moods AS moods, @numbers AS numbers, @range AS range, @instant AS instant")]
internal sealed partial class Echo
{
    [Column(TypeName = "text[]")] public partial Mood?[] Moods { get; }
    public partial int?[] Numbers { get; }
    public partial NpgsqlRange<int> Range { get; }
    public partial DateTimeOffset Instant { get; }
}

[JsonSerializable(typeof(Patient))]
internal sealed partial class Json : JsonSerializerContext;

namespace Quickstart
{
    public sealed partial class Patient
    {
        // It uses no instance data, and must build all the same with the recommended analyzers as errors.
        partial void OnNameChanging(ref string value) => value = value.Trim();
    }
}
