namespace BusinessDb.Benchmarks.Peers;

internal readonly record struct PatientId(int Value);

internal readonly record struct AddressId(int Value);

/// <summary>The same row as <see cref="Patient"/>, with both keys in types of their own.</summary>
[FetchSql("SELECT * FROM v_patients WHERE pk_patient = @pk_patient")]
[StoreSql("""
    UPDATE person SET name = @name, born = @born, balance = @balance
    WHERE pk = @pk_patient AND xmin = @xmin_person RETURNING xmin AS xmin_person
    """)]
[StoreSql("""
    UPDATE address SET street = @street, city = @city
    WHERE pk = @pk_address AND xmin = @xmin_address RETURNING xmin AS xmin_address
    """)]
internal sealed partial class TypedPatient
{
    public partial PatientId PkPatient { get; }
    public partial AddressId PkAddress { get; }
    [Updatable] public partial string Name { get; set; }
    [Updatable] public partial DateOnly? Born { get; set; }
    [Updatable] public partial decimal Balance { get; set; }
    [Updatable] public partial string Street { get; set; }
    [Updatable] public partial string City { get; set; }
    [RowVersion] public partial uint XminPerson { get; }
    [RowVersion] public partial uint XminAddress { get; }

    [QuerySql("SELECT * FROM v_patients WHERE pk_patient <= @count")]
    public static partial Task<IReadOnlyList<TypedPatient>> FirstAsync(BusinessDatabase db, int count);
}

/// <summary>Reads lists as the very class that the hand-written peer fills.</summary>
internal sealed partial class PlainRowPeer(string connectionString) : BusinessDbPeer(connectionString, oneTripSaves: true)
{
    public override async ValueTask<IReadOnlyList<object>> ReadAsync(int count) => await FirstAsync(Db, count);

    protected override PlainPatient AsPlain(object row) => row as PlainPatient ?? base.AsPlain(row);

    [QuerySql("SELECT * FROM v_patients WHERE pk_patient <= @count")]
    private static partial Task<List<PlainPatient>> FirstAsync(BusinessDatabase db, int count);
}

/// <summary>Reads lists as objects with two typed ids.</summary>
internal sealed class TypedIdPeer(string connectionString) : BusinessDbPeer(connectionString, oneTripSaves: true)
{
    public override async ValueTask<IReadOnlyList<object>> ReadAsync(int count) => await TypedPatient.FirstAsync(Db, count);

    protected override PlainPatient AsPlain(object row) => row is not TypedPatient p ? base.AsPlain(row) : new()
    {
        PkPatient = p.PkPatient.Value,
        PkAddress = p.PkAddress.Value,
        Name = p.Name,
        Born = p.Born,
        Balance = p.Balance,
        Street = p.Street,
        City = p.City,
        XminPerson = p.XminPerson,
        XminAddress = p.XminAddress,
    };
}
