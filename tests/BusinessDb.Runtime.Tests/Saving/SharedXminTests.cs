using Dapper;

namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>The user's own writes in a transaction share an xmin, also where it is a save that reads their rows.</summary>
public sealed partial class SharedXminTests() : DatabaseTest(Clinic.Schema + Basket.Schema)
{
    [Test]
    public async Task A_child_that_a_save_read_back_does_not_overwrite_a_later_write([Values] bool isArrival)
    {
        var basket = await Basket.FetchAsync(Db, 1);
        await using var transaction = await Db.BeginTransactionAsync();
        await transaction.Connection.ExecuteAsync(isArrival
            ? "INSERT INTO item (basket_id, name, amount) VALUES (1, 'jam', 10)"
            : "UPDATE item SET amount = 10 WHERE name = 'milk'");
        basket.Owner = "Eve";
        await basket.SaveAsync(transaction);
        await transaction.Connection.ExecuteAsync("UPDATE item SET amount = amount + 10 WHERE amount = 10");

        basket.Items[^1].Amount += 1;
        var result = await basket.TrySaveAsync(transaction);
        await transaction.CommitAsync();

        Assert.That((result.Succeeded, await ScalarAsync<int>("SELECT max(amount) FROM item")), Is.EqualTo((false, 20)));
    }

    [Test]
    public async Task A_row_that_a_save_refreshed_does_not_overwrite_a_later_write()
    {
        var tenant = await Refreshed.FetchAsync(Db, 1);
        await using var transaction = await Db.BeginTransactionAsync();
        await transaction.Connection.ExecuteAsync("UPDATE address SET city = 'Jena' WHERE pk = 1");
        tenant.Name = "Eve";
        await tenant.SaveAsync(transaction);
        await transaction.Connection.ExecuteAsync("UPDATE address SET city = 'Gera' WHERE pk = 1");

        tenant.City += "-Nord";
        var result = await tenant.TrySaveAsync(transaction);
        await transaction.CommitAsync();

        Assert.That(
            (result.Succeeded, await ScalarAsync<string>("SELECT city FROM address WHERE pk = 1")), Is.EqualTo((false, "Gera")));
    }

    [FetchSql(Clinic.Fetch)]
    [StoreSql(Clinic.StoreName)]
    [StoreSql(Clinic.StoreCity, OnlyWhenChanged = true)]
    [StoreSql(Clinic.Fetch)]
    public sealed partial class Refreshed
    {
        public partial int PkPatient { get; }
        public partial int PkAddress { get; }
        [Updatable] public partial string Name { get; set; }
        [Updatable] public partial string City { get; set; }
        [RowVersion] public partial uint XminPerson { get; }
        [RowVersion] public partial uint XminAddress { get; }
    }
}
