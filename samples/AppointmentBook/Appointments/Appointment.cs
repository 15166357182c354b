using System.Text.Json.Serialization;

namespace AppointmentBook.Appointments;

internal enum Colour
{
    Plain,
    Blue,
    Green,
    Yellow,
    Red,
    Purple,
}

/// <summary>A stretch of one doctor's day.</summary>
[FetchSql("SELECT *, xmin FROM book.appointment WHERE id = @id")]
[InsertSql("""
    INSERT INTO book.appointment (doctor_id, day, start, minutes) VALUES (@doctor_id, @day, @start, @minutes)
    RETURNING id
    """)]
[StoreSql("""
    UPDATE book.appointment
    SET doctor_id = @doctor_id, day = @day, start = @start, minutes = @minutes,
        text = @text, colour = @colour, patient_id = @patient_id
    WHERE id = @id AND xmin = @xmin
    RETURNING xmin
    """)]
[DeleteSql("DELETE FROM book.appointment WHERE id = @id AND xmin = @xmin")]
internal sealed partial class Appointment
{
    public partial int Id { get; }

    [Updatable, ConstraintMessage("doctor_exists", "There is no such doctor.")]
    public partial int DoctorId { get; set; }

    [Updatable] public partial DateOnly Day { get; set; }

    [Updatable, ConstraintMessage("starts_on_the_minute", "An appointment starts on a full minute.")]
    public partial TimeOnly Start { get; set; }

    [Updatable] public partial int Minutes { get; set; }

    [Updatable, ConstraintMessage("text_is_short", "An appointment's text has at most 500 characters.")]
    public partial string Text { get; set; }

    [Updatable] public partial Colour Colour { get; set; }

    [Updatable, ConstraintMessage("patient_exists", "There is no such patient.")]
    public partial int? PatientId { get; set; }

    [RowVersion, JsonIgnore] public partial uint Xmin { get; }

    /// <summary>The ETag. It is in the JSON too, since a day's list has no header for each.</summary>
    public string Tag => this.GetVersionTag();

    /// <summary>It only gives an empty slot its length, as after a split, and so yields to any other.</summary>
    internal bool IsBlank => this is { Text: "", Colour: Colour.Plain, PatientId: null };

    internal TimeOnly End => Start.AddMinutes(Minutes);

    [QuerySql("SELECT *, xmin FROM book.appointment WHERE day = @day ORDER BY doctor_id, start")]
    public static partial Task<IReadOnlyList<Appointment>> OnAsync(BusinessDatabase db, DateOnly day);

    /// <summary>The other appointments in this one's column, wherever it has just been put.</summary>
    [QuerySql("""
        SELECT *, xmin FROM book.appointment
        WHERE doctor_id = @doctor_id AND day = @day AND id <> @id
        ORDER BY start
        """)]
    public partial Task<IReadOnlyList<Appointment>> NeighboursAsync(BusinessDatabase db);

    public bool Overlaps(Appointment other) => Start < other.End && other.Start < End;
}
