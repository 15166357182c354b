using System.ComponentModel.DataAnnotations.Schema;
using System.Diagnostics;
using System.Globalization;
using BusinessDb.Testing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace BusinessDb.Runtime.Tests.Manual;

/// <summary>The manual's examples that no test runs. They stand here to be compiled.</summary>
internal static class Examples
{
    public enum Urgency
    {
        Low,
        High,
    }

    public static FormatOptions OwnText { get; } =
        new FormatOptions { FormatValue = value => value is Urgency.High ? "eilt" : null };

    public static async Task MergeAsync(BusinessDatabase db, Patient patient, Func<string, bool> Ask)
    {
        while (await patient.TrySaveAsync(db) is { Conflict: { } conflict })
        {
            if (conflict.Kind is not ConflictKind.Changed)
            {
                Console.WriteLine(conflict);   // The row is gone, or someone else's. The object still holds what was typed.
                break;
            }

            if (!conflict.TryMerge())          // Edits to different fields need no question.
            {
                Console.WriteLine(conflict.Format());
                conflict.Merge(field => Ask($"Keep your {field.Field.Name}?") ? MergeChoice.Mine : MergeChoice.Theirs);
            }
        }
    }

    public static async Task ReadFromAStandbyAsync()
    {
        const string Servers = "Host=db1,db2;Database=clinic;Username=app";
        await using var reads = BusinessDatabase.Create($"{Servers};Target Session Attributes=standby");
        await using var writes = BusinessDatabase.Create($"{Servers};Target Session Attributes=primary");

        var patient = await Patient.FetchAsync(reads, 42);
        patient.City = "Leipzig";
        await patient.SaveAsync(writes);
    }

    public static async Task ShowHistoryAsync(BusinessDatabase db, int pk)
    {
        var revisions = await db.QueryHistoryAsync<Allergy>(
            $"""
            SELECT orig_version AS version, orig_by AS modified_by, orig_when AS modified_when, substance, narrative
            FROM audit.log_allergy WHERE pk = {pk}
            UNION ALL
            SELECT row_version, modified_by, modified_when, substance, narrative FROM clin.allergy WHERE pk = {pk}
            ORDER BY version
            """,
            new() { IgnoredColumns = ["version"] });

        Console.WriteLine(revisions.Format(new() { DateTimeFormat = "yyyy-MM-dd" }));
    }

    public static void Register(IServiceCollection services, IConfiguration configuration)
    {
        services.AddBusinessDb(configuration);                 // ConnectionStrings:BusinessDb
        services.AddKeyedBusinessDb("Replica", configuration); // ConnectionStrings:Replica, for [FromKeyedServices("Replica")]
    }

    public static async Task WatchAsync(BusinessDatabase db, Func<Task> ReloadAsync, CancellationToken stopping)
    {
        Console.WriteLine(ChangeTrigger.Sql(channel: "changes", schema: "clinic", table: "person", keyColumns: "pk"));

        await foreach (var change in db.WatchAsync("changes", cancellationToken: stopping))
        {
            if (change.Affects("clinic.person"))
            {
                await ReloadAsync();
            }
        }
    }

    public static void WatchGnumed(BusinessDatabase db)
    {
        var changes = db.WatchAsync("gm_table_mod", new() { Parse = ParseGnumed });

        static TableChange ParseGnumed(string payload)
        {
            var parts = payload.Split("::").Select(part => part.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]);
            return new(
                parts["table"],
                Enum.Parse<TableOperation>(parts["operation"], ignoreCase: true),
                new Dictionary<string, string?> { [parts["PK name"]] = parts["row PK"] });
        }
    }

    public static async Task SubscribeAsync(BusinessDatabase db, Action<IReadOnlyList<Patient>> Show, CancellationToken stopping)
    {
        await using var inLeipzig = new LiveQuery<Patient>(
            db, "changes", ["clinic.person", "clinic.address"], token => Patient.InCityAsync(db, "Leipzig", token));

        await foreach (var patients in inLeipzig.SubscribeAsync(stopping))
        {
            Show(patients);
        }
    }

    public static void WriteALetter(Patient patient)
    {
        var fields = patient.FormatFields(new()
        {
            Culture = CultureInfo.GetCultureInfo("de-DE"),
            DateFormat = "d. MMMM yyyy",
            NullText = "unbekannt",
            Escaping = TextEscaping.Latex,
        });
        var letter = $@"\textbf{{{fields["Name"]}}}, geboren am {fields["Born"]}";
    }

    public static void TestWithoutADatabase()
    {
        var patient = Patient.FromValues(
            pkPatient: 1, pkAddress: 1, name: "Ada", born: null, city: "Halle", xminPerson: 1, xminAddress: 1);

        patient.City = "Leipzig";

        var change = patient.GetChanges().Single();
        Debug.Assert(change is { Field.Name: "City", Original: "Halle", Current: "Leipzig" });
    }

    public static async Task TestWithOneAsync()
    {
        await using var server = await ThrowawayPostgres.StartAsync();
        await using var db = BusinessDatabase.Create(await server.CreateDatabaseAsync(File.ReadAllText("schema.sql")));

        var (first, second) = (await Patient.FetchAsync(db, 1), await Patient.FetchAsync(db, 1));
        (first.Name, second.Name) = ("Ada", "Eve");
        await first.SaveAsync(db);

        Debug.Assert(await second.TrySaveAsync(db) is { Conflict.Fields: [{ Clashes: true }] });
    }

    public static async Task StartAServerAsync()
    {
        await using var server = await ThrowawayPostgres.StartAsync();
        var connectionString = await server.CreateDatabaseAsync("CREATE TABLE person (pk int PRIMARY KEY, name text)");
    }

    public static async Task StartADurableServerAsync()
    {
        var durable = new ThrowawayPostgresOptions { Settings = { ["fsync"] = "on" } };
        await using var server = await ThrowawayPostgres.StartAsync(durable);
    }
}

public sealed class ChangeReport : SaveHook
{
    public override ValueTask AfterCommitAsync(SaveEvent save)
    {
        Console.WriteLine($"{save.Target}: {string.Join(", ", save.Changes.Select(change => change.Field.Name))}");
        return default;
    }
}

[FetchSql("SELECT * FROM clinic.v_patients WHERE pk_patient = @pk_patient")]
[StoreSql("""
    UPDATE clinic.person SET name = @name WHERE pk = @pk_patient AND xmin = @xmin_person
    RETURNING xmin AS xmin_person
    """)]
[DeleteSql("DELETE FROM clinic.person WHERE pk = @pk_patient AND xmin = @xmin_person")]
public sealed partial class Person
{
    public partial int PkPatient { get; }
    [Updatable] public partial string Name { get; set; }
    [Column("city")] public partial string Town { get; }
    [RowVersion] public partial uint XminPerson { get; }

    [QuerySql("SELECT * FROM clinic.v_patients WHERE city = @city ORDER BY name")]
    public static partial Task<IReadOnlyList<Person>> InCityAsync(BusinessDatabase db, string city);

    [CreateSql("INSERT INTO clinic.person (fk_address, name) VALUES (@address, @name) RETURNING pk AS pk_patient")]
    public static partial Task<Person> CreateAsync(BusinessDatabase db, int address, string name);

    partial void OnNameChanging(ref string value) => value = value.Trim();
}

[FetchSql("SELECT * FROM clinic.v_patients WHERE pk_patient = @pk_patient")]
[StoreSql("""
    UPDATE clinic.person SET name = @name, born = @born WHERE pk = @pk_patient AND xmin = @xmin_person
    RETURNING xmin AS xmin_person
    """)]
[StoreSql(Clinic.StoreCity)]
internal sealed partial class Patient
{
    public partial int PkPatient { get; }
    public partial int PkAddress { get; }
    [Updatable] public partial string Name { get; set; }
    [Updatable] public partial DateOnly? Born { get; set; }
    [Updatable] public partial string City { get; set; }
    [RowVersion] public partial uint XminPerson { get; }
    [RowVersion] public partial uint XminAddress { get; }

    [QuerySql("SELECT * FROM clinic.v_patients WHERE city = @city")]
    public static partial Task<IReadOnlyList<Patient>> InCityAsync(BusinessDatabase db, string city, CancellationToken token);
}

[FetchSql("SELECT pk FROM clin.allergy WHERE pk = @pk")]
internal sealed partial class Allergy
{
    public partial int Pk { get; }
}
