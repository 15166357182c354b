namespace BusinessDb.Gnumed.Tests.Shapes;

/// <summary>One object over two tables. The view has no version of the name, so the fetch joins one in.</summary>
[FetchSql("""
    SELECT person.*, name.xmin AS xmin_name
    FROM dem.v_all_persons AS person JOIN dem.names AS name ON name.id = person.pk_active_name
    WHERE person.pk_identity = @pk_identity
    """)]
[StoreSql("""
    UPDATE dem.identity SET title = @title, dob = @dob_only, tob = @tob
    WHERE pk = @pk_identity AND xmin = @xmin_identity
    RETURNING xmin AS xmin_identity, title, dob AS dob_only
    """)]
[StoreSql("""
    UPDATE dem.names SET firstnames = @firstnames, lastnames = @lastnames, preferred = @preferred
    WHERE id = @pk_active_name AND xmin = @xmin_name
    RETURNING xmin AS xmin_name
    """)]
internal sealed partial class Person
{
    public partial int PkIdentity { get; }
    public partial int PkActiveName { get; }
    [Updatable] public partial string? Title { get; set; }
    [Updatable] public partial DateTimeOffset? DobOnly { get; set; }
    [Updatable] public partial TimeOnly? Tob { get; set; }
    [Updatable] public partial string Firstnames { get; set; }
    [Updatable] public partial string Lastnames { get; set; }
    [Updatable] public partial string? Preferred { get; set; }
    [RowVersion] public partial uint XminIdentity { get; }
    [RowVersion] public partial uint XminName { get; }
}
