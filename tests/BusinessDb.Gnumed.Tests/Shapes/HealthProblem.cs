using System.ComponentModel.DataAnnotations.Schema;

namespace BusinessDb.Gnumed.Tests.Shapes;

/// <summary>
/// An episode, a health issue or an episode of one. It is read-only, and parts of its key may be NULL.
/// </summary>
[FetchSql("""
    SELECT * FROM clin.v_problem_list
    WHERE pk_patient = @pk_patient
        AND pk_episode IS NOT DISTINCT FROM @pk_episode
        AND pk_health_issue IS NOT DISTINCT FROM @pk_health_issue
    """)]
internal sealed partial class HealthProblem
{
    public partial int PkPatient { get; }
    public partial int? PkEpisode { get; }
    public partial int? PkHealthIssue { get; }
    [Column("problem")] public partial string Title { get; }
    public partial string Type { get; }
}
