using System.ComponentModel.DataAnnotations.Schema;

namespace BusinessDb.Runtime.Tests.UserTypes;

/// <summary>Unlike <c>jsonb</c>, a <c>json</c> keeps the order of members and the scale of a number, so both are edits.</summary>
public sealed partial class JsonOrderTests() : DatabaseTest("""
    CREATE TABLE menu (id int PRIMARY KEY, prices json NOT NULL);
    INSERT INTO menu VALUES (1, '{"tea":1.5,"cake":2}');
    """)
{
    [TestCase(true, """{"cake":2,"tea":1.5}""")]
    [TestCase(false, """{"tea":1.50,"cake":2}""")]
    public async Task A_new_order_or_scale_is_stored(bool reorders, string expected)
    {
        var menu = await Menu.FetchAsync(Db, 1);

        menu.Prices = reorders ? new() { ["cake"] = 2, ["tea"] = 1.5m } : new() { ["tea"] = 1.50m, ["cake"] = 2 };
        Assert.That(menu.IsModified, Is.True);
        await menu.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT prices::text FROM menu"), Is.EqualTo(expected));
    }

    [FetchSql("SELECT *, xmin FROM menu WHERE id = @id")]
    [StoreSql("UPDATE menu SET prices = @prices WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    public sealed partial class Menu
    {
        public partial int Id { get; }
        [Updatable, JsonColumn, Column(TypeName = "json")] public partial OrderedDictionary<string, decimal> Prices { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
