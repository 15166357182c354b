using System.ComponentModel.DataAnnotations.Schema;

namespace BusinessDb.Runtime.Tests;

/// <summary>The schema that most tests share. Patients 1 and 2 live at address 1, patient 3 at address 2.</summary>
public static class Clinic
{
    public const string Schema = """
        CREATE TABLE address (pk serial PRIMARY KEY, city text NOT NULL);
        CREATE TABLE person (
            pk serial PRIMARY KEY, fk_address int NOT NULL REFERENCES address, ward int NOT NULL DEFAULT 1,
            name text NOT NULL UNIQUE, born date, balance numeric(10, 2) NOT NULL DEFAULT 0, tags text[]);
        CREATE TABLE note (fk_person int PRIMARY KEY REFERENCES person ON DELETE CASCADE, body text);
        CREATE VIEW v_patients AS
            SELECT p.pk AS pk_patient, a.pk AS pk_address, p.ward, p.name, p.born, p.balance, p.tags, a.city,
                n.body AS note, p.xmin AS xmin_person, a.xmin AS xmin_address, n.xmin AS xmin_note
            FROM person p JOIN address a ON a.pk = p.fk_address LEFT JOIN note n ON n.fk_person = p.pk;
        INSERT INTO address (city) VALUES ('Leipzig'), ('Halle');
        INSERT INTO person (fk_address, name, born, tags)
        VALUES (1, 'Ada', '1980-01-02', '{a,b}'), (1, 'Ben', NULL, NULL), (2, 'Cy', NULL, NULL);
        """;

    public const string Fetch = "SELECT * FROM v_patients WHERE pk_patient = @pk_patient";

    public const string StoreName =
        "UPDATE person SET name = @name WHERE pk = @pk_patient AND xmin = @xmin_person RETURNING xmin AS xmin_person";

    public const string StoreCity =
        "UPDATE address SET city = @city WHERE pk = @pk_address AND xmin = @xmin_address RETURNING xmin AS xmin_address";
}

[FetchSql(Clinic.Fetch)]
[StoreSql("""
    UPDATE person SET name = @name, born = @born, balance = @balance, tags = @tags
    WHERE pk = @pk_patient AND xmin = @xmin_person
    RETURNING balance, xmin AS xmin_person
    """)]
[StoreSql(Clinic.StoreCity)]
[DeleteSql("DELETE FROM person WHERE pk = @pk_patient AND xmin = @xmin_person")]
public sealed partial class Patient
{
    public partial int PkPatient { get; }
    public partial int PkAddress { get; }
    [Context] public partial int Ward { get; }
    [Updatable] public partial string Name { get; set; }
    [Updatable] public partial DateOnly? Born { get; set; }
    [Updatable] public partial decimal Balance { get; set; }
    [Updatable] public partial string[]? Tags { get; set; }
    [Updatable] public partial string City { get; set; }
    [RowVersion] public partial uint XminPerson { get; }
    [RowVersion] public partial uint XminAddress { get; }

    [QuerySql("SELECT * FROM v_patients WHERE city = @city ORDER BY name")]
    public static partial Task<IReadOnlyList<Patient>> InCityAsync(BusinessDatabase db, string city);

    [QuerySql("SELECT * FROM v_patients WHERE city = @city")]
    public static partial Task<Patient> OnlyOneInAsync(BusinessDatabase db, string city);

    [QuerySql("SELECT * FROM v_patients WHERE name = @name")]
    public static partial Task<Patient?> NamedAsync(BusinessDatabase db, string name);

    [QuerySql("SELECT * FROM v_patients WHERE @born IS NULL OR born = @born ORDER BY name")]
    public static partial IAsyncEnumerable<Patient> StreamAsync(
        BusinessDatabase db, DateOnly? born, CancellationToken cancellationToken = default);

    [QuerySql("SELECT count(*) FROM person WHERE fk_address = @pk_address")]
    public partial Task<int> HouseholdSizeAsync(BusinessDatabase db);

    [QuerySql("SELECT born FROM person WHERE name = @name")]
    public static partial Task<DateOnly?> BirthdayOfAsync(BusinessDatabase db, string name);

    [QuerySql("UPDATE person SET ward = 9 WHERE fk_address = @address RETURNING name")]
    public static partial Task<string> MoveTheOneAtAsync(BusinessDatabase db, int address);

    [ExecuteSql("UPDATE person SET balance = balance + @amount WHERE fk_address = @address")]
    public static partial Task<int> ChargeAsync(BusinessDatabase db, int address, decimal amount);

    [CreateSql("INSERT INTO person (fk_address, name) VALUES (@address, @name) RETURNING pk AS pk_patient")]
    public static partial Task<Patient> CreateAsync(BusinessDatabase db, int address, string name);

    partial void OnNameChanging(ref string value) =>
        value = value is "" ? throw new ArgumentException($"{this} needs a name.", nameof(value)) : value?.Trim()!;
}

/// <summary>A patient whose address is a shared parent, and whose note is an optional row.</summary>
[FetchSql(Clinic.Fetch)]
[StoreSql(Clinic.StoreName)]
[StoreSql(Clinic.StoreCity, OnlyWhenChanged = true)]
[StoreSql("""
    INSERT INTO note AS n (fk_person, body) VALUES (@pk_patient, @note)
    ON CONFLICT (fk_person) DO UPDATE SET body = excluded.body WHERE n.xmin = @xmin_note
    RETURNING xmin AS xmin_note
    """)]
public sealed partial class Resident
{
    public partial int PkPatient { get; }
    public partial int PkAddress { get; }
    [Updatable] public partial string Name { get; set; }
    [Updatable] public partial string City { get; set; }
    [Updatable, Column("note")] public partial string? Remark { get; set; }
    [RowVersion] public partial uint XminPerson { get; }
    [RowVersion] public partial uint XminAddress { get; }
    [RowVersion] public partial uint? XminNote { get; }
}
