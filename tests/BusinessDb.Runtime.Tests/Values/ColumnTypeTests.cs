using System.Text.Json;

namespace BusinessDb.Runtime.Tests.Values;

/// <summary>What a class knows of its columns lasts for the process, so a test of an unfetched class has its own.</summary>
public sealed partial class ColumnTypeTests() : DatabaseTest("""
    CREATE TABLE item (
        pk int PRIMARY KEY, name text, at timestamp, price numeric(10,2), prices numeric(10,2)[], dose numeric);
    INSERT INTO item VALUES (1, 'a', '2024-01-01 12:00', 10, '{10}', 10.00);
    CREATE TABLE ward (code char(4) PRIMARY KEY, beds int);
    INSERT INTO ward VALUES ('ICU', 1);
    """)
{
    private const string Fetch = "SELECT *, xmin FROM item WHERE pk = @pk";
    private const string Store = "UPDATE item SET name = @name, at = @at WHERE pk = @pk AND xmin = @xmin RETURNING xmin";

    [Test]
    public async Task A_querys_cast_does_not_decide_how_a_field_is_stored()
    {
        var row = await Fetched.FetchAsync(Db, 1);
        await Fetched.QueryAsync(Db, $"SELECT pk, name::char(20), at::date, xmin FROM item");

        (row.Name, row.At) = ("code  ", new DateTime(2024, 2, 2, 8, 30, 0));
        await row.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT name || '|' || at FROM item"), Is.EqualTo("code  |2024-02-02 08:30:00"));
    }

    [Test]
    public async Task Nor_does_it_for_the_argument_of_a_class_that_was_never_fetched()
    {
        await Commanded.QueryAsync(Db, $"SELECT pk, name::char(20), at::timestamptz FROM item");

        await Commanded.SetAsync(Db, "code  ", new DateTime(2024, 2, 2, 8, 30, 0));

        Assert.That(await ScalarAsync<string>("SELECT name || '|' || at FROM item"), Is.EqualTo("code  |2024-02-02 08:30:00"));
    }

    [Test]
    public async Task Nor_for_the_save_of_an_object_that_only_such_a_query_has_read()
    {
        var row = (await Queried.QueryAsync(Db, $"SELECT pk, name::char(20), at::date, xmin FROM item")).Single();

        (row.Name, row.At) = ("code  ", new DateTime(2024, 2, 2, 8, 30, 0));
        await row.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT name || '|' || at FROM item"), Is.EqualTo("code  |2024-02-02 08:30:00"));
    }

    [Test]
    public async Task A_padded_key_that_only_a_query_has_read_finds_its_row()
    {
        var ward = (await Ward.QueryAsync(Db, $"SELECT *, xmin FROM ward")).Single();
        await SqlAsync("UPDATE ward SET beds = 2");

        await ward.RefetchAsync(Db);

        Assert.That(ward.Beds, Is.EqualTo(2));
    }

    [Test]
    public async Task An_equal_number_is_an_edit_only_where_the_column_keeps_its_scale()
    {
        var row = await Priced.FetchAsync(Db, 1);

        row.ApplyJson(JsonElement.Parse("""{ "price": 10, "prices": [10], "dose": 10 }"""));
        Assert.That(row.GetChanges().Select(change => change.Field.Name), Is.EqualTo(["Dose"]));
        await SqlAsync("UPDATE item SET price = 11, prices = '{11}'");
        var conflict = (await row.TrySaveAsync(Db)).Conflict!;

        Assert.That(conflict.TryMerge(), Is.True);
        await row.SaveAsync(Db);
        Assert.That(
            await ScalarAsync<string>("SELECT concat_ws('|', price, prices, dose) FROM item"), Is.EqualTo("11.00|{11.00}|10"));
    }

    [Test]
    public async Task A_number_takes_the_scale_that_the_save_returns()
    {
        var row = await Priced.FetchAsync(Db, 1);

        row.Price = 12;
        await row.SaveAsync(Db);

        Assert.That(row.Price.Scale, Is.EqualTo(2));
    }

    [FetchSql(Fetch), StoreSql(Store)]
    private sealed partial class Fetched
    {
        public partial int Pk { get; }
        [Updatable] public partial string Name { get; set; }
        [Updatable] public partial DateTime At { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }

    [FetchSql(Fetch), StoreSql(Store)]
    private sealed partial class Queried
    {
        public partial int Pk { get; }
        [Updatable] public partial string Name { get; set; }
        [Updatable] public partial DateTime At { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }

    [FetchSql(Fetch)]
    private sealed partial class Commanded
    {
        public partial int Pk { get; }
        public partial string Name { get; }
        public partial DateTime At { get; }

        [ExecuteSql("UPDATE item SET name = @name, at = @at")]
        public static partial Task SetAsync(BusinessDatabase db, string name, DateTime at);
    }

    [FetchSql("SELECT * FROM ward WHERE code = @code")]
    private sealed partial class Ward
    {
        public partial string Code { get; }
        public partial int Beds { get; }
    }

    [FetchSql(Fetch)]
    [StoreSql("""
        UPDATE item SET price = @price, prices = @prices, dose = @dose WHERE pk = @pk AND xmin = @xmin RETURNING price, xmin
        """)]
    private sealed partial class Priced
    {
        public partial int Pk { get; }
        [Updatable] public partial decimal Price { get; set; }
        [Updatable] public partial decimal[] Prices { get; set; }
        [Updatable] public partial decimal Dose { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
