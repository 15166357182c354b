using System.ComponentModel.DataAnnotations.Schema;

namespace BusinessDb.Gnumed.Tests.Shapes;

/// <summary>C# lets no property have its class's name, so the column <c>narrative</c> goes by another.</summary>
[FetchSql("SELECT * FROM clin.v_narrative WHERE pk_narrative = @pk_narrative")]
[StoreSql("""
    UPDATE clin.clin_narrative SET narrative = @narrative, soap_cat = @soap_cat
    WHERE pk = @pk_narrative AND xmin = @xmin_clin_narrative
    RETURNING xmin AS xmin_clin_narrative, modified_by AS modified_by_raw
    """)]
internal sealed partial class Narrative
{
    public partial int PkNarrative { get; }
    [Context] public partial int PkPatient { get; }
    public partial string ModifiedByRaw { get; }
    [Updatable, Column("narrative")] public partial string Text { get; set; }
    [Updatable] public partial string? SoapCat { get; set; }
    [RowVersion] public partial uint XminClinNarrative { get; }

    [QuerySql("SELECT short_alias FROM dem.staff WHERE db_user = @modified_by_raw")]
    public partial Task<string?> AuthorAsync(BusinessDatabase db, CancellationToken cancellationToken = default);
}
