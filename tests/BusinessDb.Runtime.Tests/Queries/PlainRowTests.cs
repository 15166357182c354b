using System.ComponentModel.DataAnnotations.Schema;

namespace BusinessDb.Runtime.Tests.Queries;

public sealed partial class PlainRowTests : Shop
{
    [Test]
    public async Task A_record_takes_its_columns_by_name_in_any_order() => Assert.That(
        await TotalsAsync(Db), Is.EqualTo([new Total("jam", 400, 1), new Total("tea", 650, 3)]));

    [Test]
    public async Task A_class_is_filled_through_its_constructor_its_setters_and_those_of_its_base()
    {
        var slip = await SlipAsync(Db, 2);

        Assert.That(
            (slip.Id, slip.Label, slip.Note, slip.State, slip.Rank, slip.IsSelected),
            Is.EqualTo((2, "jam", "gift", SaleState.PaidUp, SaleRank.High, false)));
    }

    [Test]
    public async Task A_named_tuple_may_be_optional_or_streamed()
    {
        Assert.That(await PairAsync(Db, 2), Is.EqualTo((2, "gift")));
        Assert.That(await PairAsync(Db, 9), Is.Null);
        Assert.That(await PairsAsync(Db).Select(pair => pair.Note).ToListAsync(), Is.EqualTo([null, "gift", null, null]));
    }

    [Test]
    public void A_null_names_the_member_and_the_method() => Assert.That(
        Assert.ThrowsAsync<FieldMappingException>(() => StrictAsync(Db, 1))!.Message,
        Is.EqualTo("Strict.Note (in PlainRowTests.StrictAsync) cannot read the column \"note\": it is NULL. " +
            "Declare the type as string?, or use COALESCE in the SQL."));

    [Test]
    public void An_exception_of_the_users_constructor_passes_as_it_is() =>
        Assert.That(Assert.ThrowsAsync<ArgumentException>(() => StrictAsync(Db, 2))!.Message, Is.EqualTo("No gifts."));

    [Test]
    public void A_missing_column_is_an_error_even_without_a_row() => Assert.That(
        Assert.ThrowsAsync<FieldMappingException>(() => LackingAsync(Db))!.Message,
        Does.StartWith("Total.Sales (in PlainRowTests.LackingAsync) needs the column \"sales\", but the result has only id,"));

    [Test]
    public void Two_columns_for_one_member_are_an_error() => Assert.That(
        Assert.ThrowsAsync<FieldMappingException>(() => JoinedAsync(Db))!.Message, Does.Contain("2 columns of the result fit"));

    [QuerySql("SELECT count(*) AS sales, sum(cents) AS \"Cents\", item, 1 AS spare FROM sale GROUP BY item ORDER BY item")]
    private static partial Task<List<Total>> TotalsAsync(BusinessDatabase db);

    [QuerySql("SELECT * FROM sale WHERE id = @id")]
    private static partial Task<Slip> SlipAsync(BusinessDatabase db, int id);

    [QuerySql("SELECT * FROM sale WHERE id = @id")]
    private static partial Task<(int Id, string? Note)?> PairAsync(BusinessDatabase db, int id);

    [QuerySql("SELECT * FROM sale ORDER BY id")]
    private static partial IAsyncEnumerable<(int Id, string? Note)> PairsAsync(BusinessDatabase db);

    [QuerySql("SELECT * FROM sale WHERE id = @id")]
    private static partial Task<Strict?> StrictAsync(BusinessDatabase db, int id);

    [QuerySql("SELECT * FROM sale WHERE false")]
    private static partial Task<IReadOnlyList<Total>> LackingAsync(BusinessDatabase db);

    [QuerySql("SELECT * FROM sale a JOIN sale b ON a.id = b.id")]
    private static partial Task<IReadOnlyList<(int Id, string Item)>> JoinedAsync(BusinessDatabase db);

    private readonly record struct Total(string Item, long Cents, int Sales);

    private sealed record Strict(int Id, string Note)
    {
        public string Note { get; } = Note != "gift" ? Note : throw new ArgumentException("No gifts.");
    }

    private abstract class Paper
    {
        public required string? Note { get; init; }
    }

    private sealed class Slip(int id, string label) : Paper
    {
        public int Id => id;

        [Column("item")]
        public string Label => label;

        public SaleState State { get; set; }

        [Column(TypeName = "smallint")]
        public SaleRank Rank { get; init; }

        [NotMapped]
        public bool IsSelected { get; set; }
    }
}
