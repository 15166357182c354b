using System.ComponentModel.DataAnnotations.Schema;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Values;

public sealed partial class MisfitTests() : DatabaseTest(ValueTables.Schema)
{
    [TestCase("NULL::int AS number", "Strict.Number cannot read the column \"number\": it is NULL. Declare the type as int?")]
    [TestCase("NULL::text AS words", "Strict.Words cannot read the column \"words\": it is NULL. Declare the type as string?")]
    [TestCase("'secret' AS number", "its type is text, and this value does not convert to int")]
    [TestCase("5 AS words", "its type is integer, and this value does not convert to string")]
    [TestCase("5000000000 AS number", "its value, of type bigint, does not fit int")]
    [TestCase("1.5 AS number", "it is numeric and has a fraction")]
    [TestCase("'secret'::mood AS mood", "its label is none of Mood's (fine, very_sad, so, \"so\")")]
    [TestCase("'secret' AS letter", "it does not hold exactly one character")]
    [TestCase("'{1,NULL}'::int[] AS numbers", "the array holds a NULL. Declare the type as int?[]")]
    [TestCase("'{{1},{2}}'::int[] AS numbers", "does not convert to int[]")]
    [TestCase("interval '1 month' AS span", "does not convert to TimeSpan")]
    [TestCase("localtimestamp AS instant", "its type is timestamp without time zone")]
    public async Task A_column_that_does_not_fit_is_named_with_its_fix_and_without_its_value(string column, string message)
    {
        string[] good =
        [
            "1 AS number", "'a' AS words", "'fine' AS mood", "'a' AS letter", "'{}'::int[] AS numbers",
            "interval '1 day' AS span", "now() AS instant",
        ];
        var columns = good.Select(other => other.Split(' ')[^1] == column.Split(' ')[^1] ? column : other);
        await SqlAsync($"CREATE VIEW strict AS SELECT 1 AS pk, {string.Join(", ", columns)}");

        var error = await ThrowsAsync<FieldMappingException>(() => Strict.FetchAsync(Db, 1));

        Assert.That(error.Message, Does.Contain(message).And.Not.Contain("secret"));
    }

    [TestCase("zoned", DateTimeKind.Unspecified, "takes Utc")]
    [TestCase("zoned", DateTimeKind.Local, "takes Utc")]
    [TestCase("plain", DateTimeKind.Utc, "takes Unspecified")]
    [TestCase("plain", DateTimeKind.Local, "takes Unspecified")]
    [TestCase("plain_by_name", DateTimeKind.Utc, "takes Unspecified")]
    [TestCase("midnight", DateTimeKind.Unspecified, "would drop the time of day")]
    public async Task A_DateTime_whose_kind_does_not_fit_its_column_is_refused(string column, DateTimeKind kind, string fix)
    {
        var row = await Times.FetchAsync(Db, 1);
        row[column] = new DateTime(2024, 1, 1, 12, 0, 0, kind);

        var error = await ThrowsAsync<FieldMappingException>(() => row.SaveAsync(Db));

        Assert.That(error.Message, Does.StartWith("Times.").And.Contain($"(column \"{column}\")").And.Contain(fix));
        Assert.That(row.IsModified, Is.True);
    }

    [Test]
    public async Task An_argument_is_checked_against_its_column_before_the_class_was_ever_read()
    {
        var error = await ThrowsAsync<FieldMappingException>(() => Unread.SetAsync(Db, DateTime.UtcNow));

        Assert.That(error.Message, Does.Contain("The argument 'plain' of").And.Contain("takes Unspecified"));
        Assert.That(await Unread.SetAsync(Db, new DateTime(2024, 1, 1)), Is.EqualTo(1));
    }

    [Test]
    public async Task A_value_that_is_no_member_of_its_enum_is_refused()
    {
        var row = await Scalars.FetchAsync(Db, 1);
        row.Mood = (Mood)42;

        var error = await ThrowsAsync<FieldMappingException>(() => row.SaveAsync(Db));

        Assert.That(error.Message, Does.Contain("Scalars.Mood").And.Contain("no member of Mood"));
    }

    [Test]
    public async Task A_string_that_is_too_long_is_refused_and_never_cut()
    {
        var row = await Scalars.FetchAsync(Db, 1);
        row.Limited = "123456";

        var error = await ThrowsAsync<PostgresException>(() => row.SaveAsync(Db));

        Assert.That(error.SqlState, Is.EqualTo(PostgresErrorCodes.StringDataRightTruncation));
    }

    [Test]
    public async Task Text_that_cannot_be_encoded_is_refused_as_what_it_is([Values] bool inTransaction)
    {
        await using var transaction = await Db.BeginTransactionAsync();
        var db = inTransaction ? transaction : Db;
        var row = await Scalars.FetchAsync(db, 1);
        row.Words = "half a pair: \ud834";

        var error = await ThrowsAsync<FieldMappingException>(() => row.SaveAsync(db));

        Assert.That(error.Message, Does.Contain("Scalars.Words").And.Contain("surrogate"));
        row.Words = "whole";
        await row.SaveAsync(db);
    }

    [Test]
    public async Task A_field_that_each_save_would_round_is_refused()
    {
        var error = await ThrowsAsync<FieldMappingException>(() => Lossy.FetchAsync(Db, 1));

        Assert.That(error.Message, Does.Contain("Lossy.Amount").And.Contain("Declare the type as decimal"));
    }

    [TestCase("0.1::float8 AS light, 1::float8 AS heavy, now() AS at", "Declare the type as double")]
    [TestCase("0.1::real AS light, 1::bigint AS heavy, now() AS at", "Declare the type as long")]
    [TestCase("0.1::real AS light, 1::float8 AS heavy, '12:00+02'::timetz AS at", "TypeName = \"timetz\"")]
    public async Task A_field_that_a_save_would_alter_untouched_is_refused(string columns, string fix)
    {
        await SqlAsync($"CREATE TABLE narrow AS SELECT 1 AS pk, {columns}");

        var error = await ThrowsAsync<FieldMappingException>(() => Narrow.FetchAsync(Db, 1));

        Assert.That(error.Message, Does.Contain(fix));
    }

    [Test]
    public async Task A_read_only_array_edited_in_place_is_not_dropped_silently()
    {
        await SqlAsync("UPDATE arrays SET numbers = '{1}'");
        var row = await PartlyReadOnly.FetchAsync(Db, 1);
        row.Numbers[0] = 2;

        var error = await ThrowsAsync<InvalidOperationException>(() => row.SaveAsync(Db));

        Assert.That(error.Message, Does.StartWith("PartlyReadOnly.Numbers is read-only but was edited in place"));
    }

    [FetchSql("SELECT * FROM strict WHERE pk = @pk")]
    private sealed partial class Strict
    {
        public partial int Pk { get; }
        public partial int Number { get; }
        public partial string Words { get; }
        public partial Mood Mood { get; }
        public partial char Letter { get; }
        public partial int[] Numbers { get; }
        public partial TimeSpan Span { get; }
        public partial DateTimeOffset Instant { get; }
    }

    [FetchSql("SELECT * FROM times WHERE pk = @pk")]
    private sealed partial class Unread
    {
        public partial int Pk { get; }
        public partial DateTime? Plain { get; }

        [ExecuteSql("UPDATE times SET plain = @plain")]
        public static partial Task<int> SetAsync(BusinessDatabase db, DateTime plain);
    }

    [FetchSql("SELECT *, xmin FROM scalars WHERE pk = @pk")]
    [StoreSql("UPDATE scalars SET money = @money WHERE pk = @pk AND xmin = @xmin RETURNING xmin")]
    private sealed partial class Lossy
    {
        public partial int Pk { get; }
        [Updatable, Column("money")] public partial double? Amount { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }

    [FetchSql("SELECT *, xmin FROM narrow WHERE pk = @pk")]
    [StoreSql("UPDATE narrow SET light = @light, heavy = @heavy, at = @at WHERE pk = @pk AND xmin = @xmin RETURNING xmin")]
    private sealed partial class Narrow
    {
        public partial int Pk { get; }
        [Updatable] public partial float Light { get; set; }
        [Updatable] public partial double Heavy { get; set; }
        [Updatable] public partial DateTimeOffset? At { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }

    [FetchSql("SELECT *, xmin FROM arrays WHERE pk = @pk")]
    [StoreSql("UPDATE arrays SET ids = @ids WHERE pk = @pk AND xmin = @xmin RETURNING xmin")]
    private sealed partial class PartlyReadOnly
    {
        public partial int Pk { get; }
        public partial int[] Numbers { get; }
        [Updatable] public partial Guid[]? Ids { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
