using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Tool.Connections;

/// <summary>Runs SQL with <c>$1</c>, <c>$2</c>… for its values, and for as long as it takes.</summary>
internal static class Statements
{
    public static async Task RunAsync(
        this NpgsqlConnection connection, string sql, object[] values, CancellationToken cancellationToken)
    {
        await using var command = Command(connection, sql, values);
        await command.ExecuteNonQueryAsync(cancellationToken);
    }

    /// <summary>The first column of each row.</summary>
    public static async Task<List<T>> ListAsync<T>(
        this NpgsqlConnection connection, string sql, object[] values, CancellationToken cancellationToken)
    {
        await using var command = Command(connection, sql, values);
        await using var reader = await command.ExecuteReaderAsync(cancellationToken);
        var rows = new List<T>();
        while (await reader.ReadAsync(cancellationToken))
        {
            rows.Add(await reader.GetFieldValueAsync<T>(0, cancellationToken));
        }

        return rows;
    }

    /// <summary>The rows of a query, in which <c>$1</c> is the OID if one is given.</summary>
    public static List<T> Rows<T>(this NpgsqlConnection connection, string sql, uint? oid, Func<NpgsqlDataReader, T> read)
    {
        using var command = Command(connection, sql, []);
        if (oid is not null)
        {
            command.Parameters.Add(new() { Value = oid, NpgsqlDbType = NpgsqlDbType.Oid });
        }

        using var reader = command.ExecuteReader();
        var rows = new List<T>();
        while (reader.Read())
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    private static NpgsqlCommand Command(NpgsqlConnection connection, string sql, object[] values)
    {
        var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 0 };
        command.Parameters.AddRange(values.Select(value => new NpgsqlParameter { Value = value }).ToArray());
        return command;
    }
}
