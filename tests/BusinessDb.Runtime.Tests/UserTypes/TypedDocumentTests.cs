using System.Text.Json;
using Vogen;

namespace BusinessDb.Runtime.Tests.UserTypes;

[ValueObject<int>]
internal readonly partial struct BasketId;

/// <summary>A new object's key is its type's default, which for Vogen has no value to convert.</summary>
public sealed partial class TypedDocumentTests() : DatabaseTest("""
    CREATE TABLE basket (id serial PRIMARY KEY, owner text NOT NULL, wishes jsonb NOT NULL DEFAULT '{"newer": 1}');
    CREATE TABLE basket_line (
        id serial PRIMARY KEY, basket_id int NOT NULL REFERENCES basket, sku text NOT NULL, until date DEFAULT '9999-12-31',
        bounds int[] DEFAULT '[0:0]={1}', wishes jsonb NOT NULL DEFAULT '{"newer": 2}');
    """)
{
    private const string Stored = """
        SELECT concat_ws('|', b.owner, b.wishes, l.basket_id, l.sku, l.until, l.bounds, l.wishes)
        FROM basket b JOIN basket_line l ON l.basket_id = b.id
        """;

    [Test]
    public void A_new_object_can_be_shown_and_set_back_before_it_has_a_key()
    {
        var basket = NewBasket();

        basket.RejectChanges();

        Assert.That(basket.ToString(), Does.StartWith("Basket(").Or.Contain("new"));
        Assert.That(basket.FormatFields()["Id"], Is.Empty);
        Assert.That(JsonSerializer.Serialize(basket), Does.StartWith("""{"Id":null,"""));
    }

    [Test]
    public async Task A_document_of_such_types_is_inserted_edited_merged_and_deleted()
    {
        var basket = NewBasket();
        await using (var undone = await Db.BeginTransactionAsync())
        {
            await basket.SaveAsync(undone);
        }

        await basket.SaveAsync(Db);
        var other = await Basket.FetchAsync(Db, basket.Id);
        other.Lines[0].Sku = new("B");
        await other.SaveAsync(Db);

        basket.Wishes.Note = "root";
        basket.Lines[0].Wishes.Note = "line";
        Assert.That((await basket.TrySaveAsync(Db)).Conflict!.TryMerge(), Is.True);
        await basket.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>(Stored),
            Is.EqualTo("""ada@x|{"Note": "root", "newer": 1}|2|B|9999-12-31|[0:0]={1}|{"Note": "line", "newer": 2}"""));
        await basket.DeleteAsync(Db);
        Assert.That(await ScalarAsync<string>(Stored), Is.Null);
    }

    [Test]
    public async Task An_edit_in_place_of_a_child_saves_its_root()
    {
        await NewBasket().SaveAsync(Db);
        var basket = await Basket.FetchAsync(Db, BasketId.From(1));

        basket.Lines[0].Wishes.Note = "line";
        await basket.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>(Stored), Does.EndWith("""{"Note": "line", "newer": 2}"""));
    }

    [Test]
    public async Task Json_that_is_set_on_a_new_object_keeps_the_unknown_members_of_the_columns_default()
    {
        var basket = NewBasket();

        basket.Wishes = new() { Note = "early" };
        await basket.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>(Stored), Does.StartWith("""ada@x|{"Note": "early", "newer": 1}|"""));
    }

    private static Basket NewBasket()
    {
        var basket = Basket.New(owner: new("ada", "x"));
        basket.Lines.Add(Line.New(sku: new("A")));
        return basket;
    }

    internal readonly record struct LineId(int Value);

    internal sealed class BasketIdConverter : IColumnConverter<BasketId, int>
    {
        public static int ToColumn(BasketId value) => value.Value;

        public static BasketId FromColumn(int column) => BasketId.From(column);
    }

    internal sealed class Wishes
    {
        public string? Note { get; set; }
    }

    [FetchSql("SELECT *, xmin FROM basket WHERE id = @id")]
    [InsertSql("INSERT INTO basket (owner) VALUES (@owner) RETURNING id")]
    [StoreSql("UPDATE basket SET owner = @owner, wishes = @wishes WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    [DeleteSql("DELETE FROM basket WHERE id = @id AND xmin = @xmin")]
    internal sealed partial class Basket
    {
        [ColumnConverter<BasketIdConverter>] public partial BasketId Id { get; }
        [Updatable] public partial Email Owner { get; set; }
        [Updatable, JsonColumn] public partial Wishes Wishes { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [ChildSql("SELECT *, xmin FROM basket_line WHERE basket_id = @id ORDER BY id")]
        public partial ChildList<Line> Lines { get; }
    }

    [FetchSql("SELECT *, xmin FROM basket_line WHERE id = @id")]
    [InsertSql("INSERT INTO basket_line (basket_id, sku) VALUES (@basket_id, @sku) RETURNING id")]
    [StoreSql("""
        UPDATE basket_line SET sku = @sku, until = @until, bounds = @bounds, wishes = @wishes
        WHERE id = @id AND xmin = @xmin RETURNING xmin
        """)]
    [DeleteSql("DELETE FROM basket_line WHERE id = @id AND xmin = @xmin")]
    internal sealed partial class Line
    {
        public partial LineId Id { get; }
        [ParentKey, ColumnConverter<BasketIdConverter>] public partial BasketId BasketId { get; }
        [Updatable] public partial Sku Sku { get; set; }
        [Updatable] public partial DateOnly? Until { get; set; }
        [Updatable] public partial int[]? Bounds { get; set; }
        [Updatable, JsonColumn] public partial Wishes Wishes { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
