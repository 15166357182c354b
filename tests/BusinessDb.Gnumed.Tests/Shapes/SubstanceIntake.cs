using NpgsqlTypes;

namespace BusinessDb.Gnumed.Tests.Shapes;

/// <summary>
/// The table cannot hold an unknown start. A comment of <c>?</c> says so, and the view then shows NULL.
/// </summary>
[FetchSql("SELECT * FROM clin.v_substance_intakes WHERE pk_substance_intake = @pk_substance_intake")]
[StoreSql("""
    UPDATE clin.substance_intake
    SET clin_when = coalesce(@started, clin_when),
        comment_on_start = CASE WHEN @started IS NULL THEN '?' ELSE nullif(comment_on_start, '?') END,
        aim = @aim, duration = @duration
    WHERE pk = @pk_substance_intake AND xmin = @xmin_substance_intake
    RETURNING xmin AS xmin_substance_intake, comment_on_start
    """)]
internal sealed partial class SubstanceIntake
{
    public partial int PkSubstanceIntake { get; }
    [Context] public partial int PkPatient { get; }
    public partial int PkSubstance { get; }
    public partial decimal Amount { get; }
    public partial string[] Loincs { get; }
    public partial string? CommentOnStart { get; }
    [Updatable] public partial DateTimeOffset? Started { get; set; }
    [Updatable] public partial string? Aim { get; set; }
    [Updatable] public partial NpgsqlInterval? Duration { get; set; }
    [RowVersion] public partial uint XminSubstanceIntake { get; }
}
