using System.Data;
using System.Globalization;

namespace BusinessDb.Benchmarks.Peers;

/// <summary>The libraries that are compared.</summary>
public enum Library
{
    Npgsql,
    BusinessDb,
    BusinessDbTwoTrips,
    Dapper,
    DapperAot,
    Linq2Db,
    EfCore,
}

/// <summary>The same work, done with one library as well as we know how.</summary>
internal abstract class Peer : IAsyncDisposable
{
    private static readonly string[] Cities = ["Halle", "Jena"];
    private int _edits;

    /// <summary>The city of the latest edit. It always differs from the one before, so no peer can skip a table.</summary>
    public string City => Cities[_edits % 2];

    public static Peer Of(Library library, string connectionString) => library switch
    {
        Library.Npgsql => new NpgsqlPeer(connectionString),
        Library.BusinessDb => new BusinessDbPeer(connectionString, oneTripSaves: true),
        Library.BusinessDbTwoTrips => new BusinessDbPeer(connectionString, oneTripSaves: false),
        Library.Dapper => new DapperPeer(connectionString),
        Library.DapperAot => new DapperAotPeer(connectionString),
        Library.Linq2Db => new Linq2DbPeer(connectionString),
        _ => new EfCorePeer(connectionString),
    };

    public abstract ValueTask<object> FetchAsync(int key);

    /// <summary>The first rows, ready to edit.</summary>
    public abstract ValueTask<IReadOnlyList<object>> ReadAsync(int count);

    /// <summary>Reads the rows that <see cref="EditAndSaveAsync"/> works on.</summary>
    public abstract Task LoadAsync(int count);

    /// <summary>Adds 1 to each balance, moves each patient, and saves all of it or none, checking both versions.</summary>
    public Task EditAndSaveAsync()
    {
        _edits++;
        return SaveAsync(City);
    }

    public virtual bool IsConflict(Exception error) => error is DBConcurrencyException;

    /// <summary>The nine columns as PostgreSQL writes a row.</summary>
    public string Describe(object row)
    {
        var p = AsPlain(row);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"({p.PkPatient},{p.PkAddress},\"{p.Name}\",{p.Born:O},{p.Balance:F2},\"{p.Street}\",{p.City}," +
            $"{p.XminPerson},{p.XminAddress})");
    }

    public abstract ValueTask DisposeAsync();

    protected abstract Task SaveAsync(string city);

    protected virtual PlainPatient AsPlain(object row) => (PlainPatient)row;
}

/// <summary>A row of the view, for the libraries that map plain classes.</summary>
internal sealed class PlainPatient
{
    public int PkPatient { get; set; }
    public int PkAddress { get; set; }
    public string Name { get; set; } = "";
    public DateOnly? Born { get; set; }
    public decimal Balance { get; set; }
    public string Street { get; set; } = "";
    public string City { get; set; } = "";
    public uint XminPerson { get; set; }
    public uint XminAddress { get; set; }
}
