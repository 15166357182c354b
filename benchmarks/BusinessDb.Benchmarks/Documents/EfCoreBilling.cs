using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Npgsql;

namespace BusinessDb.Benchmarks.Documents;

/// <summary>Pooled contexts, compiled tracking queries, no thread-safety checks, and a save on the context that read.</summary>
internal sealed class EfCoreBilling : Billing
{
    private static readonly Queries Joined = new(
        EF.CompileAsyncQuery((Books db, int id) => db.Set<PlainInvoice>().Where(each => each.Id == id)
            .Include(each => each.Lines.OrderBy(line => line.Id)).AsSingleQuery()),
        EF.CompileAsyncQuery((Books db, int count) => db.Set<PlainInvoice>().Where(each => each.Id <= count)
            .Include(each => each.Lines.OrderBy(line => line.Id)).AsSingleQuery()));

    private static readonly Queries Split = new(
        EF.CompileAsyncQuery((Books db, int id) => db.Set<PlainInvoice>().Where(each => each.Id == id)
            .Include(each => each.Lines.OrderBy(line => line.Id)).AsSplitQuery()),
        EF.CompileAsyncQuery((Books db, int count) => db.Set<PlainInvoice>().Where(each => each.Id <= count)
            .Include(each => each.Lines.OrderBy(line => line.Id)).AsSplitQuery()));

    private readonly Queries _queries;
    private readonly NpgsqlDataSource _pool;
    private readonly PooledDbContextFactory<Books> _contexts;
    private readonly Books _editing;
    private PlainInvoice _loaded = null!;

    public EfCoreBilling(string connectionString, bool splits)
    {
        _queries = splits ? Split : Joined;
        _pool = NpgsqlDataSource.Create(connectionString);
        _contexts = new(new DbContextOptionsBuilder<Books>().UseNpgsql(_pool).EnableThreadSafetyChecks(false).Options);
        _editing = _contexts.CreateDbContext();
    }

    public override async Task<int> FetchAsync(int id)
    {
        await using var db = _contexts.CreateDbContext();
        return (await _queries.ByKey(db, id).SingleAsync()).Total();
    }

    public override async Task<int> QueryAsync(int count)
    {
        await using var db = _contexts.CreateDbContext();
        return (await _queries.First(db, count).ToListAsync()).Sum(invoice => invoice.Total());
    }

    public override async Task LoadAsync(int id) => _loaded = await _queries.ByKey(_editing, id).SingleAsync();

    public override Task EditAndSaveAsync()
    {
        _loaded.Lines[0].Cents++;
        _loaded.Lines.RemoveAt(Lines - 1);
        _loaded.Lines.Add(new() { Text = "Tea", Cents = 250 });

        // Only an update of the invoice checks its version.
        _editing.Entry(_loaded).Property(invoice => invoice.Note).IsModified = true;
        return _editing.SaveChangesAsync();
    }

    public override async Task<long> InsertAsync(int count)
    {
        await using var db = _contexts.CreateDbContext();
        var payments = PlainPayment.Many(count);
        db.AddRange(payments);
        await db.SaveChangesAsync();
        return payments.Sum(payment => (long)payment.Id);
    }

    public override async ValueTask DisposeAsync()
    {
        await _editing.DisposeAsync();
        await _pool.DisposeAsync();
    }

    private sealed record Queries(
        Func<Books, int, IAsyncEnumerable<PlainInvoice>> ByKey, Func<Books, int, IAsyncEnumerable<PlainInvoice>> First);

    private sealed class Books(DbContextOptions<Books> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            modelBuilder.Entity<PlainInvoice>();
            modelBuilder.Entity<PlainPayment>();
        }
    }
}
