using NpgsqlTypes;

namespace BusinessDb.Gnumed.Tests.Shapes;

/// <summary>Its ages are in years and months, which no <see cref="TimeSpan"/> can give back unchanged.</summary>
[FetchSql("SELECT * FROM ref.v_vaccines WHERE pk_vaccine = @pk_vaccine")]
[StoreSql("""
    UPDATE ref.vaccine SET min_age = @min_age, max_age = @max_age, comment = @comment
    WHERE pk = @pk_vaccine AND xmin = @xmin_vaccine
    RETURNING xmin AS xmin_vaccine
    """)]
internal sealed partial class Vaccine
{
    public partial int PkVaccine { get; }
    public partial string[] Indications { get; }
    [Updatable] public partial NpgsqlInterval? MinAge { get; set; }
    [Updatable] public partial NpgsqlInterval? MaxAge { get; set; }
    [Updatable] public partial string? Comment { get; set; }
    [RowVersion] public partial uint XminVaccine { get; }
}
