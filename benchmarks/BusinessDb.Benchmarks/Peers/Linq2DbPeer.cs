using System.Data;
using LinqToDB;
using LinqToDB.Async;
using LinqToDB.Data;
using LinqToDB.DataProvider.PostgreSQL;
using LinqToDB.Mapping;
using Npgsql;

namespace BusinessDb.Benchmarks.Peers;

/// <summary>Compiled queries where linq2db can compile them. It has no batch, so a save is a round trip per table.</summary>
internal sealed class Linq2DbPeer : Peer
{
    private static readonly Func<DataConnection, int, Task<PlainPatient>> ByKey = CompiledQuery.Compile(
        (DataConnection db, int key) => db.GetTable<PlainPatient>().FirstAsync(p => p.PkPatient == key, default));

    private readonly NpgsqlDataSource _pool;
    private readonly DataOptions _options;
    private IReadOnlyList<object> _loaded = [];

    public Linq2DbPeer(string connectionString)
    {
        _pool = NpgsqlDataSource.Create(connectionString);
        var mapping = new FluentMappingBuilder();
        mapping.Entity<PlainPatient>().HasTableName("v_patients")
            .Property(p => p.PkPatient).HasColumnName("pk_patient")
            .Property(p => p.PkAddress).HasColumnName("pk_address")
            .Property(p => p.Name).HasColumnName("name").IsNotNull()
            .Property(p => p.Born).HasColumnName("born")
            .Property(p => p.Balance).HasColumnName("balance")
            .Property(p => p.Street).HasColumnName("street").IsNotNull()
            .Property(p => p.City).HasColumnName("city").IsNotNull()
            .Property(p => p.XminPerson).HasColumnName("xmin_person")
            .Property(p => p.XminAddress).HasColumnName("xmin_address");
        _options = new DataOptions()
            .UseConnectionFactory(PostgreSQLTools.GetDataProvider(PostgreSQLVersion.v15), _ => _pool.CreateConnection())
            .UseMappingSchema(mapping.Build().MappingSchema);
    }

    public override async ValueTask<object> FetchAsync(int key)
    {
        await using var db = new DataConnection(_options);
        return await ByKey(db, key);
    }

    public override async ValueTask<IReadOnlyList<object>> ReadAsync(int count)
    {
        await using var db = new DataConnection(_options);
        return await db.GetTable<PlainPatient>().Where(p => p.PkPatient <= count).ToListAsync();
    }

    public override async Task LoadAsync(int count) => _loaded = await ReadAsync(count);

    public override ValueTask DisposeAsync() => _pool.DisposeAsync();

    protected override async Task SaveAsync(string city)
    {
        await using var db = new DataConnection(_options);
        await using var transaction = await db.BeginTransactionAsync();
        foreach (PlainPatient p in _loaded)
        {
            p.Balance++;
            p.City = city;
            p.XminPerson = await VersionAsync(db.GetTable<PersonRow>()
                .Where(row => row.Pk == p.PkPatient && IsXid(row.Xmin, p.XminPerson))
                .Set(row => row.Name, p.Name).Set(row => row.Born, p.Born).Set(row => row.Balance, p.Balance)
                .UpdateWithOutputAsync((_, stored) => stored.Xmin));
            p.XminAddress = await VersionAsync(db.GetTable<AddressRow>()
                .Where(row => row.Pk == p.PkAddress && IsXid(row.Xmin, p.XminAddress))
                .Set(row => row.Street, p.Street).Set(row => row.City, p.City)
                .UpdateWithOutputAsync((_, stored) => stored.Xmin));
        }

        await transaction.CommitAsync();
    }

    [Sql.Expression("{0} = {1}::text::xid", ServerSideOnly = true, IsPredicate = true)]
    private static bool IsXid(uint column, long version) => column == version;

    private static async Task<uint> VersionAsync(IAsyncEnumerable<uint> returned) =>
        await AsyncEnumerable.ToListAsync(returned) is [var version] ? version : throw new DBConcurrencyException();

    [Table("person")]
    private sealed class PersonRow
    {
        [Column("pk")] public int Pk { get; set; }
        [Column("name")] public string Name { get; set; } = "";
        [Column("born")] public DateOnly? Born { get; set; }
        [Column("balance")] public decimal Balance { get; set; }
        [Column("xmin")] public uint Xmin { get; set; }
    }

    [Table("address")]
    private sealed class AddressRow
    {
        [Column("pk")] public int Pk { get; set; }
        [Column("street")] public string Street { get; set; } = "";
        [Column("city")] public string City { get; set; } = "";
        [Column("xmin")] public uint Xmin { get; set; }
    }
}
