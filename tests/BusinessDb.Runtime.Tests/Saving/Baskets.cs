namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>A small document. Basket 1 holds tea and milk, and basket 2 is empty.</summary>
[FetchSql("SELECT *, xmin FROM basket WHERE id = @id")]
[InsertSql("INSERT INTO basket (owner) VALUES (@owner) RETURNING id")]
[StoreSql("UPDATE basket SET owner = @owner WHERE id = @id AND xmin = @xmin RETURNING xmin")]
[DeleteSql("DELETE FROM basket WHERE id = @id AND xmin = @xmin")]
internal sealed partial class Basket
{
    public const string Schema = """
        CREATE TABLE basket (id serial PRIMARY KEY, owner text NOT NULL);
        CREATE TABLE item (
            id serial PRIMARY KEY, basket_id int NOT NULL REFERENCES basket, name text NOT NULL,
            amount int NOT NULL DEFAULT 1, UNIQUE (basket_id, name));
        INSERT INTO basket (owner) VALUES ('Ada'), ('Ben');
        INSERT INTO item (basket_id, name) VALUES (1, 'tea'), (1, 'milk');
        """;

    public partial int Id { get; }
    [Updatable] public partial string Owner { get; set; }
    [RowVersion] public partial uint Xmin { get; }

    [ChildSql("SELECT *, xmin FROM item WHERE basket_id = @id ORDER BY id")]
    public partial ChildList<BasketItem> Items { get; }
}

[FetchSql("SELECT *, xmin FROM item WHERE id = @id")]
[InsertSql("INSERT INTO item (basket_id, name) VALUES (@basket_id, @name) RETURNING id")]
[StoreSql("UPDATE item SET name = @name, amount = @amount WHERE id = @id AND xmin = @xmin RETURNING xmin")]
[DeleteSql("DELETE FROM item WHERE id = @id AND xmin = @xmin")]
internal sealed partial class BasketItem
{
    public partial int Id { get; }
    [ParentKey] public partial int BasketId { get; }
    [Updatable] public partial string Name { get; set; }
    [Updatable] public partial int Amount { get; set; }
    [RowVersion] public partial uint Xmin { get; }
}
