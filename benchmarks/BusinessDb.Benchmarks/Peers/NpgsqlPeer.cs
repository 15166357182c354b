using System.Data;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Benchmarks.Peers;

/// <summary>The baseline: typed positional parameters, columns by position, and a save of one batch and a commit.</summary>
/// <param name="connectionString">Where to connect.</param>
/// <param name="commits">If not, the batch commits by itself: the least that a save can cost, and unsafe.</param>
internal sealed class NpgsqlPeer(string connectionString, bool commits = true) : Peer
{
    private readonly NpgsqlDataSource _pool = NpgsqlDataSource.Create(connectionString);
    private List<PlainPatient> _loaded = [];

    public override async ValueTask<object> FetchAsync(int key)
    {
        await using var connection = await _pool.OpenConnectionAsync();
        await using var command = new NpgsqlCommand("SELECT * FROM v_patients WHERE pk_patient = $1", connection);
        command.Parameters.Add(Typed(key));
        await using var reader = await command.ExecuteReaderAsync();
        return await reader.ReadAsync() ? Read(reader) : throw new KeyNotFoundException();
    }

    public override async ValueTask<IReadOnlyList<object>> ReadAsync(int count)
    {
        await using var connection = await _pool.OpenConnectionAsync();
        await using var command = new NpgsqlCommand("SELECT * FROM v_patients WHERE pk_patient <= $1", connection);
        command.Parameters.Add(Typed(count));
        await using var reader = await command.ExecuteReaderAsync();
        var rows = new List<PlainPatient>();
        while (await reader.ReadAsync())
        {
            rows.Add(Read(reader));
        }

        return rows;
    }

    public override async Task LoadAsync(int count) => _loaded = (List<PlainPatient>)await ReadAsync(count);

    public override ValueTask DisposeAsync() => _pool.DisposeAsync();

    protected override async Task SaveAsync(string city)
    {
        await using var connection = await _pool.OpenConnectionAsync();
        await using var transaction = commits ? await connection.BeginTransactionAsync() : null;
        await using var batch = new NpgsqlBatch(connection);
        foreach (var p in _loaded)
        {
            p.Balance++;
            p.City = city;
            batch.BatchCommands.Add(new("UPDATE person SET balance = $1 WHERE pk = $2 AND xmin = $3 RETURNING xmin")
            {
                Parameters = { Typed(p.Balance), Typed(p.PkPatient), Xid(p.XminPerson) },
            });
            batch.BatchCommands.Add(new("UPDATE address SET city = $1 WHERE pk = $2 AND xmin = $3 RETURNING xmin")
            {
                Parameters = { Typed(p.City), Typed(p.PkAddress), Xid(p.XminAddress) },
            });
        }

        await using (var reader = await batch.ExecuteReaderAsync())
        {
            foreach (var p in _loaded)
            {
                p.XminPerson = await reader.ReadAsync() ? reader.GetFieldValue<uint>(0) : throw new DBConcurrencyException();
                await reader.NextResultAsync();
                p.XminAddress = await reader.ReadAsync() ? reader.GetFieldValue<uint>(0) : throw new DBConcurrencyException();
                await reader.NextResultAsync();
            }
        }

        await (transaction?.CommitAsync() ?? Task.CompletedTask);
    }

    private static NpgsqlParameter<T> Typed<T>(T value) => new() { TypedValue = value };

    private static NpgsqlParameter<uint> Xid(uint value) => new() { TypedValue = value, NpgsqlDbType = NpgsqlDbType.Xid };

    private static PlainPatient Read(NpgsqlDataReader reader) => new()
    {
        PkPatient = reader.GetInt32(0),
        PkAddress = reader.GetInt32(1),
        Name = reader.GetString(2),
        Born = reader.GetFieldValue<DateOnly?>(3),
        Balance = reader.GetDecimal(4),
        Street = reader.GetString(5),
        City = reader.GetString(6),
        XminPerson = reader.GetFieldValue<uint>(7),
        XminAddress = reader.GetFieldValue<uint>(8),
    };
}
