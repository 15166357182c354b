namespace BusinessDb.Runtime.Tests.Documents;

public sealed partial class DocumentMergeTests() : BillingTest
{
    [Test]
    public async Task One_conflict_lists_all_that_differs_and_different_edits_merge()
    {
        var mine = await FetchAsync();
        var tea = mine.Lines[0];
        await MeanwhileAsync(theirs =>
        {
            theirs.Lines[0].Text = "chai";
            theirs.Lines.RemoveAt(1);
            theirs.Lines.Add(Line.New("ham", 6));
        });
        (mine.Note, tea.Cents) = ("Mine", 7);
        mine.Lines.RemoveAt(2);
        mine.Lines.Add(Line.New("jam", 5));

        var conflict = (await mine.TrySaveAsync(Db)).Conflict!;

        Assert.That(conflict.Fields.Select(each => each.Field.Name), Is.EqualTo(["Note", "Total"]));
        Assert.That(
            conflict.Children.Select(each => $"{each.Child["Text"]} {each.Mine} {each.Theirs} {each.Clashes}"), Is.EquivalentTo(
        [
            "tea Changed Changed False", "cake None Removed False", "milk Removed None False", "ham None Added False",
            "jam Added None False",
        ]));
        Assert.That(conflict.ToString(), Is.EqualTo("Invoice(Id=1) was changed by someone else (Total, Lines)."));
        Assert.That(conflict.TryMerge(), Is.True);
        await mine.SaveAsync(Db);
        Assert.That(await StoredAsync(), Is.EqualTo("chai 7 (hot), ham 6, jam 5").And.EqualTo(mine.Shown()));
        Assert.That(mine.Lines[0], Is.SameAs(tea));
    }

    [TestCase(MergeChoice.Mine, "tea 1 (iced), cake 2, milk 3")]
    [TestCase(MergeChoice.Theirs, "tea 1 (cold), cake 2, milk 3")]
    public async Task The_same_field_clashes(MergeChoice choice, string merged)
    {
        var (mine, conflict) =
            await ClashAsync(i => i.Lines[0].Remarks[0].Body = "iced", i => i.Lines[0].Remarks[0].Body = "cold");

        conflict.Merge(_ => choice);
        await mine.SaveAsync(Db);

        Assert.That(await StoredAsync(), Is.EqualTo(merged));
    }

    [TestCase(MergeChoice.Mine, "cake 2, milk 3")]
    [TestCase(MergeChoice.Theirs, "tea 1 (cold), cake 2, milk 3")]
    public async Task My_removal_clashes_with_their_edit_beneath_it(MergeChoice choice, string merged)
    {
        var (mine, conflict) = await ClashAsync(i => i.Lines.RemoveAt(0), i => i.Lines[0].Remarks[0].Body = "cold");

        Assert.That(() => conflict.Merge(_ => choice), Throws.InvalidOperationException.With.Message.Contains("chooseChild"));
        conflict.Merge(_ => throw new AssertionException("No field clashes."), _ => choice);
        await mine.SaveAsync(Db);

        Assert.That(await StoredAsync(), Is.EqualTo(merged).And.EqualTo(mine.Shown()));
    }

    [TestCase(MergeChoice.Mine, "cake 2, milk 3, tea 7 (hot)")]
    [TestCase(MergeChoice.Theirs, "cake 2, milk 3")]
    public async Task My_edit_of_a_child_that_they_removed_makes_it_new_or_is_dropped(MergeChoice choice, string merged)
    {
        await SqlAsync("UPDATE line SET unit = 'cup'");
        var (mine, conflict) = await ClashAsync(i => i.Lines[0].Cents = 7, i => i.Lines.RemoveAt(0));
        var tea = mine.Lines[0];

        conflict.Merge(_ => choice, _ => choice);
        Assert.That(tea.IsNew, Is.EqualTo(choice is MergeChoice.Mine));
        await mine.SaveAsync(Db);

        Assert.That(await StoredAsync(), Is.EqualTo(merged).And.EqualTo(mine.Shown()));
        Assert.That(await ScalarAsync<bool>("SELECT bool_and(unit = 'cup') FROM line"), Is.True);
        Assert.That(
            () => tea.Remarks[0].Body = "x", choice is MergeChoice.Mine ? Throws.Nothing : Throws.InvalidOperationException);
    }

    [TestCase(MergeChoice.Mine, 5)]
    [TestCase(MergeChoice.Theirs, 6)]
    public async Task Two_additions_of_one_key_clash(MergeChoice choice, int cents)
    {
        var (mine, conflict) = await ClashAsync(i => i.Payments.Add(Payment.New(1, 5)), i => i.Payments.Add(Payment.New(1, 6)));

        Assert.That(
            conflict.Children.Select(each => (each.Mine, each.Theirs)), Is.EqualTo([(ChildChange.Added, ChildChange.Added)]));
        conflict.Merge(_ => choice, _ => choice);
        await mine.SaveAsync(Db);

        Assert.That(
            (await ScalarAsync<int>("SELECT sum(cents) FROM payment"), mine.Payments.Single().Cents), Is.EqualTo((cents, cents)));
    }

    [Test]
    public async Task A_merge_changes_nothing_if_a_child_is_edited_while_it_asks()
    {
        var (mine, conflict) = await ClashAsync(i => i.Note = "Mine", i => (i.Note, i.Lines[1].Cents) = ("Theirs", 9));

        Assert.Throws<InvalidOperationException>(() => conflict.Merge(_ =>
        {
            mine.Lines[1].Cents = 8;
            return MergeChoice.Mine;
        }));

        Assert.That((await mine.TrySaveAsync(Db)).Conflict!.Children.Single().Clashes, Is.True);
    }

    [Test]
    public async Task A_child_is_not_brought_back_without_an_edit_beneath_it_that_cannot_be_inserted()
    {
        var mine = await Bill.FetchAsync(Db, 1);
        await MeanwhileAsync(theirs => theirs.Lines.RemoveAt(0));
        mine.Items[0].Notes[0].Body = "iced";
        var conflict = (await mine.TrySaveAsync(Db)).Conflict!;

        Assert.That(
            () => conflict.Merge(_ => MergeChoice.Mine, _ => MergeChoice.Mine),
            Throws.InvalidOperationException.With.Message.Contains("Note has no [InsertSql]"));
        Assert.That(mine.Items[0].Notes.Single().Body, Is.EqualTo("iced"));
    }

    [Test]
    public async Task A_child_with_no_statement_of_its_own_is_guarded_by_its_root()
    {
        var mine = await Bill.FetchAsync(Db, 1);
        mine.Items[0].Notes[0].Body = "iced";

        await mine.SaveAsync(Db);

        Assert.That(await StoredAsync(), Is.EqualTo("tea 1 (iced), cake 2, milk 3"));
    }

    private async Task<(Invoice Mine, Conflict Conflict)> ClashAsync(Action<Invoice> myEdit, Action<Invoice> theirEdit)
    {
        var mine = await FetchAsync();
        await MeanwhileAsync(theirEdit);
        myEdit(mine);
        var (conflict, shown) = ((await mine.TrySaveAsync(Db)).Conflict!, mine.Shown());
        Assert.That((conflict.TryMerge(), mine.Shown()), Is.EqualTo((false, shown)));
        return (mine, conflict);
    }

    [FetchSql("SELECT *, xmin FROM invoice WHERE id = @id")]
    [StoreSql("UPDATE invoice SET paid = paid WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Bill
    {
        public partial int Id { get; }
        [RowVersion] public partial uint Xmin { get; }

        [ChildSql("SELECT * FROM line WHERE invoice_id = @id ORDER BY id")]
        public partial ChildList<Item> Items { get; }
    }

    [FetchSql("SELECT * FROM line WHERE id = @id")]
    [InsertSql("INSERT INTO line (invoice_id, text, cents) VALUES (@invoice_id, @text, 0) RETURNING id")]
    internal sealed partial class Item
    {
        public partial int Id { get; }
        [ParentKey] public partial int InvoiceId { get; }
        public partial string Text { get; }

        [ChildSql("SELECT *, xmin FROM remark WHERE line_id = @id")]
        public partial ChildList<Note> Notes { get; }
    }

    [FetchSql("SELECT *, xmin FROM remark WHERE id = @id")]
    [StoreSql("UPDATE remark SET body = @body WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Note
    {
        public partial int Id { get; }
        [ParentKey] public partial int LineId { get; }
        [Updatable] public partial string Body { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
