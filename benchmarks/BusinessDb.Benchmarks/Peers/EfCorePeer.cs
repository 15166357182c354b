using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Npgsql;

namespace BusinessDb.Benchmarks.Peers;

/// <summary>Pooled contexts, compiled tracking queries, no thread-safety checks, and a save on the context that read.</summary>
internal sealed class EfCorePeer : Peer
{
    private static readonly Func<Clinic, int, Task<Person>> ByKey =
        EF.CompileAsyncQuery((Clinic db, int key) => db.Set<Person>().Include(p => p.Address).First(p => p.Pk == key));

    private static readonly Func<Clinic, int, IAsyncEnumerable<Person>> First =
        EF.CompileAsyncQuery((Clinic db, int count) => db.Set<Person>().Include(p => p.Address).Where(p => p.Pk <= count));

    private readonly NpgsqlDataSource _pool;
    private readonly PooledDbContextFactory<Clinic> _contexts;
    private readonly Clinic _editing;
    private List<Person> _loaded = [];

    public EfCorePeer(string connectionString)
    {
        _pool = NpgsqlDataSource.Create(connectionString);
        _contexts = new(new DbContextOptionsBuilder<Clinic>().UseNpgsql(_pool).EnableThreadSafetyChecks(false).Options);
        _editing = _contexts.CreateDbContext();
    }

    public override async ValueTask<object> FetchAsync(int key)
    {
        await using var db = _contexts.CreateDbContext();
        return await ByKey(db, key);
    }

    public override async ValueTask<IReadOnlyList<object>> ReadAsync(int count)
    {
        await using var db = _contexts.CreateDbContext();
        return await First(db, count).ToListAsync();
    }

    public override async Task LoadAsync(int count)
    {
        _editing.ChangeTracker.Clear();
        _loaded = await First(_editing, count).ToListAsync();
    }

    public override bool IsConflict(Exception error) => error is DbUpdateConcurrencyException;

    public override async ValueTask DisposeAsync()
    {
        await _editing.DisposeAsync();
        await _pool.DisposeAsync();
    }

    protected override Task SaveAsync(string city)
    {
        foreach (var person in _loaded)
        {
            person.Balance++;
            person.Address.City = city;
        }

        return _editing.SaveChangesAsync();
    }

    protected override PlainPatient AsPlain(object row)
    {
        var p = (Person)row;
        return new()
        {
            PkPatient = p.Pk,
            PkAddress = p.Address.Pk,
            Name = p.Name,
            Born = p.Born,
            Balance = p.Balance,
            Street = p.Address.Street,
            City = p.Address.City,
            XminPerson = p.Xmin,
            XminAddress = p.Address.Xmin,
        };
    }

    private sealed class Clinic(DbContextOptions<Clinic> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) =>
            modelBuilder.Entity<Person>().HasOne(p => p.Address).WithMany().HasForeignKey(p => p.FkAddress);
    }

    [Table("person")]
    private sealed class Person
    {
        [Key, Column("pk")] public int Pk { get; set; }
        [Column("fk_address")] public int FkAddress { get; set; }
        [Column("name")] public string Name { get; set; } = "";
        [Column("born")] public DateOnly? Born { get; set; }
        [Column("balance")] public decimal Balance { get; set; }
        [Timestamp] public uint Xmin { get; set; }
        public Address Address { get; set; } = null!;
    }

    [Table("address")]
    private sealed class Address
    {
        [Key, Column("pk")] public int Pk { get; set; }
        [Column("street")] public string Street { get; set; } = "";
        [Column("city")] public string City { get; set; } = "";
        [Timestamp] public uint Xmin { get; set; }
    }
}
