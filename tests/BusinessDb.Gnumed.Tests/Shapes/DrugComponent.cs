namespace BusinessDb.Gnumed.Tests.Shapes;

/// <summary>
/// A component that some patient takes must not change, so a save may touch no row without being stale.
/// </summary>
[FetchSql("SELECT * FROM ref.v_drug_components WHERE pk_component = @pk_component")]
[StoreSql("""
    UPDATE ref.lnk_dose2drug AS link SET fk_dose = @pk_dose
    WHERE link.pk = @pk_component AND link.xmin = @xmin_lnk_dose2drug
        AND NOT EXISTS (SELECT FROM clin.substance_intake AS intake WHERE intake.fk_drug_component = link.pk)
    RETURNING link.xmin AS xmin_lnk_dose2drug
    """)]
internal sealed partial class DrugComponent
{
    public partial int PkComponent { get; }
    public partial string Product { get; }
    public partial bool IsInUse { get; }
    [Updatable] public partial int PkDose { get; set; }
    [RowVersion] public partial uint XminLnkDose2drug { get; }
}
