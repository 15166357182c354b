namespace BusinessDb.Gnumed.Tests.Shapes;

/// <summary>Every column of a wide view. The table keeps its history in <c>audit.log_test_result</c>.</summary>
[FetchSql(Row)]
[StoreSql("""
    UPDATE clin.test_result
    SET clin_when = @clin_when, narrative = @comment, status = @status, material = @material,
        val_num = @val_num, val_alpha = @val_alpha, val_unit = @val_unit,
        val_normal_min = @val_normal_min, val_normal_max = @val_normal_max,
        val_target_min = @val_target_min, val_target_max = @val_target_max,
        abnormality_indicator = @abnormality_indicator
    WHERE pk = @pk_test_result AND xmin = @xmin_test_result
    """)]
[StoreSql(Row)]
internal sealed partial class LabResult
{
    private const string Row = "SELECT * FROM clin.v_test_results WHERE pk_test_result = @pk_test_result";

    public partial int PkTestResult { get; }
    [Context] public partial int PkPatient { get; }
    public partial string? UnifiedAbbrev { get; }
    public partial string? UnifiedName { get; }
    public partial string? UnifiedLoinc { get; }
    public partial string? UnifiedVal { get; }
    public partial decimal? UnifiedTargetMin { get; }
    public partial decimal? UnifiedTargetMax { get; }
    public partial string? UnifiedTargetRange { get; }
    public partial string? SoapCat { get; }
    public partial string? ReferenceUnit { get; }
    public partial string? ValNormalRange { get; }
    public partial string? ValTargetRange { get; }
    public partial string? NormRefGroup { get; }
    public partial string? NoteTestOrg { get; }
    public partial string? MaterialDetail { get; }
    public partial string? AbbrevTt { get; }
    public partial string? NameTt { get; }
    public partial string? LoincTt { get; }
    public partial string? CommentTt { get; }
    public partial string? NameTestOrg { get; }
    public partial string? ContactTestOrg { get; }
    public partial string? CommentTestOrg { get; }
    public partial bool? IsFakeMetaType { get; }
    public partial string? AbbrevMeta { get; }
    public partial string? NameMeta { get; }
    public partial string? LoincMeta { get; }
    public partial string? CommentMeta { get; }
    public partial string? Episode { get; }
    public partial string? HealthIssue { get; }
    public partial bool? Reviewed { get; }
    public partial bool? IsTechnicallyAbnormal { get; }
    public partial bool? IsClinicallyRelevant { get; }
    public partial string? ReviewComment { get; }
    public partial string? LastReviewer { get; }
    public partial DateTimeOffset? LastReviewed { get; }
    public partial bool? ReviewByYou { get; }
    public partial bool? ReviewByResponsibleReviewer { get; }
    public partial string? ResponsibleReviewer { get; }
    public partial bool? YouAreResponsible { get; }
    public partial string? ModifiedBy { get; }
    public partial string? ValGrouping { get; }
    public partial string? SourceData { get; }
    public partial DateTimeOffset ModifiedWhen { get; }
    public partial int RowVersion { get; }
    public partial int PkItem { get; }
    public partial int PkEncounter { get; }
    public partial int PkEpisode { get; }
    public partial int PkTestType { get; }
    public partial int PkIntendedReviewer { get; }
    public partial int? PkRequest { get; }
    public partial int? PkTestOrg { get; }
    public partial int? PkMetaTestType { get; }
    public partial int? PkHealthIssue { get; }
    public partial int? PkLastReviewer { get; }
    [Updatable] public partial DateTimeOffset ClinWhen { get; set; }
    [Updatable] public partial string? Status { get; set; }
    [Updatable] public partial string? Comment { get; set; }
    [Updatable] public partial decimal? ValNum { get; set; }
    [Updatable] public partial string? ValAlpha { get; set; }
    [Updatable] public partial string? ValUnit { get; set; }
    [Updatable] public partial decimal? ValNormalMin { get; set; }
    [Updatable] public partial decimal? ValNormalMax { get; set; }
    [Updatable] public partial decimal? ValTargetMin { get; set; }
    [Updatable] public partial decimal? ValTargetMax { get; set; }
    [Updatable] public partial string? AbnormalityIndicator { get; set; }
    [Updatable] public partial string? Material { get; set; }
    [RowVersion] public partial uint XminTestResult { get; }
}
