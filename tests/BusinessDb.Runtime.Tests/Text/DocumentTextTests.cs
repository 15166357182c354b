using System.Text.Json;
using System.Text.Json.Serialization;

namespace BusinessDb.Runtime.Tests.Text;

/// <summary>How a document's children show in its text, its JSON and its version tag.</summary>
public sealed partial class DocumentTextTests() : DatabaseTest(Schema)
{
    private const string Schema = """
        CREATE TABLE menu (id int PRIMARY KEY, title text NOT NULL);
        CREATE TABLE dish (id serial PRIMARY KEY, menu_id int NOT NULL, name text NOT NULL, cents int NOT NULL);
        CREATE TABLE side (dish_id int, name text, PRIMARY KEY (dish_id, name));
        INSERT INTO menu VALUES (1, 'Lunch');
        INSERT INTO dish (menu_id, name, cents) VALUES (1, 'Soup', 400), (1, 'Fish', 900), (1, 'Tart', 300);
        INSERT INTO side VALUES (2, 'Peas & rice');
        """;

    [Test]
    public void Format_adds_a_table_for_each_list_and_marks_what_is_unsaved() => Assert.That(Edited().Format(), Is.EqualTo("""
        Menu  | Value
        ------+------
        Id    | 1
        Title | Lunch
        Xmin  | 7

        Dishes | Id | MenuId | Name | Cents | Xmin
        -------+----+--------+------+-------+-----
        0      | 2  | 1      | Fish | * 950 | 7
        + 1    | 0  | 0      | Figs | 200   | 0
        -      | 1  | 1      | Soup | 400   | 7

        Dishes[0].Sides | DishId | Name
        ----------------+--------+------------
        0               | 2      | Peas & rice
        """));

    [Test]
    public void FormatFields_gives_the_children_that_are_in_the_list_by_their_paths()
    {
        var fields = Edited().FormatFields(new() { Escaping = TextEscaping.Html });

        Assert.That(
            fields.Where(field => field.Key.EndsWith("Name", StringComparison.Ordinal))
                .Select(field => $"{field.Key}={field.Value}"),
            Is.EqualTo(["Dishes[0].Name=Fish", "Dishes[0].Sides[0].Name=Peas &amp; rice", "Dishes[1].Name=Figs"]));
    }

    [Test]
    public void Json_shows_a_list_as_an_array_and_nothing_of_our_state()
    {
        const string Expected = """
            {"Id":1,"Title":"Lunch","Xmin":7,"Dishes":[
            {"Id":2,"MenuId":1,"Name":"Fish","Cents":950,"Xmin":7,"Sides":[{"DishId":2,"Name":"Peas \u0026 rice"}]},
            {"Id":0,"MenuId":0,"Name":"Figs","Cents":200,"Xmin":0,"Sides":[]}]}
            """;

        Assert.That(JsonSerializer.Serialize(Edited()), Is.EqualTo(Expected.ReplaceLineEndings("")));
        Assert.That(JsonSerializer.Serialize(Edited(), MenuJson.Default.Menu), Is.EqualTo(Expected.ReplaceLineEndings("")));
    }

    [Test]
    public async Task A_conflict_shows_each_child_that_either_side_touched()
    {
        var menu = await Menu.FetchAsync(Db, 1);
        (menu.Dishes[0].Cents, menu.Dishes[1].Cents) = (450, 950);
        menu.Dishes.RemoveAt(2);
        menu.Dishes.Add(Dish.New("Figs", cents: 200));
        await SqlAsync("""
            UPDATE menu SET id = id;
            UPDATE dish SET name = 'Broth', cents = 420 WHERE id = 1;
            DELETE FROM dish WHERE id = 2;
            INSERT INTO side VALUES (1, 'Bread')
            """);

        Assert.That((await menu.TrySaveAsync(Db)).Conflict!.Format(), Is.EqualTo("""
            Menu(Id=1) was changed by someone else (Dishes, Sides).
            Field                      | Original | Mine      | Theirs
            ---------------------------+----------+-----------+----------
            * Dish(Id=1)               |          | (changed) | (changed)
              Name                     | Soup     | Soup      | Broth
              * Cents                  | 400      | 450       | 420
            Side(DishId=1, Name=Bread) |          |           | (added)
              DishId                   |          |           | 1
              Name                     |          |           | Bread
            Dish(Id=3)                 |          | (removed) |
            * Dish(Id=2)               |          | (changed) | (removed)
              Cents                    | 900      | 950       |
            Dish(new)                  |          | (added)   |
              Name                     |          | Figs      |
              Cents                    |          | 200       |
            """));
    }

    [TestCase("UPDATE dish SET cents = cents WHERE id = 3")]
    [TestCase("DELETE FROM dish WHERE id = 3")]
    [TestCase("INSERT INTO dish (menu_id, name, cents) VALUES (1, 'Figs', 200)")]
    [TestCase("UPDATE side SET name = 'Peas'")]
    [TestCase("UPDATE side SET dish_id = 3")]
    public async Task The_tag_covers_a_child_that_was_written_past_its_root(string sql)
    {
        var tag = (await Menu.FetchAsync(Db, 1)).GetVersionTag();
        await SqlAsync(sql);
        var menu = await Menu.FetchAsync(Db, 1);

        menu.ExpectVersion(tag);

        Assert.That(menu.GetVersionTag(), Is.Not.EqualTo(tag));
        Assert.That((await menu.TrySaveAsync(Db)).Succeeded, Is.False);
    }

    [Test]
    public void The_tag_counts_neither_unsaved_changes_nor_the_order_of_the_children() =>
        Assert.That(Edited().GetVersionTag(), Is.EqualTo(Menu.FromValues(1, "Lunch", 7, [Fish(), Soup()]).GetVersionTag()));

    [Test]
    public void A_new_object_has_no_tag_to_give_or_to_compare()
    {
        var dish = Dish.New("Figs", cents: 200);

        Assert.That(dish.GetVersionTag, Throws.InvalidOperationException.With.Message.Contains("Save it first"));
        Assert.That(() => dish.ExpectVersion(Soup().GetVersionTag()), Throws.InvalidOperationException);
    }

    [Test]
    public async Task A_stale_tag_of_a_child_refuses_the_save_of_its_root([Values] bool removesIt)
    {
        var tag = (await Menu.FetchAsync(Db, 1)).Dishes[0].GetVersionTag();
        await SqlAsync("UPDATE dish SET cents = 420 WHERE id = 1");
        var menu = await Menu.FetchAsync(Db, 1);

        menu.Dishes[0].ExpectVersion(tag);
        menu.Dishes[0].Cents = 450;
        _ = removesIt && menu.Dishes.Remove(menu.Dishes[0]);

        Assert.That((await menu.TrySaveAsync(Db)).Conflict?.TryMerge(), Is.False);
        Assert.That(await ScalarAsync<int>("SELECT cents FROM dish WHERE id = 1"), Is.EqualTo(420));
    }

    private static Dish Soup() => Dish.FromValues(1, 1, "Soup", 400, 7);

    private static Dish Fish() => Dish.FromValues(2, 1, "Fish", 900, 7, [Side.FromValues(2, "Peas & rice")]);

    private static Menu Edited()
    {
        var menu = Menu.FromValues(1, "Lunch", 7, [Soup(), Fish()]);
        menu.Dishes.RemoveAt(0);
        menu.Dishes[0].Cents = 950;
        menu.Dishes.Add(Dish.New("Figs", cents: 200));
        return menu;
    }

    [FetchSql("SELECT *, xmin FROM menu WHERE id = @id")]
    [StoreSql("UPDATE menu SET title = @title WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Menu
    {
        public partial int Id { get; }
        [Updatable] public partial string Title { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [ChildSql("SELECT *, xmin FROM dish WHERE menu_id = @id ORDER BY id")]
        public partial ChildList<Dish> Dishes { get; }
    }

    [FetchSql("SELECT *, xmin FROM dish WHERE id = @id")]
    [InsertSql("INSERT INTO dish (menu_id, name, cents) VALUES (@menu_id, @name, @cents) RETURNING id")]
    [StoreSql("UPDATE dish SET name = @name, cents = @cents WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    [DeleteSql("DELETE FROM dish WHERE id = @id AND xmin = @xmin")]
    internal sealed partial class Dish
    {
        public partial int Id { get; }
        [ParentKey] public partial int MenuId { get; }
        [Updatable] public partial string Name { get; set; }
        [Updatable] public partial int Cents { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [ChildSql("SELECT * FROM side WHERE dish_id = @id")]
        public partial ChildList<Side> Sides { get; }
    }

    [FetchSql("SELECT * FROM side WHERE dish_id = @dish_id AND name = @name")]
    internal sealed partial class Side
    {
        [ParentKey] public partial int DishId { get; }
        public partial string Name { get; }
    }

    [JsonSerializable(typeof(Menu))]
    private sealed partial class MenuJson : JsonSerializerContext;
}
