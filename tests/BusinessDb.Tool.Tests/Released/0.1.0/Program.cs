using System.Globalization;
using System.Linq;
using System.Text.Json;
using Npgsql;

namespace Clinic;

/// <summary>Uses each kind of member once, and says what happened.</summary>
public static class Program
{
    private static readonly List<string> Said = [];

    public static async Task<string[]> RunAsync(string connectionString)
    {
        await using var db = BusinessDatabase.Create(connectionString);
        await SaveAsync(db);
        await QueryAsync(db, connectionString);
        await ClashAsync(db);
        await TransactAsync(db);
        await UseOwnNamesAsync(db);
        await SayRowsAsync(db);
        return [.. Said];
    }

    /// <summary>The version tags of a stored object and of one that has each kind of <c>xmin</c>.</summary>
    public static async Task<string[]> TagsAsync(string connectionString)
    {
        await using var db = BusinessDatabase.Create(connectionString);
        var patient = Patient.FromValues(
            pk: 1, fkAddress: 1, name: "Ada", born: null, weight: null, mood: Mood.Fine, moods: null, urgency: Urgency.Low,
            labels: null, scores: null, seen: null, photo: null, settings: null, stays: null, city: "Leipzig", note: null,
            xminPerson: 4_000_000_000, xminAddress: 2, xminNote: null);
        return [(await Ticket.FetchAsync(db, 1)).GetVersionTag(), patient.GetVersionTag()];
    }

    public static async Task<bool> SaveUnderTagAsync(string connectionString, string tag)
    {
        await using var db = BusinessDatabase.Create(connectionString);
        var ticket = await Ticket.FetchAsync(db, 1);
        ticket.ExpectVersion(tag);
        ticket.IsNew = !ticket.IsNew;
        return (await ticket.TrySaveAsync(db)).Succeeded;
    }

    internal static void Say(string what, params object?[] values) =>
        Said.Add($"{what}: {string.Join(", ", values.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture)))}");

    private static async Task SayRowsAsync(BusinessDatabase db)
    {
        await foreach (var row in Reports.RowsAsync(db))
        {
            Say("row", row);
        }
    }

    private static async Task SaveAsync(BusinessDatabase db)
    {
        var ada = await Patient.FetchAsync(db, 1);
        var address = ada.XminAddress;
        (ada.Name, ada.Born, ada.Weight, ada.Mood) = (" Ada L. ", new DateOnly(1815, 12, 10), 60.26m, Mood.VerySad);
        (ada.Moods, ada.Urgency, ada.Labels, ada.Scores) = ([Mood.Fine, Mood.VerySad], Urgency.High, ["a"], [1, null]);
        (ada.Seen, ada.Photo) = (new DateTime(2020, 2, 29, 10, 0, 0), [1, 2]);
        (ada.Settings, ada.Stays) = ("""{"a":1}""", [new(1, 5)]);
        Say("changes", [.. ada.GetChanges().Select(change => change.Field.Name)]);
        await ada.SaveAsync(db);
        Say("after the save", ada.IsModified, ada.Weight, ada.Settings, ada.XminAddress == address, ada.XminNote is null);

        ada[Patient.Fields.Note] = "inserted";
        await ada.SaveAsync(db);
        (ada["note"], ada.Labels[0], ada.City) = ("updated", "in place", "Halle");
        await ada.SaveAsync(db);
        Say("after two more", ada.XminAddress == address, ada.XminNote is null, await ada.ForgetSavesAsync(db));

        ada.ApplyJson(JsonElement.Parse("""{"mood": "Fine"}"""));
        Say("from JSON", ada.Mood);
        ada.RejectChanges();
        await ada.RefetchAsync(db);
        Say("refetched", ada, ada.Mood, ada.Moods[0], ada.Urgency, ada.Labels[0], ada.Scores[1], ada.Photo[1], ada.Stays[0]);
    }

    private static async Task QueryAsync(BusinessDatabase db, string connectionString)
    {
        var bo = await Patient.CreateAsync(db, 1, "Bo");
        Say("created", bo.Pk, bo.Mood, bo.City);
        Say("one", (await Patient.NamedAsync(db, "Bo")).Pk);
        Say("none", await Patient.BornOnAsync(db, new(2000, 1, 1)), await Patient.FindAsync(db, 9));
        Say("list", [.. await Patient.AmongAsync(db, [2, 1])]);
        Say("stream", [.. await Patient.AllAsync(db).ToListAsync()]);
        Say("holes", [.. await Patient.QueryAsync(db, $"SELECT * FROM v_patients WHERE {Patient.Fields.Name} = {bo.Name}")]);
        Say("values", await Reports.CountAsync(db, Mood.Fine), (await Reports.LastBirthAsync(db))?.Year);
        Say("lists of values", [.. await Reports.MoodsAsync(db), .. await Reports.NamesAsync(db)]);

        await using var connection = new NpgsqlConnection(connectionString + ";Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand("SELECT * FROM v_patients ORDER BY pk", connection);
        await using var reader = await command.ExecuteReaderAsync();
        Say("reader", [.. await Patient.ReadAllAsync(reader)]);
    }

    private static async Task ClashAsync(BusinessDatabase db)
    {
        var (mine, theirs) = (await Patient.FetchAsync(db, 2), await Patient.FetchAsync(db, 2));
        (mine.Name, mine.Note, theirs.Note) = ("Bob", "mine", "theirs");
        await theirs.SaveAsync(db);
        var conflict = (await mine.TrySaveAsync(db)).Conflict!;
        Say("conflict", [conflict.Kind, .. conflict.Fields.Select(each => $"{each.Field.Name} {each.Clashes}")]);
        Say("merges by itself", conflict.TryMerge());
        conflict.Merge(_ => MergeChoice.Theirs);
        await Reports.MoveAllAsync(db, "Jena");
        await mine.SaveAsync(db);
        await SayRowsAsync(db);

        try
        {
            await theirs.DeleteAsync(db);
        }
        catch (ConcurrencyConflictException)
        {
            Say("a stale delete", "refused");
        }

        await mine.DeleteAsync(db);
        Say("deleted", await Patient.FindAsync(db, 2) is null);
    }

    private static async Task TransactAsync(BusinessDatabase db)
    {
        var ada = await Patient.FetchAsync(db, 1);
        ada.Name = "Ada";
        await using (var transaction = await db.BeginTransactionAsync())
        {
            await ada.SaveAsync(transaction);
            await transaction.RollbackAsync();
        }

        Say("rolled back", ada.IsModified);
        await db.SaveAllAsync([ada]);
        await db.TransactAsync(async transaction =>
        {
            var again = await Patient.FetchAsync(transaction, 1);
            again.Weight += 1;
            await again.SaveAsync(transaction);
        });
    }

    private static async Task UseOwnNamesAsync(BusinessDatabase db)
    {
        var ticket = await Ticket.New(db, 2);
        Say("new ticket", ticket.IsNew, ticket.Validate(), ticket.Version);
        (ticket.IsNew, ticket.Errors) = (false, ["late"]);
        await ticket.SaveAsync(db);
        Say("ticket", JsonSerializer.Serialize(await Ticket.FetchAsync(db, 2)), ticket.Validate());
        await ticket.DeleteAsync(db);
        Say("closed", await Ticket.FindAsync(db, 2) is null);
    }
}
