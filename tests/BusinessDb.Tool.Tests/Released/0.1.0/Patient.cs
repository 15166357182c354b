namespace Clinic;

public enum Mood { VerySad, [PgName("ok")] Fine }

public enum Urgency { Low, High }

[FetchSql("SELECT * FROM v_patients WHERE pk = @pk")]
[StoreSql("""
    UPDATE person
    SET name = @name, born = @born, weight = @weight, mood = @mood, moods = @moods, urgency = @urgency, tags = @tags,
        scores = @scores, seen = @seen, photo = @photo, settings = @settings, stays = @stays
    WHERE pk = @pk AND xmin = @xmin_person
    RETURNING xmin AS xmin_person, weight
    """)]
[StoreSql("""
    UPDATE address SET city = @city WHERE pk = @fk_address AND xmin = @xmin_address
    RETURNING xmin AS xmin_address
    """, OnlyWhenChanged = true)]
[StoreSql("""
    INSERT INTO note AS n (fk_person, body) VALUES (@pk, @note)
    ON CONFLICT (fk_person) DO UPDATE SET body = excluded.body WHERE n.xmin = @xmin_note
    RETURNING xmin AS xmin_note
    """)]
[StoreSql("INSERT INTO audit VALUES (@pk)", Unchecked = true)]
[StoreSql("SELECT settings FROM v_patients WHERE pk = @pk")]
[DeleteSql("DELETE FROM note WHERE fk_person = @pk AND xmin = @xmin_note")]
[DeleteSql("DELETE FROM person WHERE pk = @pk AND xmin = @xmin_person")]
public sealed partial class Patient
{
    public partial int Pk { get; }
    [Context] public partial int FkAddress { get; }
    [Updatable] public partial string Name { get; set; }
    [Updatable] public partial DateOnly? Born { get; set; }
    [Updatable] public partial decimal? Weight { get; set; }
    [Updatable, Column(TypeName = "mood")] public partial Mood Mood { get; set; }
    [Updatable, Column(TypeName = "mood[]")] public partial Mood[]? Moods { get; set; }
    [Updatable, Column(TypeName = "smallint")] public partial Urgency Urgency { get; internal set; }
    [Updatable, Column("tags", TypeName = "varchar(20)[]")] public partial string[]? Labels { get; set; }
    [Updatable] public partial int?[]? Scores { get; set; }
    [Updatable] public partial DateTime? Seen { get; set; }
    [Updatable] public partial byte[]? Photo { get; set; }
    [Updatable, Column(TypeName = "jsonb")] public partial string? Settings { get; set; }
    [Updatable, Column(TypeName = "int4multirange")] public partial NpgsqlRange<int>[]? Stays { get; set; }
    [Updatable] public partial string City { get; set; }
    [Updatable] public partial string? Note { get; set; }
    [RowVersion] public partial uint XminPerson { get; }
    [RowVersion] public partial uint XminAddress { get; }
    [RowVersion] public partial uint? XminNote { get; }

    [CreateSql("INSERT INTO person (fk_address, name) VALUES (@address, @name) RETURNING pk")]
    public static partial Task<Patient> CreateAsync(BusinessDatabase db, int address, string name);

    [QuerySql("SELECT * FROM v_patients WHERE name = @name")]
    public static partial Task<Patient> NamedAsync(BusinessDatabase db, string name);

    [QuerySql("SELECT * FROM v_patients WHERE born = @born")]
    public static partial Task<Patient?> BornOnAsync(BusinessDatabase db, DateOnly born);

    [QuerySql("SELECT * FROM v_patients WHERE pk = ANY(@keys) ORDER BY pk")]
    public static partial Task<IReadOnlyList<Patient>> AmongAsync(
        BusinessDatabase db, int[] keys, System.Threading.CancellationToken cancellationToken = default);

    [QuerySql("SELECT * FROM v_patients ORDER BY pk")]
    public static partial IAsyncEnumerable<Patient> AllAsync(BusinessDatabase db);

    [ExecuteSql("DELETE FROM audit WHERE fk_person = @pk")]
    public partial Task<int> ForgetSavesAsync(BusinessDatabase db);

    partial void OnNameChanging(ref string value) => value = value.Trim();
}

public static partial class Reports
{
    [QuerySql("SELECT count(*) FROM person WHERE mood = @mood")]
    public static partial Task<long> CountAsync(BusinessDatabase db, Mood mood);

    [QuerySql("SELECT max(born) FROM person")]
    public static partial Task<DateOnly?> LastBirthAsync(BusinessDatabase db);

    [QuerySql("SELECT mood FROM person ORDER BY pk")]
    public static partial Task<IReadOnlyList<Mood>> MoodsAsync(BusinessDatabase db);

    [QuerySql("SELECT ARRAY(SELECT name FROM person ORDER BY pk)")]
    public static partial Task<string[]> NamesAsync(BusinessDatabase db);

    [QuerySql("SELECT (to_jsonb(v) - '{xmin_person,xmin_address,xmin_note}'::text[])::text FROM v_patients v ORDER BY pk")]
    public static partial IAsyncEnumerable<string> RowsAsync(BusinessDatabase db);

    [ExecuteSql("UPDATE address SET city = @city")]
    public static partial Task MoveAllAsync(BusinessDatabase db, string city);
}
