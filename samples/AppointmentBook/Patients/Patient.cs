using System.Text.Json.Serialization;

namespace AppointmentBook.Patients;

/// <summary>One object over two tables. A save writes both or neither, and checks the version of each.</summary>
[FetchSql("SELECT * FROM book.patient WHERE id = @id")]
[InsertSql("INSERT INTO book.person (name) VALUES (@name) RETURNING id")]
[InsertSql("INSERT INTO book.address (person_id) VALUES (@id)")]
[StoreSql("""
    UPDATE book.person SET name = @name, born = @born, phone = @phone
    WHERE id = @id AND xmin = @xmin_person
    RETURNING xmin AS xmin_person
    """)]
[StoreSql("""
    UPDATE book.address SET street = @street, city = @city
    WHERE person_id = @id AND xmin = @xmin_address
    RETURNING xmin AS xmin_address
    """)]
internal sealed partial class Patient
{
    public partial int Id { get; }

    [Updatable, ConstraintMessage("name_is_given", "A patient needs a name.")]
    public partial string Name { get; set; }

    [Updatable] public partial DateOnly? Born { get; set; }
    [Updatable] public partial string Phone { get; set; }
    [Updatable] public partial string Street { get; set; }
    [Updatable] public partial string City { get; set; }
    [RowVersion, JsonIgnore] public partial uint XminPerson { get; }
    [RowVersion, JsonIgnore] public partial uint XminAddress { get; }

    public string Tag => this.GetVersionTag();

    [QuerySql("SELECT * FROM book.patient ORDER BY name, id")]
    public static partial Task<IReadOnlyList<Patient>> AllAsync(BusinessDatabase db);

    public Task<IReadOnlyList<Revision>> HistoryAsync(BusinessDatabase db) => db.QueryHistoryAsync<Patient>($"""
        SELECT modified_by, modified_when, name, born, phone, street, city
        FROM book.patient_log WHERE patient_id = {Id} ORDER BY id
        """);
}
