using System.Data;
using Dapper;
using Npgsql;

namespace BusinessDb.Benchmarks.Peers;

/// <summary>
/// Dapper has no batch with a result per statement that Dapper.AOT supports, so both write the two tables with one
/// statement: one round trip per patient. Neither can send an xid, so versions travel as numbers and are cast.
/// </summary>
internal class DapperPeer(string connectionString) : Peer
{
    protected const string ByKey = $"{Select} WHERE pk_patient = @key";
    protected const string First = $"{Select} WHERE pk_patient <= @count";
    protected const string Store = """
        WITH p AS (
            UPDATE person SET name = @Name, born = @Born, balance = @Balance
            WHERE pk = @PkPatient AND xmin = @XminPerson::text::xid RETURNING xmin),
        a AS (
            UPDATE address SET street = @Street, city = @City
            WHERE pk = @PkAddress AND xmin = @XminAddress::text::xid RETURNING xmin)
        SELECT p.xmin AS Person, a.xmin AS Address FROM p, a
        """;

    private const string Select = """
        SELECT pk_patient AS PkPatient, pk_address AS PkAddress, name, born, balance, street, city,
            xmin_person AS XminPerson, xmin_address AS XminAddress
        FROM v_patients
        """;

    private IReadOnlyList<object> _loaded = [];

    protected NpgsqlDataSource Pool { get; } = NpgsqlDataSource.Create(connectionString);

    public override async ValueTask<object> FetchAsync(int key)
    {
        await using var connection = await Pool.OpenConnectionAsync();
        return await connection.QuerySingleAsync<PlainPatient>(ByKey, new { key });
    }

    public override async ValueTask<IReadOnlyList<object>> ReadAsync(int count)
    {
        await using var connection = await Pool.OpenConnectionAsync();
        return (await connection.QueryAsync<PlainPatient>(First, new { count })).AsList();
    }

    public override async Task LoadAsync(int count) => _loaded = await ReadAsync(count);

    public override ValueTask DisposeAsync() => Pool.DisposeAsync();

    protected override async Task SaveAsync(string city)
    {
        await using var connection = await Pool.OpenConnectionAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        foreach (PlainPatient p in _loaded)
        {
            p.Balance++;
            p.City = city;
            var edit = new Edit(
                p.PkPatient, p.PkAddress, p.Name, p.Born, p.Balance, p.Street, p.City, p.XminPerson, p.XminAddress);
            var versions = await StoreAsync(connection, edit) ?? throw new DBConcurrencyException();
            (p.XminPerson, p.XminAddress) = (versions.Person, versions.Address);
        }

        await transaction.CommitAsync();
    }

    protected virtual Task<Versions?> StoreAsync(NpgsqlConnection connection, Edit edit) =>
        connection.QuerySingleOrDefaultAsync<Versions>(Store, edit);
}

/// <summary>The same calls, which Dapper.AOT replaces at build time.</summary>
[DapperAot]
internal sealed class DapperAotPeer(string connectionString) : DapperPeer(connectionString)
{
    public override async ValueTask<object> FetchAsync(int key)
    {
        await using var connection = await Pool.OpenConnectionAsync();
        return await connection.QuerySingleAsync<PlainPatient>(ByKey, new { key });
    }

    public override async ValueTask<IReadOnlyList<object>> ReadAsync(int count)
    {
        await using var connection = await Pool.OpenConnectionAsync();
        return (await connection.QueryAsync<PlainPatient>(First, new { count })).AsList();
    }

    protected override Task<Versions?> StoreAsync(NpgsqlConnection connection, Edit edit) =>
        connection.QuerySingleOrDefaultAsync<Versions>(Store, edit);
}

internal sealed record Edit(
    int PkPatient, int PkAddress, string Name, DateOnly? Born, decimal Balance, string Street, string City,
    long XminPerson, long XminAddress);

internal sealed class Versions
{
    public uint Person { get; set; }
    public uint Address { get; set; }
}
