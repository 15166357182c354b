using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Startup;

internal static class WithNpgsql
{
    public static async Task SaveAsync(string connectionString)
    {
        await using var pool = NpgsqlDataSource.Create(connectionString);
        await using var fetch = pool.CreateCommand("SELECT balance, xmin FROM person WHERE pk = 1");
        await using var store = pool.CreateCommand("UPDATE person SET balance = $1 WHERE pk = 1 AND xmin = $2");
        await using (var reader = await fetch.ExecuteReaderAsync())
        {
            await reader.ReadAsync();
            store.Parameters.Add(new NpgsqlParameter<decimal> { TypedValue = reader.GetDecimal(0) + 1 });
            store.Parameters.Add(
                new NpgsqlParameter<uint> { TypedValue = reader.GetFieldValue<uint>(1), NpgsqlDbType = NpgsqlDbType.Xid });
        }

        await store.ExecuteNonQueryAsync();
    }
}
