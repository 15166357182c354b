using AppointmentBook.Http;

namespace AppointmentBook.Appointments;

/// <summary>When appointments may be, and how long an untouched slot is.</summary>
internal sealed record OpeningHours(TimeOnly Opens, TimeOnly Closes, int SlotMinutes)
{
    public static OpeningHours From(IConfiguration configuration) =>
        configuration.GetSection("Hours").Get<OpeningHours>() is { SlotMinutes: > 0 } hours
        && hours.Opens < hours.Closes
            ? hours
            : throw new InvalidOperationException(
                "Set Hours:Opens to a time before Hours:Closes, and Hours:SlotMinutes to at least 1.");

    public bool Include(TimeOnly start, int minutes) =>
        start >= Opens && start < Closes && minutes > 0 && minutes <= (Closes - start).TotalMinutes;

    public void Require(TimeOnly start, int minutes)
    {
        if (!Include(start, minutes))
        {
            throw Refusal.BadInput(
                $"An appointment lasts a minute or more, and lies between {Opens:HH:mm} and {Closes:HH:mm}.");
        }
    }
}
