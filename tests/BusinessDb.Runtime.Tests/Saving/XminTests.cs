using Dapper;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>What the design assumes of xmin: one test for each row of the table in docs/concurrency.md.</summary>
[TestFixture(true)]
[TestFixture(false)]
public sealed partial class XminTests(bool oneTripSaves) : DatabaseTest(Schema, oneTripSaves)
{
    private const string Schema = """
        CREATE TABLE item (pk int PRIMARY KEY, amount int NOT NULL, touched int NOT NULL DEFAULT 0);
        INSERT INTO item VALUES (1, 0);
        CREATE VIEW v_items AS SELECT pk, amount, xmin AS version FROM item;
        """;

    private const string Fetch = "SELECT pk, amount, xmin AS version FROM item WHERE pk = @pk";
    private const string Update = "UPDATE item SET amount = @amount WHERE pk = @pk AND xmin = @version";

    [Test]
    public async Task Two_updates_in_one_transaction_share_an_xmin_unless_each_has_a_savepoint()
    {
        const string Raw = "UPDATE item SET amount = 1 RETURNING xmin::text";
        await using var transaction = await Db.BeginTransactionAsync();
        var rawVersion = await transaction.Connection.ExecuteScalarAsync<string>(Raw);
        Assert.That(await transaction.Connection.ExecuteScalarAsync<string>(Raw), Is.EqualTo(rawVersion));

        var item = await Item.FetchAsync(transaction, 1);
        var versions = new List<uint> { item.Version };
        for (var i = 0; i < 2; i++)
        {
            item.Amount++;
            await item.SaveAsync(transaction);
            versions.Add(item.Version);
        }

        Assert.That(versions, Is.Unique);
    }

    [Test]
    public async Task A_vacuum_leaves_xmin_as_it_was([Values("VACUUM FREEZE item", "VACUUM FULL item")] string vacuum)
    {
        var item = await EditedAsync();
        await SqlAsync(vacuum);

        Assert.That((await item.TrySaveAsync(Db)).Succeeded, Is.True);
    }

    [Test]
    public async Task A_table_rewrite_is_a_conflict_with_no_field_of_theirs_and_merges()
    {
        var item = await EditedAsync();
        await SqlAsync("ALTER TABLE item ALTER touched TYPE bigint");

        var conflict = (await item.TrySaveAsync(Db)).Conflict!;

        Assert.That(
            conflict.Fields.Select(field => (field.Original, field.Theirs)), Is.EqualTo(new (object, object)[] { (0, 0) }));
        Assert.That(conflict.TryMerge() && (await item.TrySaveAsync(Db)).Succeeded, Is.True);
    }

    [Test]
    public async Task A_partitioned_table_returns_xmin_from_an_update_but_not_from_an_insert()
    {
        await SqlAsync("""
            DROP TABLE item CASCADE;
            CREATE TABLE item (pk int, amount int) PARTITION BY LIST (amount);
            CREATE TABLE item_zero PARTITION OF item FOR VALUES IN (0);
            CREATE TABLE item_rest PARTITION OF item DEFAULT;
            INSERT INTO item VALUES (1, 0);
            """);
        var error = await ThrowsAsync<PostgresException>(() => SqlAsync("INSERT INTO item VALUES (2, 0) RETURNING xmin"));
        Assert.That(error.SqlState, Is.EqualTo(PostgresErrorCodes.FeatureNotSupported));

        var item = await EditedAsync();
        await item.SaveAsync(Db);
        item.Amount++;
        await item.SaveAsync(Db);

        Assert.That(await ScalarAsync<int>("SELECT amount FROM item_rest"), Is.EqualTo(2));
    }

    [Test]
    public async Task After_a_trigger_updates_its_own_row_in_a_subtransaction_only_a_trailing_select_is_right()
    {
        await SqlAsync("""
            CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$
                BEGIN UPDATE item SET touched = touched + 1; RETURN NULL; EXCEPTION WHEN others THEN RAISE; END $$;
            CREATE TRIGGER touch AFTER UPDATE OF amount ON item FOR EACH ROW EXECUTE FUNCTION touch()
            """);
        var returning = await EditedAsync();
        await returning.SaveAsync(Db);
        Assert.That(returning.Version, Is.Not.EqualTo((await Item.FetchAsync(Db, 1)).Version));

        var selecting = await Reselected.FetchAsync(Db, 1);
        selecting.Amount++;
        await selecting.SaveAsync(Db);
        Assert.That(selecting.Version, Is.EqualTo((await Item.FetchAsync(Db, 1)).Version));
    }

    [Test]
    public async Task A_suppressed_redundant_update_is_zero_rows_with_no_conflict()
    {
        await SqlAsync("""
            CREATE FUNCTION cap() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN new.amount = 0; RETURN new; END';
            CREATE TRIGGER a_cap BEFORE UPDATE ON item FOR EACH ROW EXECUTE FUNCTION cap();
            CREATE TRIGGER z_suppress BEFORE UPDATE ON item FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()
            """);
        var item = await EditedAsync();

        var error = await ThrowsAsync<UnexpectedRowCountException>(() => item.SaveAsync(Db));

        Assert.That(error.Message, Does.Contain("its version still matches"));
    }

    [TestCase("UPDATE v_items SET amount = 1 WHERE version::text = @seen", 1)]
    [TestCase("UPDATE item SET amount = 1 FROM v_items v WHERE v.pk = item.pk AND v.version::text = @seen", 1)]
    [TestCase("UPDATE item SET amount = 1 WHERE xmin::text = @seen", 99)]
    public async Task After_a_wait_only_the_targets_own_xmin_is_checked_again(string update, int survivor)
    {
        await SqlAsync("""
            CREATE FUNCTION forward() RETURNS trigger LANGUAGE plpgsql AS
                'BEGIN UPDATE item SET amount = new.amount WHERE pk = old.pk; RETURN new; END';
            CREATE TRIGGER forward INSTEAD OF UPDATE ON v_items FOR EACH ROW EXECUTE FUNCTION forward()
            """);
        var seen = await ScalarAsync<string>("SELECT xmin::text FROM item");
        await using var first = await ConnectAsync();
        await using var second = await ConnectAsync();
        await first.ExecuteAsync("BEGIN; UPDATE item SET amount = 99");

        var waiting = second.ExecuteAsync(update, new { seen });
        await UntilSomeoneWaitsAsync();
        await first.ExecuteAsync("COMMIT");
        await waiting;

        Assert.That(await ScalarAsync<int>("SELECT amount FROM item"), Is.EqualTo(survivor));
    }

    [Test]
    public async Task A_star_has_no_xmin_and_the_error_says_how_to_add_it()
    {
        var error = await ThrowsAsync<FieldMappingException>(() => Item.QueryAsync(Db, $"SELECT * FROM item"));

        Assert.That(error.Message, Does.Contain("select it as 't.xmin AS version'"));
    }

    [Test]
    public async Task An_xid_compares_only_with_an_xid_and_has_no_order()
    {
        foreach (var sql in new[] { "SELECT FROM item WHERE xmin = 1::bigint", "SELECT FROM item ORDER BY xmin" })
        {
            var error = await ThrowsAsync<PostgresException>(() => SqlAsync(sql));
            Assert.That(error.SqlState, Is.EqualTo(PostgresErrorCodes.UndefinedFunction));
        }

        var version = (await Item.FetchAsync(Db, 1)).Version;
        await using var connection = await ConnectAsync();
        await ThrowsAsync<NotSupportedException>(() => connection.ExecuteAsync("SELECT @version", new { version }));
        await using var command = new NpgsqlCommand("SELECT pk FROM item WHERE xmin = $1", connection);
        command.Parameters.Add(new() { Value = version, NpgsqlDbType = NpgsqlDbType.Xid });
        Assert.That(await command.ExecuteScalarAsync(), Is.EqualTo(1));
        Assert.That(await Item.QueryAsync(Db, $"SELECT * FROM v_items WHERE version = {version}"), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task No_column_of_a_view_is_marked_not_null() => Assert.That(
        await ScalarAsync<bool>("SELECT bool_or(attnotnull) FROM pg_attribute WHERE attrelid = 'v_items'::regclass"), Is.False);

    private async Task<Item> EditedAsync()
    {
        var item = await Item.FetchAsync(Db, 1);
        item.Amount++;
        return item;
    }

    [FetchSql(Fetch)]
    [StoreSql(Update + " RETURNING xmin AS version")]
    private sealed partial class Item
    {
        public partial int Pk { get; }
        [Updatable] public partial int Amount { get; set; }
        [RowVersion] public partial uint Version { get; }
    }

    [FetchSql(Fetch)]
    [StoreSql(Update)]
    [StoreSql(Fetch)]
    private sealed partial class Reselected
    {
        public partial int Pk { get; }
        [Updatable] public partial int Amount { get; set; }
        [RowVersion] public partial uint Version { get; }
    }
}
