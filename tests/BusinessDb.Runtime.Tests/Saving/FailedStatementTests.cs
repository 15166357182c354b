namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>Npgsql passes over statements that return nothing, and does not say which of a batch has failed.</summary>
public sealed partial class FailedStatementTests() : DatabaseTest(Basket.Schema + "CREATE TABLE log (line text);")
{
    [Test]
    public async Task A_table_with_a_rule_is_saved_behind_a_statement_that_returns_nothing()
    {
        await SqlAsync("CREATE RULE logged AS ON UPDATE TO item DO ALSO INSERT INTO log VALUES ('rule')");
        var item = await Logged.FetchAsync(Db, 1);
        item.Amount = 2;

        await item.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT string_agg(line, ' ' ORDER BY line) FROM log"), Is.EqualTo("rule save"));
    }

    [Test]
    public async Task An_error_that_follows_a_missed_delete_is_its_conflict()
    {
        var basket = await Basket.FetchAsync(Db, 1);
        basket.Items[0] = BasketItem.New("tea");
        await SqlAsync("UPDATE item SET amount = 5 WHERE name = 'tea'");

        var conflict = (await basket.TrySaveAsync(Db)).Conflict;

        Assert.That(conflict?.Children.Single(child => child.Clashes).Mine, Is.EqualTo(ChildChange.Removed));
    }

    [Test]
    public async Task A_save_of_several_classes_is_tried_again_after_a_deadlock()
    {
        var (basket, item) = (await Basket.FetchAsync(Db, 2), await Counted.FetchAsync(Db, 1));
        (basket.Owner, item.Amount) = ("Bea", 2);
        await SqlAsync("""
            CREATE FUNCTION deadlock_once() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
                IF nextval('tries') = 1 THEN RAISE deadlock_detected; END IF;
                RETURN new;
            END $$;
            CREATE SEQUENCE tries;
            CREATE TRIGGER victim BEFORE UPDATE ON item FOR EACH ROW EXECUTE FUNCTION deadlock_once();
            """);

        await Db.SaveAllAsync([basket, item]);

        Assert.That(
            await ScalarAsync<string>("SELECT owner || amount FROM basket b, item i WHERE (b.id, i.id) = (2, 1)"),
            Is.EqualTo("Bea2"));
    }

    [FetchSql("SELECT *, xmin FROM item WHERE id = @id")]
    [StoreSql("INSERT INTO log VALUES ('save')", Unchecked = true)]
    [StoreSql("UPDATE item SET amount = @amount WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Logged
    {
        public partial int Id { get; }
        [Updatable] public partial int Amount { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }

    [FetchSql("SELECT *, xmin FROM item WHERE id = @id")]
    [StoreSql("UPDATE item SET amount = @amount WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Counted
    {
        public partial int Id { get; }
        [Updatable] public partial int Amount { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
