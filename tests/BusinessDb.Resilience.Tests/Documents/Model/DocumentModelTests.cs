using BusinessDb.Resilience.Tests.Banking;
using BusinessDb.Resilience.Tests.Model;

namespace BusinessDb.Resilience.Tests.Documents.Model;

internal sealed class DocumentModelTests
{
    /// <summary>What the histories must reach, lest a change to their odds leave the test with nothing to find.</summary>
    private static readonly string[] Essential =
    [
        "Save Done", "Save Changed", "Save Deleted", "SaveAll Done", "SaveAll Changed", "Delete Done", "Delete Changed",
        "New Done", "PutBack Done", "TryMerge Done", "TryMerge NotMerged", "MergeMine Done", "MergeTheirs Done",
        "Refetch Done", "Refetch UnsavedChangesException", "Commit Done", "Rollback Done",
        "Added None", "None Added", "Changed Changed", "Changed Removed", "Removed Changed", "Removed Removed",
    ];

    // These give a parent a new version in the middle of a save or delete, and must change no outcome.
    private const string Triggers = """
        CREATE FUNCTION touch_invoice() RETURNS trigger LANGUAGE plpgsql AS
            'BEGIN UPDATE invoice SET tag = tag WHERE id = coalesce(new.invoice_id, old.invoice_id); RETURN NULL; END';
        CREATE FUNCTION touch_line() RETURNS trigger LANGUAGE plpgsql AS
            'BEGIN UPDATE line SET tag = tag WHERE id = coalesce(new.line_id, old.line_id); RETURN NULL; END';
        CREATE TRIGGER touch AFTER INSERT OR UPDATE OR DELETE ON line FOR EACH ROW EXECUTE FUNCTION touch_invoice();
        CREATE TRIGGER touch AFTER INSERT OR UPDATE OR DELETE ON tax FOR EACH ROW EXECUTE FUNCTION touch_line();
        """;

    [TestCase(true, true)]
    [TestCase(false, false)]
    public async Task Three_users_at_random_see_and_store_the_documents_that_the_model_says(bool oneTripSaves, bool hasTriggers)
    {
        var schema = Invoice.Schema + (hasTriggers ? Triggers : "");
        await using var bank = await Bank.CreateAsync(await SharedServer.GetAsync(), schema);
        await using var db = Bank.Connect(bank.ConnectionString, oneTripSaves);
        var reached = new List<string>();

        // Each setting has histories of its own.
        var count = Sampling.Histories * 2 / 5;
        await Sampling.RunAsync(
            Move.Histories,
            first: oneTripSaves ? 1 : count + 1,
            count,
            async history => reached.AddRange(await RunAsync(history, bank, db)));

        var all = string.Join('\n', reached);
        Assert.That(Essential.Where(essential => !all.Contains(essential, StringComparison.Ordinal)), Is.Empty);
        TestContext.Out.WriteLine($"{count} histories, {reached.Count} moves.");
    }

    private static async Task<List<string>> RunAsync(Move[] history, Bank bank, BusinessDatabase db)
    {
        var model = new ModelOffice();
        await using var real = new RealOffice(bank, db);
        await real.StartAsync();
        var reached = new List<string>();
        foreach (var move in history.Where(model.Allows))
        {
            var (path, tag) = (model.PathOf(move), reached.Count + 2);
            var outcome = model.Take(move, tag);
            Sampling.Expect(move, "the outcome", outcome, await real.TakeAsync(move, path, tag));
            reached.Add($"{move.Act} {outcome}");
            var rows = move.Act >= Act.Save ? await real.CommittedAsync() : null;
            for (var slot = 0; slot < Move.Slots; slot++)
            {
                for (var user = 0; user < Move.Users; user++)
                {
                    Sampling.Expect(move, $"user {user}'s {slot}", model.Shown(user, slot), real.Shown(user, slot));
                }

                Sampling.Expect(move, $"the rows of {slot}", model.Committed(slot), rows?[slot] ?? model.Committed(slot));
            }
        }

        return reached;
    }
}
