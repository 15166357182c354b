namespace BusinessDb.Startup;

internal static partial class WithBusinessDb
{
    public static async Task SaveAsync(string connectionString)
    {
        await using var db = BusinessDatabase.Create(connectionString);
        var person = await Person.FetchAsync(db, 1);
        person.Balance++;
        await person.SaveAsync(db);
    }

    [FetchSql("SELECT pk, balance, xmin FROM person WHERE pk = @pk")]
    [StoreSql("UPDATE person SET balance = @balance WHERE pk = @pk AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Person
    {
        public partial int Pk { get; }
        [Updatable] public partial decimal Balance { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
