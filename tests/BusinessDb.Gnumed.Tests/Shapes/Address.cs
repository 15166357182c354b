using NpgsqlTypes;

namespace BusinessDb.Gnumed.Tests.Shapes;

/// <summary>It has a <c>point</c> and a <c>character(2)</c>.</summary>
[FetchSql("SELECT * FROM dem.v_address WHERE pk_address = @pk_address")]
[StoreSql("""
    UPDATE dem.address SET number = @number, addendum = @notes_subunit, lat_lon = @lat_lon_address
    WHERE id = @pk_address AND xmin = @xmin_address
    RETURNING xmin AS xmin_address
    """)]
internal sealed partial class Address
{
    public partial int PkAddress { get; }
    public partial string Street { get; }
    public partial string CodeCountry { get; }
    public partial DateOnly? CountryDeprecated { get; }
    [Updatable] public partial string Number { get; set; }
    [Updatable] public partial string? NotesSubunit { get; set; }
    [Updatable] public partial NpgsqlPoint? LatLonAddress { get; set; }
    [RowVersion] public partial uint XminAddress { get; }
}
