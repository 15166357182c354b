namespace BusinessDb.Gnumed.Tests.Shapes;

/// <summary>The whole row is read again after a save.</summary>
[FetchSql(Row)]
[StoreSql("""
    UPDATE clin.encounter
    SET started = @started, last_affirmed = @last_affirmed, fk_type = @pk_type,
        reason_for_encounter = nullif(trim(@reason_for_encounter), '')
    WHERE pk = @pk_encounter AND xmin = @xmin_encounter
    """)]
[StoreSql(Row)]
internal sealed partial class Encounter
{
    private const string Row = "SELECT * FROM clin.v_pat_encounters WHERE pk_encounter = @pk_encounter";

    public partial int PkEncounter { get; }
    [Context] public partial int PkPatient { get; }
    public partial string Type { get; }
    public partial TimeSpan? SourceTimeZone { get; }
    public partial DateTime? StartedOriginalTz { get; }
    public partial int[] PkGenericCodesRfe { get; }
    public partial int RowVersion { get; }
    [Updatable] public partial DateTime Started { get; set; }
    [Updatable] public partial DateTimeOffset LastAffirmed { get; set; }
    [Updatable] public partial int PkType { get; set; }
    [Updatable] public partial string? ReasonForEncounter { get; set; }
    [RowVersion] public partial uint XminEncounter { get; }
}
