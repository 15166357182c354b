using Dapper;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Documents;

[TestFixture(true)]
[TestFixture(false)]
public sealed class DocumentSaveTests(bool oneTripSaves) : BillingTest(oneTripSaves)
{
    [Test]
    public async Task Deletes_come_before_updates_and_inserts_and_only_changed_children_are_written()
    {
        var invoice = await FetchAsync();
        var (tea, cake, version) = (invoice.Lines[0], invoice.Lines[1], invoice.Lines[0].Xmin);
        invoice.Lines.Add(Line.New("cake", 9));
        cake.Text = "milk";
        invoice.Lines.RemoveAt(2);

        await invoice.SaveAsync(Db);

        Assert.That(await StoredAsync(), Is.EqualTo("tea 1 (hot), milk 2, cake 9").And.EqualTo(invoice.Shown()));
        Assert.That((invoice.IsModified, invoice.Total, tea.Xmin), Is.EqualTo((false, 12, version)));
        Assert.That(invoice.Lines.Take(2), Is.EqualTo([tea, cake]));
    }

    [Test]
    public async Task Two_users_who_edit_different_children_meet_at_the_root()
    {
        var mine = await FetchAsync();
        await MeanwhileAsync(theirs => theirs.Payments.Add(Payment.New(1, 5)));
        mine.Lines[0].Remarks[0].Body = "iced";

        await ThrowsAsync<ConcurrencyConflictException>(() => mine.SaveAsync(Db));

        Assert.That((await StoredAsync(), mine.Shown()), Is.EqualTo((Seeded, "tea 1 (iced), cake 2, milk 3")));
    }

    [Test]
    public async Task A_child_that_was_changed_behind_the_roots_back_is_checked_by_its_own_version()
    {
        var invoice = await FetchAsync();
        await SqlAsync("UPDATE remark SET body = 'cold'");
        invoice.Lines[0].Remarks[0].Body = "iced";

        var conflict = (await invoice.TrySaveAsync(Db)).Conflict!;

        Assert.That(conflict.Children.Single(child => child.Clashes).Fields.Single().Theirs, Is.EqualTo("cold"));
    }

    [Test]
    public async Task Removing_a_child_deletes_its_own_first_unless_there_is_one_that_was_not_seen([Values] bool isUnseen)
    {
        var invoice = await FetchAsync();
        await SqlAsync(isUnseen ? "INSERT INTO remark (line_id, body) VALUES (1, 'sweet')" : "SELECT 1");
        var tea = invoice.Lines[0];
        invoice.Lines.Remove(tea);

        var result = await invoice.TrySaveAsync(Db);

        Assert.That(result.Succeeded, Is.EqualTo(!isUnseen));
        Assert.That(await StoredAsync(), Is.EqualTo(isUnseen ? "tea 1 (hot sweet), cake 2, milk 3" : "cake 2, milk 3"));
    }

    [TestCase("SELECT 1", true)]
    [TestCase("INSERT INTO payment VALUES (1, 1, 5)", false)]
    [TestCase("INSERT INTO remark (line_id, body) VALUES (2, 'dry')", false)]
    [TestCase("UPDATE remark SET body = 'cold'", false)]
    [TestCase("UPDATE invoice SET note = 'x'", false)]
    public async Task A_delete_takes_the_whole_document_as_it_was_seen_or_nothing(string meanwhile, bool succeeds)
    {
        var invoice = await FetchAsync();
        await SqlAsync(meanwhile);

        var deleting = invoice.DeleteAsync(Db);
        await deleting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        Assert.That(
            deleting.Exception?.InnerException?.GetType(), Is.EqualTo(succeeds ? null : typeof(ConcurrencyConflictException)));
        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM line"), Is.EqualTo(succeeds ? 0 : 3));
    }

    [Test]
    public async Task After_a_failure_or_a_rollback_it_holds_its_edits_additions_and_removals()
    {
        var invoice = await FetchAsync();
        var (cake, jam) = (invoice.Lines[1], Line.New("jam", -1));
        invoice.Lines.Remove(cake);
        invoice.Lines.Add(jam);
        invoice.Lines[0].Cents = 7;
        await ThrowsAsync<PostgresException>(() => invoice.SaveAsync(Db));
        jam.Cents = 5;
        await using (var transaction = await Db.BeginTransactionAsync())
        {
            await invoice.SaveAsync(transaction);
            Assert.Throws<InvalidOperationException>(() => cake.Cents = 4);
            jam.Remarks.Add(Remark.New("red"));
            invoice.Lines.RemoveAt(1);
            await invoice.SaveAsync(transaction);
            invoice.Lines[0].Text = "chai";
        }

        Assert.That((await StoredAsync(), invoice.Shown(), jam.IsNew), Is.EqualTo((Seeded, "chai 7 (hot), jam 5 (red)", true)));
        invoice.Lines.Add(cake);
        await invoice.SaveAsync(Db);

        Assert.That(await StoredAsync(), Is.EqualTo("chai 7 (hot), cake 2, jam 5 (red)").And.EqualTo(invoice.Shown()));
    }

    [Test]
    public async Task What_is_done_to_the_list_while_a_save_is_in_flight_stays_pending()
    {
        var invoice = await FetchAsync();
        var (cake, milk, jam) = (invoice.Lines[1], invoice.Lines[2], Line.New("jam", 5));
        invoice.Lines.Remove(cake);
        invoice.Lines.Add(jam);
        await using var blocker = await ConnectAsync();
        await blocker.ExecuteAsync("BEGIN; SELECT FROM invoice FOR UPDATE");

        var saving = invoice.SaveAsync(Db);
        await UntilSomeoneWaitsAsync();
        invoice.Lines.Add(cake);
        invoice.Lines.Remove(jam);
        invoice.Lines.Add(Line.New("ham", 6));
        milk.Cents = 4;
        await blocker.ExecuteAsync("COMMIT");
        await saving;

        Assert.That(await StoredAsync(), Is.EqualTo("tea 1 (hot), milk 3, jam 5"));
        await invoice.SaveAsync(Db);
        Assert.That(await StoredAsync(), Is.EqualTo("tea 1 (hot), milk 4, cake 2, ham 6").And.EqualTo(invoice.Shown()));
    }

    [Test]
    public async Task One_stale_document_keeps_all_of_a_batch_from_being_saved()
    {
        Invoice[] invoices = [await FetchAsync(2), Invoice.New(9), await FetchAsync()];
        Array.ForEach(invoices, invoice => invoice.Lines.Add(Line.New("jam", 5)));
        await MeanwhileAsync(theirs => theirs.Paid = true);

        var refused = await ThrowsAsync<ConcurrencyConflictException>(() => Db.SaveAllAsync(invoices));
        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM line"), Is.EqualTo(3));
        Assert.That(refused.Conflicts.Single().TryMerge(), Is.True);
        await Db.SaveAllAsync(invoices);

        Assert.That(invoices.Select(invoice => invoice.Total), Is.EqualTo([5, 5, 11]));
    }

    [Test]
    public async Task Hooks_see_each_child_that_is_written()
    {
        var hook = new Journal();
        await using var db = BusinessDatabase.Create(ConnectionString, new() { Hooks = { hook } });
        var invoice = await FetchAsync();
        invoice.Lines.RemoveAt(1);
        invoice.Lines.Add(Line.New("jam", 5));

        await invoice.SaveAsync(db);

        Assert.That(hook.Entries, Is.EqualTo(
        [
            "before Line(Id=2) gone", "before Line(new) Text Cents", "before Invoice(Id=1) ",
            "after Invoice(Id=1) ", "after Line(Id=2) gone", "after Line(Id=4) Text Cents",
        ]));
    }

    [Test]
    public async Task A_child_is_not_saved_or_refetched_on_its_own()
    {
        BusinessObject line = (await FetchAsync()).Lines[0];
        line["Cents"] = 9;

        var error = await ThrowsAsync<InvalidOperationException>(() => Db.SaveAllAsync([line]));
        await ThrowsAsync<InvalidOperationException>(() => line.RefetchAsync(Db, discardChanges: true));

        Assert.That(error.Message, Does.Contain("save the root"));
    }

    private sealed class Journal : SaveHook
    {
        public List<string> Entries { get; } = [];

        public override ValueTask BeforeSaveAsync(SaveEvent save, CancellationToken cancellationToken) => Note("before", save);

        public override ValueTask AfterCommitAsync(SaveEvent save) => Note("after", save);

        private ValueTask Note(string when, SaveEvent save)
        {
            Entries.Add($"{when} {save.Target} {(save.IsDelete ? "gone" : string.Join(' ', save.Changes))}");
            return default;
        }
    }
}
