namespace BusinessDb.Runtime.Tests.Hooks;

public sealed partial class HookTests() : DatabaseTest(Clinic.Schema)
{
    [Test]
    public async Task A_class_hears_of_each_fetch_and_save_and_may_change_or_refuse_it()
    {
        var patient = await Watched.FetchAsync(Db, 1);
        await patient.SaveAsync(Db);
        patient.Name = "";
        await ThrowsAsync<InvalidDataException>(() => patient.SaveAsync(Db));
        patient.Name = "eve";
        await patient.SaveAsync(Db);
        await patient.RefetchAsync(Db);

        Assert.That(patient.Heard, Is.EqualTo(["fetched Ada", "saving", "saving", "saved EVE", "fetched EVE"]));
    }

    [Test]
    public async Task A_database_hook_sees_the_changes_before_the_save_and_only_after_a_real_commit()
    {
        var hook = new Recorder();
        await using var db = BusinessDatabase.Create(ConnectionString, new() { Hooks = { hook } });
        var patient = await Patient.FetchAsync(db, 1);
        patient.Name = "Eve";

        foreach (var commits in new[] { false, true })
        {
            await using var transaction = await db.BeginTransactionAsync();
            await patient.SaveAsync(transaction);
            hook.Heard.Add("saved");
            await (commits ? transaction.CommitAsync() : transaction.RollbackAsync());
        }

        await patient.DeleteAsync(db);

        Assert.That(hook.Heard, Is.EqualTo(
        [
            "before Name: Ada to Eve", "saved", "before Name: Ada to Eve", "saved", "committed Name: Ada to Eve",
            "before delete", "committed delete",
        ]));
    }

    [Test]
    public async Task Neither_a_conflict_nor_a_borrowed_transaction_counts_as_committed()
    {
        var hook = new Recorder();
        await using var connection = await ConnectAsync();
        var db = BusinessDatabase.From(connection, new() { Hooks = { hook } });
        var (stale, fresh) = (await Patient.FetchAsync(db, 1), await Patient.FetchAsync(db, 3));
        (stale.Name, fresh.Name) = ("Eve", "Fay");
        await SqlAsync("UPDATE person SET born = NULL WHERE pk = 1");

        _ = await stale.TrySaveAsync(db);
        await using var transaction = await connection.BeginTransactionAsync();
        await fresh.SaveAsync(db);

        Assert.That(hook.Heard, Is.EqualTo(["before Name: Ada to Eve", "before Name: Cy to Fay"]));
    }

    [Test]
    public async Task An_exception_before_a_save_stops_all_of_it()
    {
        await using var db = BusinessDatabase.Create(ConnectionString, new() { Hooks = { new Recorder("before Name: Cy") } });
        var (ada, cy) = (await Patient.FetchAsync(db, 1), await Patient.FetchAsync(db, 3));
        (ada.Name, cy.Name) = ("Eve", "Fay");

        await ThrowsAsync<InvalidDataException>(() => db.SaveAllAsync([ada, cy]));

        Assert.That(((await Patient.FetchAsync(db, 1)).Name, ada.IsModified), Is.EqualTo(("Ada", true)));
    }

    [Test]
    public async Task An_exception_after_the_commit_is_logged_and_stops_nothing()
    {
        using var log = new RecordingLogger();
        var next = new Recorder();
        await using var db = BusinessDatabase.Create(
            ConnectionString, new() { LoggerFactory = log, Hooks = { new Recorder("committed"), next } });
        var patient = await Watched.FetchAsync(db, 1);
        patient.Name = "FAULTY";
        patient.PropertyChanged += (_, _) => throw new InvalidDataException();

        await patient.SaveAsync(db);

        Assert.That((patient.IsModified, next.Heard.Count), Is.EqualTo((false, 2)));
        Assert.That(
            log.Lines.Where(line => line.StartsWith("Error", StringComparison.Ordinal)).Select(line => line.Split(' ')[1]),
            Is.EqualTo(["PropertyChanged", "OnAfterSave", "Recorder"]));
    }

    private sealed class Recorder(string? failsAt = null) : SaveHook
    {
        public List<string> Heard { get; } = [];

        public override ValueTask BeforeSaveAsync(SaveEvent save, CancellationToken cancellationToken) => Hear("before", save);

        public override ValueTask AfterCommitAsync(SaveEvent save) => Hear("committed", save);

        private ValueTask Hear(string when, SaveEvent save)
        {
            var changes = save.Changes.Select(change => $"{change.Field}: {change.Original} to {change.Current}");
            Heard.Add($"{when} {(save.IsDelete ? "delete" : string.Join(", ", changes))}");
            return failsAt is not null && Heard[^1].StartsWith(failsAt, StringComparison.Ordinal)
                ? throw new InvalidDataException()
                : default;
        }
    }

    [FetchSql(Clinic.Fetch)]
    [StoreSql(Clinic.StoreName)]
    private sealed partial class Watched
    {
        public partial int PkPatient { get; }
        [Updatable] public partial string Name { get; set; }
        [RowVersion] public partial uint XminPerson { get; }

        public List<string> Heard { get; } = [];

        protected override void OnAfterFetch() => Heard.Add($"fetched {Name}");

        protected override void OnAfterSave() => Heard.Add(Name is "FAULTY" ? throw new InvalidDataException() : $"saved {Name}");

        protected override ValueTask OnBeforeSaveAsync(BusinessDatabase db, CancellationToken cancellationToken)
        {
            Heard.Add("saving");
            Name = Name is "" ? throw new InvalidDataException() : Name.ToUpperInvariant();
            return default;
        }
    }
}
