namespace AppointmentBook.Appointments;

/// <summary>A column of the book. With no <c>[StoreSql]</c>, the class is read-only.</summary>
[FetchSql("SELECT * FROM book.doctor WHERE id = @id")]
internal sealed partial class Doctor
{
    public partial int Id { get; }
    public partial string Name { get; }

    [QuerySql("SELECT * FROM book.doctor ORDER BY id")]
    public static partial Task<IReadOnlyList<Doctor>> AllAsync(BusinessDatabase db);
}
