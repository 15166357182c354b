using Dapper;
using Npgsql;

namespace BusinessDb.Startup;

#if NATIVE
[DapperAot]
#endif
internal static class WithDapper
{
    public static async Task SaveAsync(string connectionString)
    {
        await using var pool = NpgsqlDataSource.Create(connectionString);
        await using var connection = await pool.OpenConnectionAsync();
        var person = await connection.QuerySingleAsync<Person>(
            "SELECT pk, balance, xmin::text AS Version FROM person WHERE pk = 1");
        person.Balance++;
        await connection.ExecuteAsync("UPDATE person SET balance = @Balance WHERE pk = @Pk AND xmin = @Version::xid", person);
    }

    internal sealed class Person
    {
        public int Pk { get; set; }
        public decimal Balance { get; set; }
        public string Version { get; set; } = "";
    }
}
