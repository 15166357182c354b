using BusinessDb;

namespace Quickstart;

[FetchSql("SELECT * FROM clinic.v_patients WHERE pk_patient = @pk_patient")]
[StoreSql("""
    UPDATE clinic.person SET name = @name, born = @born
    WHERE pk = @pk_patient AND xmin = @xmin_person
    RETURNING xmin AS xmin_person
    """)]
[StoreSql("""
    UPDATE clinic.address SET city = @city
    WHERE pk = @pk_address AND xmin = @xmin_address
    RETURNING xmin AS xmin_address
    """)]
public sealed partial class Patient
{
    public partial int PkPatient { get; }
    public partial int PkAddress { get; }
    [Updatable] public partial string Name { get; set; }
    [Updatable] public partial DateOnly? Born { get; set; }
    [Updatable] public partial string City { get; set; }
    [RowVersion] public partial uint XminPerson { get; }
    [RowVersion] public partial uint XminAddress { get; }
}
