using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Range = System.ComponentModel.DataAnnotations.RangeAttribute;

namespace BusinessDb.Runtime.Tests.Validating;

/// <summary>Documents as a client edits them: through JSON, and under their rules.</summary>
public sealed class DocumentTests() : DatabaseTest(Schema)
{
    private const string Schema = """
        CREATE TABLE menu (id serial PRIMARY KEY, title text NOT NULL, code text NOT NULL DEFAULT 'M');
        CREATE TABLE dish (
            id serial PRIMARY KEY, menu_id int NOT NULL REFERENCES menu, name text NOT NULL, place int NOT NULL,
            CONSTRAINT name_is_free UNIQUE (menu_id, name),
            CONSTRAINT place_is_free UNIQUE (menu_id, place) DEFERRABLE INITIALLY DEFERRED);
        CREATE TABLE vote (dish_id int CONSTRAINT dish_exists REFERENCES dish);
        INSERT INTO menu (title) VALUES ('Lunch');
        INSERT INTO dish (menu_id, name, place) VALUES (1, 'Soup', 1), (1, 'Fish', 2), (1, 'Cake', 3);
        """;

    private const string Stored = "SELECT string_agg(id || name || place, ' ' ORDER BY id) FROM dish";

    [Test]
    public async Task A_new_document_is_checked_but_for_what_awaits_the_server()
    {
        var menu = Menu.New("Dinner");
        Assert.That(Club.Lines(menu.Validate()), Is.EqualTo(["Dishes: Add a dish."]));

        menu.Dishes.Add(Dish.New("Stew", 1));
        Assert.That(((INotifyDataErrorInfo)menu).HasErrors, Is.False);
        menu.Dishes.Add(Dish.New("Pie", 0));
        menu.Code = "";

        var error = await ThrowsAsync<ValidationFailedException>(() => menu.SaveAsync(Db));

        Assert.That(error.Errors.Keys, Is.EqualTo(["Code", "Dishes[1].Place"]));
        Assert.That(((INotifyDataErrorInfo)menu.Dishes[1]).GetErrors("Place"), Has.One.Items);
        Assert.That(menu.IsNew);
    }

    [TestCase("Soup", 9, "Dishes[3].Name: It is on the menu.")]
    [TestCase("Pie", 3, "Dishes[3].Place: That place is taken.")]
    public async Task A_constraint_reaches_the_child_that_broke_it_while_others_swap(string name, int place, string expected)
    {
        var menu = await Menu.FetchAsync(Db, 1);
        (menu.Dishes[0].Place, menu.Dishes[1].Place) = (2, 1);
        menu.Dishes.Add(Dish.New(name, place));
        menu.Dishes.Add(Dish.New("Tea", 5));

        var error = await ThrowsAsync<ValidationFailedException>(() => menu.SaveAsync(Db));

        Assert.That(error.Target, Is.SameAs(menu));
        Assert.That(Club.Lines(error.Errors), Is.EqualTo([expected]));
        menu.Dishes.RemoveAt(3);
        await menu.SaveAsync(Db);
        Assert.That(
            await ScalarAsync<string>("SELECT string_agg(name, ' ' ORDER BY place) FROM dish"), Is.EqualTo("Fish Soup Cake Tea"));
    }

    [Test]
    public async Task A_child_of_a_new_root_is_found_too()
    {
        var menu = Menu.New("Dinner");
        Apply(menu, """{ "dishes": [{ "name": "A", "place": 1 }, { "name": "B", "place": 1 }, { "name": "C", "place": 2 }] }""");

        var error = await ThrowsAsync<ValidationFailedException>(() => menu.SaveAsync(Db));

        Assert.That(error.Errors.Keys, Is.EqualTo(["Dishes[1].Place"]));
    }

    [Test]
    public async Task A_removed_childs_message_is_its_parents()
    {
        await SqlAsync("INSERT INTO vote VALUES (2)");
        var menu = await Menu.FetchAsync(Db, 1);
        menu.Dishes.RemoveAt(1);

        var error = await ThrowsAsync<ValidationFailedException>(() => menu.SaveAsync(Db));

        Assert.That(Club.Lines(error.Errors), Is.EqualTo([": A dish with votes stays."]));
    }

    [Test]
    public async Task An_array_is_the_whole_list()
    {
        var menu = await ExpectedAsync();
        var (cake, raised) = (menu.Dishes[2], new List<string?>());
        menu.PropertyChanged += (_, changed) => raised.Add(changed.PropertyName);

        Apply(menu, """{ "dishes": [{ "id": 3 }, { "id": 0, "name": "Pie", "place": 2 }, { "id": 1 }] }""");

        Assert.That(menu.Dishes[0], Is.SameAs(cake));
        Assert.That(raised, Is.EqualTo(["IsModified"]));
        await menu.SaveAsync(Db);
        Assert.That(await ScalarAsync<string>(Stored), Is.EqualTo("1Soup1 3Cake3 4Pie2"));
    }

    [Test]
    public async Task A_list_needs_the_version_that_the_client_saw()
    {
        var menu = await Menu.FetchAsync(Db, 1);

        Assert.That(
            Assert.Throws<JsonException>(() => Apply(menu, """{ "dishes": [] }"""))!.Message, Does.Contain("ExpectVersion"));
    }

    [Test]
    public async Task A_list_that_is_not_public_is_read_only()
    {
        var menu = await ExpectedAsync();

        Assert.That(Assert.Throws<JsonException>(() => Apply(menu, """{ "secrets": [] }"""))!.Message, Does.Contain("read-only"));
    }

    [Test]
    public async Task Under_a_stale_tag_an_unknown_key_ends_in_a_conflict()
    {
        var tag = (await Menu.FetchAsync(Db, 1)).GetVersionTag();
        await SqlAsync("DELETE FROM dish WHERE id = 2; UPDATE menu SET title = title");
        var menu = await Menu.FetchAsync(Db, 1);
        menu.ExpectVersion(tag);

        Apply(menu, """{ "dishes": [{ "id": 1 }, { "id": 2, "name": "Eel" }] }""");

        await ThrowsAsync<ConcurrencyConflictException>(() => menu.SaveAsync(Db));
        Assert.That(await ScalarAsync<string>(Stored), Is.EqualTo("1Soup1 3Cake3"));
    }

    [TestCase("""{ "id": 9 }""", "$.dishes[1]")]
    [TestCase("""{ "id": 1 }""", "$.dishes[1]")]
    [TestCase("""{ "id": "x" }""", "$.dishes[1].id")]
    [TestCase("""{ "name": "Pie" }""", "$.dishes[1].Place")]
    [TestCase("""{ "id": 2, "menuId": 2 }""", "$.dishes[1].menuId")]
    [TestCase("""{ "name": "refused", "place": 1 }""", null)]
    public async Task A_bad_element_leaves_the_whole_document_as_it_was(string element, string? path)
    {
        var menu = await ExpectedAsync();

        var error =
            Assert.Catch(() => Apply(menu, $$"""{ "title": "x", "dishes": [{ "id": 1, "name": "Broth" }, {{element}}] }"""));

        Assert.That((error as JsonException)?.Path, Is.EqualTo(path));
        Assert.That((menu.IsModified, menu.Dishes.Count), Is.EqualTo((false, 3)));
    }

    private static void Apply(Menu menu, string json) => menu.ApplyJson(JsonElement.Parse(json));

    private async Task<Menu> ExpectedAsync()
    {
        var menu = await Menu.FetchAsync(Db, 1);
        menu.ExpectVersion(menu.GetVersionTag());
        return menu;
    }
}

[Validated]
[FetchSql("SELECT *, xmin FROM menu WHERE id = @id")]
[InsertSql("INSERT INTO menu (title) VALUES (@title) RETURNING id")]
[StoreSql("UPDATE menu SET title = @title, code = @code WHERE id = @id AND xmin = @xmin RETURNING xmin")]
public sealed partial class Menu
{
    [Range(1, int.MaxValue)] public partial int Id { get; }
    [Updatable] public partial string Title { get; set; }
    [Updatable, Required] public partial string Code { get; set; }
    [RowVersion] public partial uint Xmin { get; }

    [ChildSql("SELECT *, xmin FROM dish WHERE menu_id = @id ORDER BY id"), MinLength(1, ErrorMessage = "Add a dish.")]
    public partial ChildList<Dish> Dishes { get; }

    [ChildSql("SELECT *, xmin FROM dish WHERE menu_id = @id AND place > 9")]
    internal partial ChildList<Dish> Secrets { get; }
}

[ConstraintMessage("dish_exists", "A dish with votes stays.")]
[FetchSql("SELECT *, xmin FROM dish WHERE id = @id")]
[InsertSql("INSERT INTO dish (menu_id, name, place) VALUES (@menu_id, @name, @place) RETURNING id")]
[StoreSql("UPDATE dish SET name = @name, place = @place WHERE id = @id AND xmin = @xmin RETURNING xmin")]
[DeleteSql("DELETE FROM dish WHERE id = @id AND xmin = @xmin")]
public sealed partial class Dish
{
    public partial int Id { get; }
    [ParentKey, Range(1, int.MaxValue)] public partial int MenuId { get; }
    [Updatable, ConstraintMessage("name_is_free", "It is on the menu.")] public partial string Name { get; set; }
    [Updatable, Range(1, 9), ConstraintMessage("place_is_free", "That place is taken.")] public partial int Place { get; set; }
    [RowVersion] public partial uint Xmin { get; }

    partial void OnNameChanging(ref string value) => ArgumentOutOfRangeException.ThrowIfEqual(value, "refused");
}
