namespace BusinessDb.Gnumed.Tests.Shapes;

/// <summary>
/// Making a name the active one first deactivates its siblings. A person with none fails at the commit.
/// </summary>
[FetchSql("SELECT * FROM dem.v_person_names WHERE pk_name = @pk_name")]
[StoreSql(
    """
    UPDATE dem.names SET active = false
    WHERE @active_name AND active AND id_identity = @pk_identity AND id <> @pk_name
    """,
    Unchecked = true)]
[StoreSql("""
    UPDATE dem.names
    SET active = @active_name, firstnames = @firstnames, lastnames = @lastnames, comment = @comment
    WHERE id = @pk_name AND xmin = @xmin_name
    RETURNING xmin AS xmin_name
    """)]
internal sealed partial class PersonName
{
    public partial int PkName { get; }
    [Context] public partial int PkIdentity { get; }
    [Updatable] public partial bool ActiveName { get; set; }
    [Updatable] public partial string Firstnames { get; set; }
    [Updatable] public partial string Lastnames { get; set; }
    [Updatable] public partial string? Comment { get; set; }
    [RowVersion] public partial uint XminName { get; }
}
