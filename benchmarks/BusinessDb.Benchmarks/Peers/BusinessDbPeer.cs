namespace BusinessDb.Benchmarks.Peers;

[FetchSql("SELECT * FROM v_patients WHERE pk_patient = @pk_patient")]
[StoreSql("""
    UPDATE person SET name = @name, born = @born, balance = @balance
    WHERE pk = @pk_patient AND xmin = @xmin_person RETURNING xmin AS xmin_person
    """)]
[StoreSql("""
    UPDATE address SET street = @street, city = @city
    WHERE pk = @pk_address AND xmin = @xmin_address RETURNING xmin AS xmin_address
    """)]
internal sealed partial class Patient
{
    public partial int PkPatient { get; }
    public partial int PkAddress { get; }
    [Updatable] public partial string Name { get; set; }
    [Updatable] public partial DateOnly? Born { get; set; }
    [Updatable] public partial decimal Balance { get; set; }
    [Updatable] public partial string Street { get; set; }
    [Updatable] public partial string City { get; set; }
    [RowVersion] public partial uint XminPerson { get; }
    [RowVersion] public partial uint XminAddress { get; }

    [QuerySql("SELECT * FROM v_patients WHERE pk_patient <= @count")]
    public static partial Task<IReadOnlyList<Patient>> FirstAsync(BusinessDatabase db, int count);

    [QuerySql("SELECT v.* FROM generate_series(1, @times), v_patients v")]
    public static partial IAsyncEnumerable<Patient> AllRepeatedAsync(BusinessDatabase db, int times);
}

internal class BusinessDbPeer(string connectionString, bool oneTripSaves, SaveOrder order = SaveOrder.Given) : Peer
{
    private Patient[] _loaded = [];

    protected BusinessDatabase Db { get; } = BusinessDatabase.Create(connectionString, new() { OneTripSaves = oneTripSaves });

    public override async ValueTask<object> FetchAsync(int key) => await Patient.FetchAsync(Db, key);

    public override async ValueTask<IReadOnlyList<object>> ReadAsync(int count) => await Patient.FirstAsync(Db, count);

    public override async Task LoadAsync(int count) => _loaded = [.. await Patient.FirstAsync(Db, count)];

    public override bool IsConflict(Exception error) => error is ConcurrencyConflictException;

    public override ValueTask DisposeAsync() => Db.DisposeAsync();

    protected override Task SaveAsync(string city) => SaveAsync(city, Db);

    protected Task SaveAsync(string city, BusinessDatabase db)
    {
        foreach (var patient in _loaded)
        {
            patient.Balance++;
            patient.City = city;
        }

        return _loaded is [var only] ? only.SaveAsync(db) : db.SaveAllAsync(_loaded, order);
    }

    protected override PlainPatient AsPlain(object row)
    {
        var p = (Patient)row;
        return new()
        {
            PkPatient = p.PkPatient,
            PkAddress = p.PkAddress,
            Name = p.Name,
            Born = p.Born,
            Balance = p.Balance,
            Street = p.Street,
            City = p.City,
            XminPerson = p.XminPerson,
            XminAddress = p.XminAddress,
        };
    }
}

/// <summary>Saves in a transaction that it begins and commits.</summary>
internal sealed class TransactingPeer(string connectionString) : BusinessDbPeer(connectionString, oneTripSaves: true)
{
    protected override async Task SaveAsync(string city)
    {
        await using var transaction = await Db.BeginTransactionAsync();
        await SaveAsync(city, transaction);
        await transaction.CommitAsync();
    }
}
