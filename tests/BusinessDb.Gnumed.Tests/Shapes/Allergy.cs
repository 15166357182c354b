namespace BusinessDb.Gnumed.Tests.Shapes;

/// <summary>Its <c>UPDATE</c> returns nothing, and the view names its columns otherwise than the table.</summary>
[FetchSql("SELECT * FROM clin.v_pat_allergies WHERE pk_allergy = @pk_allergy")]
[StoreSql("""
    UPDATE clin.allergy
    SET substance = @substance, narrative = @reaction, definite = @definite, fk_type = @pk_type, clin_when = @date
    WHERE pk = @pk_allergy AND xmin = @xmin_allergy
    """)]
[StoreSql(
    "SELECT xmin_allergy, descriptor, type, modified_by FROM clin.v_pat_allergies WHERE pk_allergy = @pk_allergy")]
internal sealed partial class Allergy
{
    public partial int PkAllergy { get; }
    [Context] public partial int PkPatient { get; }
    public partial string Descriptor { get; }
    public partial string Type { get; }
    public partial string ModifiedBy { get; }
    [Updatable] public partial string Substance { get; set; }
    [Updatable] public partial string? Reaction { get; set; }
    [Updatable] public partial bool? Definite { get; set; }
    [Updatable] public partial int PkType { get; set; }
    [Updatable] public partial DateTimeOffset Date { get; set; }
    [RowVersion] public partial uint XminAllergy { get; }
}
