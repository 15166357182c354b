using System.ComponentModel.DataAnnotations.Schema;
using System.Data;
using Dapper;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Runtime.Tests.Saving;

public sealed partial class SetTests() : DatabaseTest(Clinic.Schema + Schema)
{
    private const string Schema = """
        CREATE TYPE grade AS ENUM ('low', 'high');
        CREATE TABLE item (
            id int PRIMARY KEY, name varchar(20) UNIQUE, code char(4), price numeric(8, 2) CHECK (price >= 0), due date,
            seen timestamptz, grade grade, tags text[], owner bigint, token uuid, photo bytea, extra jsonb, span int4range,
            pause interval, is_open boolean, weight float8);
        INSERT INTO item (id, name, code, price, due, grade, tags)
            SELECT n, 'item ' || n, 'c', 1, '9999-12-31', 'low', '{a}' FROM generate_series(1, 40) n;

        CREATE TABLE statements (rows bigint);
        CREATE FUNCTION count_rows() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            INSERT INTO statements SELECT count(*) FROM written;
            RETURN NULL;
        END $$;
        CREATE TRIGGER counted AFTER UPDATE ON item REFERENCING NEW TABLE AS written EXECUTE FUNCTION count_rows();
        CREATE FUNCTION total() RETURNS numeric STABLE LANGUAGE sql AS 'SELECT sum(price) FROM item';
        """;

    private const string Everything = "SELECT string_agg(item::text, ' ' ORDER BY id) FROM item";

    public enum Grade
    {
        Low,
        High,
    }

    [Test]
    public async Task Objects_with_the_same_edit_take_one_statement_and_get_their_own_results()
    {
        var items = await Item.AllAsync(Db);
        items.ToList().ForEach(item => (item.Price, item.Name) = (item.Id + 0.004m, item.Id % 2 == 0 ? null : $"{item.Id}"));

        await Db.SaveAllAsync(items.Reverse(), SaveOrder.Any);

        Assert.That(await StatementsAsync(), Is.EqualTo([40]));
        Assert.That(items.Select(State), Is.EqualTo((await Item.AllAsync(Db)).Select(State)));
        Assert.That((items[6].Price, items[6].Name, items[7].Name), Is.EqualTo((7m, "7", (string?)null)));

        static object State(Item item) => (item.Price, item.Name, item.Xmin, item.IsModified);
    }

    [Test]
    public async Task Labels_make_a_set_each_and_arrays_go_singly()
    {
        await SqlAsync("UPDATE item SET grade = NULL; DELETE FROM statements");
        var items = await Item.AllAsync(Db);
        items.Take(38).ToList().ForEach(item => item.Grade = item.Id <= 30 ? Grade.High : Grade.Low);
        items.Skip(38).ToList().ForEach(item => item.Tags = [$"{item.Id}"]);

        await Db.SaveAllAsync(items, SaveOrder.Any);

        Assert.That(await StatementsAsync(), Is.EquivalentTo([30, 8, 1, 1]));
    }

    [Test]
    public async Task Random_edits_store_what_they_store_in_the_given_order([Range(1, 3)] int seed)
    {
        Action<Item, int>[] edits =
        [
            (item, n) => item.Name = n == 0 ? null : $"{{\"{item.Id}\", NULL}}\\",
            (item, n) => item.Code = n == 0 ? null : $"{n} ",
            (item, n) => item.Price = n == 0 ? null : n / 3m,
            (item, n) => item.Due = n switch { 0 => null, 1 => DateOnly.MinValue, _ => new DateOnly(2030, 1, n) },
            (item, n) => item.Seen = n == 0 ? null : DateTime.UnixEpoch.AddDays(n),
            (item, n) => item.Grade = n == 0 ? null : (Grade)(n % 2),
            (item, n) => item.Tags = n == 0 ? null : [.. Enumerable.Repeat("x,y", n - 1)],
            (item, n) => item.Owner = n == 0 ? null : new(n),
            (item, n) => item.Token = n == 0 ? null : new Guid(n, 0, 0, new byte[8]),
            (item, n) => item.Photo = n == 0 ? null : new byte[n - 1],
            (item, n) => item.Extra = n == 0 ? null : $"[{n}]",
            (item, n) => item.Span = n == 0 ? null : new(0, n),
            (item, n) => item.Pause = n == 0 ? null : TimeSpan.FromHours(n * 20),
            (item, n) => item.IsOpen = n == 0 ? null : n % 2 == 0,
            (item, n) => item.Weight = n switch { 0 => null, 1 => double.NaN, 2 => -0.0, _ => 0.0 },
        ];

        var (singly, inSets) = (await StoredAsync(SaveOrder.Given), await StoredAsync(SaveOrder.Any));

        Assert.That(inSets.Texts, Is.EqualTo(singly.Texts));
        Assert.That(inSets.Statements, Is.LessThan(singly.Statements / 2));

        async Task<(List<string?> Texts, long Statements)> StoredAsync(SaveOrder order)
        {
            var (random, texts) = (new Random(seed), new List<string?>());
            await using var transaction = await Db.BeginTransactionAsync();
            var items = await Item.AllAsync(transaction);
            foreach (var edit in edits)
            {
                var another = edits[random.Next(edits.Length)];
                foreach (var item in items)
                {
                    edit(item, random.Next(4));
                    (random.Next(5) == 0 ? another : edit)(item, random.Next(4));
                }

                await transaction.SaveAllAsync(items, order);
                texts.Add(await transaction.Connection.ExecuteScalarAsync<string>(Everything));
            }

            return (texts, await transaction.Connection.ExecuteScalarAsync<long>("SELECT count(*) FROM statements"));
        }
    }

    [Test]
    public async Task Each_column_type_fits_a_set()
    {
        var items = (await Item.AllAsync(Db)).Take(3).ToList();
        foreach (var item in items)
        {
            var n = item.Id;
            (item.Name, item.Code, item.Price, item.Due) = ($"{n}", $"{n}", n + 1, new(2030, 1, n));
            (item.Seen, item.Owner, item.Token, item.Photo) = (DateTime.UnixEpoch, new(n), Guid.NewGuid(), new byte[n]);
            (item.Extra, item.Pause, item.IsOpen, item.Weight) = ($"{n}", TimeSpan.FromHours(n), n > 1, n);
        }

        await Db.SaveAllAsync(items, SaveOrder.Any);

        Assert.That(await StatementsAsync(), Is.EqualTo([3]));
    }

    [Test]
    public async Task Stale_objects_are_the_usual_conflicts_and_nothing_is_written([Values] bool inTransaction)
    {
        var items = await Item.AllAsync(Db);
        items.ToList().ForEach(item => item.Price = 2);
        await SqlAsync("UPDATE item SET name = 'theirs' WHERE id = 7; DELETE FROM item WHERE id = 9");
        await using var transaction = await Db.BeginTransactionAsync();

        var error = await ThrowsAsync<ConcurrencyConflictException>(
            () => (inTransaction ? transaction : Db).SaveAllAsync(items, SaveOrder.Any));
        await transaction.CommitAsync();

        Assert.That(
            error.Conflicts.Select(conflict => (((Item)conflict.Target).Id, conflict.Kind)),
            Is.EqualTo([(7, ConflictKind.Changed), (9, ConflictKind.Deleted)]));
        Assert.That((await ScalarAsync<decimal>("SELECT max(price) FROM item"), items[0].IsModified), Is.EqualTo((1m, true)));
    }

    [Test]
    public async Task Two_objects_on_one_row_are_refused([Values] bool editTheSameField)
    {
        var (first, second, other) = (await Item.FetchAsync(Db, 1), await Item.FetchAsync(Db, 1), await Item.FetchAsync(Db, 2));
        (first.Price, other.Price) = (2, 2);
        (second.Price, second.IsOpen) = editTheSameField ? (3, null) : (second.Price, (bool?)true);

        await ThrowsAsync<UnexpectedRowCountException>(() => Db.SaveAllAsync([first, second, other], SaveOrder.Any));

        Assert.That(await StatementsAsync(), Is.Empty);
    }

    [Test]
    public async Task An_object_that_matches_two_rows_does_not_make_up_for_one_that_matches_none()
    {
        await SqlAsync("UPDATE item SET owner = least(id, 2) WHERE id <= 3");
        var owned = await Owned.QueryAsync(Db, $"SELECT *, xmin FROM item WHERE id < 3 ORDER BY id");
        var (stale, ambiguous) = (owned[0], owned[1]);
        await SqlAsync("UPDATE item SET name = 'theirs' WHERE id = 1");
        (stale.Price, ambiguous.Price) = (2, 2);

        await ThrowsAsync<UnexpectedRowCountException>(() => Db.SaveAllAsync([ambiguous, stale], SaveOrder.Any));

        Assert.That(await ScalarAsync<decimal>("SELECT max(price) FROM item"), Is.EqualTo(1));
    }

    [Test]
    public async Task What_works_only_in_the_given_order_is_saved_in_it()
    {
        var items = (await Item.AllAsync(Db)).Take(3).Reverse().ToList();
        items.ForEach(item => item.Name = item.Id == 3 ? "free" : $"item {item.Id + 1}");
        items[1].Price = 5;

        await Db.SaveAllAsync(items, SaveOrder.Any);

        Assert.That((await Item.AllAsync(Db)).Take(3).Select(item => item.Name), Is.EqualTo(["item 2", "item 3", "free"]));
    }

    [Test]
    public async Task A_constraint_fails_as_in_the_given_order()
    {
        var items = await Item.AllAsync(Db);
        items.ToList().ForEach(item => item.Price = 20 - item.Id);

        var error = await ThrowsAsync<PostgresException>(() => Db.SaveAllAsync(items, SaveOrder.Any));

        Assert.That((error.SqlState, items[0].IsModified), Is.EqualTo((PostgresErrorCodes.CheckViolation, true)));
    }

    [Test]
    public async Task A_condition_that_reads_other_rows_sees_the_objects_before_it()
    {
        var items = await Budgeted.QueryAsync(Db, $"SELECT *, xmin FROM item WHERE id <= 3");
        items.ToList().ForEach(item => item.Price = 10);

        await ThrowsAsync<UnexpectedRowCountException>(() => Db.SaveAllAsync(items, SaveOrder.Any));
    }

    [Test]
    public async Task A_set_that_meets_a_lock_waits_in_the_given_order_and_leaves_the_timeout_as_it_was()
    {
        var items = await Item.AllAsync(Db);
        await using var transaction = await Db.WithSettings(("lock_timeout", "1min")).BeginTransactionAsync();
        items.ToList().ForEach(item => item.Price = 2);
        await transaction.SaveAllAsync(items.Take(2), SaveOrder.Any);
        Assert.That(await transaction.Connection.ExecuteScalarAsync<string>("SHOW lock_timeout"), Is.EqualTo("1min"));

        Task saving;
        await using (var blocker = await Db.BeginTransactionAsync())
        {
            await blocker.Connection.ExecuteAsync("SELECT FROM item WHERE id = 20 FOR UPDATE");
            saving = transaction.SaveAllAsync(items, SaveOrder.Any);
            while (!await ScalarAsync<bool>(
                "SELECT count(*) > 0 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query ~ '^UPDATE item(?!.*unn)'"))
            {
                Assert.That(saving.IsCompleted, Is.False);
            }
        }

        await saving;
        await transaction.CommitAsync();
        Assert.That(await ScalarAsync<decimal>("SELECT min(price) FROM item"), Is.EqualTo(2));
    }

    [Test]
    public async Task After_a_rollback_the_objects_of_a_set_are_saved_again([Values] bool borrowed)
    {
        var items = await Item.AllAsync(Db);
        items.ToList().ForEach(item => item.Price = 2);
        await using (var connection = await ConnectAsync())
        {
            await using var theirs = await connection.BeginTransactionAsync(IsolationLevel.RepeatableRead);
            await using var ours = await Db.BeginTransactionAsync();
            await (borrowed ? BusinessDatabase.From(theirs) : ours).SaveAllAsync(items, SaveOrder.Any);
        }

        await Db.SaveAllAsync(items, SaveOrder.Any);

        Assert.That(await ScalarAsync<decimal>("SELECT min(price) FROM item"), Is.EqualTo(2));
    }

    [Test]
    public async Task New_objects_sets_and_upserts_go_in_one_save()
    {
        var items = (await Item.AllAsync(Db)).Take(2).ToList();
        var residents = await Resident.QueryAsync(Db, $"SELECT * FROM v_patients ORDER BY pk_patient");
        Item[] added = [Item.New(id: 41), Item.New(id: 42)];
        items.Concat(added).ToList().ForEach(item => item.Price = 2);
        (residents[0].Name, residents[1].Name, residents[2].Remark) = ("Eve", "Fay", "new");

        await Db.SaveAllAsync([items[0], added[0], .. residents, items[1], added[1]], SaveOrder.Any);

        Assert.That(await StatementsAsync(), Is.EquivalentTo([1, 1, 2]));
        Assert.That(
            await ScalarAsync<int[]>("SELECT array_agg(id ORDER BY id) FROM item WHERE price = 2"), Is.EqualTo([1, 2, 41, 42]));
        Assert.That(
            await ScalarAsync<string>("SELECT string_agg(concat(name, note), ',' ORDER BY pk_patient) FROM v_patients"),
            Is.EqualTo("Eve,Fay,Cynew"));
    }

    [Test]
    public async Task A_save_larger_than_one_round_trip_is_still_all_or_nothing()
    {
        await SqlAsync("INSERT INTO item (id, price) SELECT n, 1 FROM generate_series(41, 5002) n");
        var items = await Item.AllAsync(Db);
        items.ToList().ForEach(item => item.Price = 2);
        items[^1].Price = -1;

        await ThrowsAsync<PostgresException>(() => Db.SaveAllAsync(items, SaveOrder.Any));
        items[^1].Price = 2;
        await Db.SaveAllAsync(items, SaveOrder.Any);

        Assert.That(await StatementsAsync(), Is.EquivalentTo([5000, 2]));
    }

    [Test]
    public async Task A_set_finds_its_rows_by_their_key()
    {
        const string Scans = "SELECT pg_stat_get_xact_numscans('item'::regclass)";
        await SqlAsync("INSERT INTO item (id, price) SELECT n, 1 FROM generate_series(41, 20000) n; ANALYZE item");
        await using var transaction = await Db.BeginTransactionAsync();
        var items = await Item.QueryAsync(transaction, $"SELECT *, xmin FROM item WHERE id <= 1000");
        items.ToList().ForEach(item => item.Price = 2);
        var before = await transaction.Connection.ExecuteScalarAsync<long>(Scans);

        await transaction.SaveAllAsync(items, SaveOrder.Any);

        Assert.That(await transaction.Connection.ExecuteScalarAsync<long>(Scans), Is.EqualTo(before));
    }

    [Test]
    public async Task Unedited_values_that_must_be_sent_stay_as_they_were([Values] bool descending)
    {
        const string Awkward = "SELECT string_agg(concat(due, ' ', pause), ', ' ORDER BY id) FROM item";
        await SqlAsync("""
            UPDATE item SET due = ('{9999-12-31, infinity, 2030-01-01, 0001-01-01, NULL}'::date[])[1 + id % 5],
                pause = ('{36:00:00, 1 day 12:00:00, 01:00:00}'::interval[])[1 + id % 3]
            """);
        var before = await ScalarAsync<string>(Awkward);
        var items = await Whole.QueryAsync(Db, $"SELECT *, xmin FROM item ORDER BY id");
        items.ToList().ForEach(item => item.Price = 2);

        await Db.SaveAllAsync(descending ? items.Reverse() : items, SaveOrder.Any);

        Assert.That(await ScalarAsync<string>(Awkward), Is.EqualTo(before));
        Assert.That((await StatementsAsync())!.Skip(1), Has.Some.GreaterThan(1));
    }

    [Test]
    public async Task The_order_must_be_one_of_the_two_and_may_be_left_out()
    {
        await Db.SaveAllAsync([], default);

        Assert.That(() => Db.SaveAllAsync([], (SaveOrder)2), Throws.TypeOf<ArgumentOutOfRangeException>());
    }

    private Task<int[]?> StatementsAsync() => ScalarAsync<int[]>("SELECT ARRAY(SELECT rows::int FROM statements)");

    public readonly record struct OwnerId(long Value);

    [FetchSql("SELECT *, xmin FROM item WHERE id = @id")]
    [InsertSql("INSERT INTO item (id) VALUES (@id)")]
    [StoreSql("""
        UPDATE item SET name = @name, code = @code, price = @price, due = @due, seen = @seen, grade = @grade, tags = @tags,
            owner = @owner, token = @token, photo = @photo, extra = @extra, span = @span, pause = @pause, is_open = @is_open,
            weight = @weight
        WHERE id = @id AND xmin = @xmin RETURNING price, xmin
        """)]
    public sealed partial class Item
    {
        public partial int Id { get; }
        [Updatable] public partial string? Name { get; set; }
        [Updatable] public partial string? Code { get; set; }
        [Updatable] public partial decimal? Price { get; set; }
        [Updatable] public partial DateOnly? Due { get; set; }
        [Updatable] public partial DateTime? Seen { get; set; }
        [Updatable] public partial Grade? Grade { get; set; }
        [Updatable] public partial string[]? Tags { get; set; }
        [Updatable] public partial OwnerId? Owner { get; set; }
        [Updatable] public partial Guid? Token { get; set; }
        [Updatable] public partial byte[]? Photo { get; set; }
        [Updatable, Column(TypeName = "jsonb")] public partial string? Extra { get; set; }
        [Updatable] public partial NpgsqlRange<int>? Span { get; set; }
        [Updatable] public partial TimeSpan? Pause { get; set; }
        [Updatable] public partial bool? IsOpen { get; set; }
        [Updatable] public partial double? Weight { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [QuerySql("SELECT *, xmin FROM item ORDER BY id")]
        public static partial Task<IReadOnlyList<Item>> AllAsync(BusinessDatabase db);
    }

    [FetchSql("SELECT *, xmin FROM item WHERE id = @id")]
    [StoreSql(
        "UPDATE item SET price = @price, due = @due, pause = @pause WHERE id = @id AND xmin = @xmin RETURNING xmin",
        AllColumns = true)]
    public sealed partial class Whole
    {
        public partial int Id { get; }
        [Updatable] public partial decimal Price { get; set; }
        [Updatable] public partial DateOnly? Due { get; set; }
        [Updatable] public partial TimeSpan Pause { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }

    /// <summary>Its key is not unique.</summary>
    [FetchSql("SELECT *, xmin FROM item WHERE owner = @owner")]
    [StoreSql("UPDATE item SET price = @price WHERE owner = @owner AND xmin = @xmin RETURNING xmin")]
    public sealed partial class Owned
    {
        public partial long Owner { get; }
        [Updatable] public partial decimal Price { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }

    [FetchSql("SELECT *, xmin FROM item WHERE id = @id")]
    [StoreSql("UPDATE item SET price = @price WHERE id = @id AND xmin = @xmin AND total() + @price <= 55 RETURNING xmin")]
    public sealed partial class Budgeted
    {
        public partial int Id { get; }
        [Updatable] public partial decimal Price { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
