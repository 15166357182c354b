using AppointmentBook.Http;

namespace AppointmentBook.Appointments;

internal static class AppointmentEndpoints
{
    public static void MapAppointments(this IEndpointRouteBuilder api)
    {
        api.MapGet("/days/{day}", GetDayAsync);

        var appointments = api.MapGroup("/appointments").WithETags();
        appointments.MapPost("/", CreateAsync);
        appointments.MapGet("/{id:int}", (int id, BusinessDatabase db) => Appointment.FetchAsync(db, id));
        appointments.MapPatch("/{id:int}", EditAsync);
        appointments.MapDelete("/{id:int}", DeleteAsync);
        appointments.MapPost("/{id:int}/move", MoveAsync);
    }

    private static async Task<DayPage> GetDayAsync(DateOnly day, BusinessDatabase db, OpeningHours hours) =>
        new(day, hours, await Doctor.AllAsync(db), await Appointment.OnAsync(db, day));

    private static async Task<IResult> CreateAsync(NewBody<Appointment> booking, BusinessDatabase db, OpeningHours hours)
    {
        var appointment = booking.ToObject();
        hours.Require(appointment.Start, appointment.Minutes);
        await appointment.SaveAsync(db);
        return TypedResults.Created($"/api/appointments/{appointment.Id}", appointment);
    }

    private static async Task<Appointment> EditAsync(
        int id, EditBody<Appointment> edits, HttpRequest request, BusinessDatabase db, OpeningHours hours)
    {
        var appointment = await Appointment.FetchAsync(db, id);
        var time = (appointment.Start, appointment.Minutes);
        edits.ApplyTo(appointment, request);
        if (time != (appointment.Start, appointment.Minutes))
        {
            hours.Require(appointment.Start, appointment.Minutes);
        }

        await appointment.SaveAsync(db);
        return appointment;
    }

    private static async Task<IResult> DeleteAsync(int id, HttpRequest request, BusinessDatabase db)
    {
        var appointment = await Appointment.FetchAsync(db, id);
        appointment.ExpectIfMatch(request);
        await appointment.DeleteAsync(db);
        return TypedResults.NoContent();
    }

    private static async Task<Appointment> MoveAsync(
        int id, Move move, HttpRequest request, BusinessDatabase db, OpeningHours hours)
    {
        var moved = await Appointment.FetchAsync(db, id);
        moved.ExpectIfMatch(request);
        (moved.DoctorId, moved.Day, moved.Start) = (move.DoctorId, move.Day, move.Start);
        moved.Minutes = move.Minutes ?? moved.Minutes;

        var neighbours = await moved.NeighboursAsync(db);
        var booked = neighbours.Where(other => !other.IsBlank).ToList();
        Planner.Fit(moved, booked, move.MakeRoom, hours);
        Appointment[] column = [moved, .. booked];

        await using var transaction = await db.BeginTransactionAsync();
        try
        {
            await transaction.SaveAllAsync(column);
            foreach (var blank in neighbours.Where(other => other.IsBlank && column.Any(other.Overlaps)))
            {
                await blank.DeleteAsync(transaction);
            }
        }
        catch (ConcurrencyConflictException stale) when (stale.Conflict.Target != moved)
        {
            throw Refusal.NoRoom("Someone has just changed an appointment in the way. Nothing was moved.");
        }

        await transaction.CommitAsync();
        return moved;
    }

    private sealed record DayPage(
        DateOnly Day, OpeningHours Hours, IReadOnlyList<Doctor> Doctors, IReadOnlyList<Appointment> Appointments);

    private sealed record Move(
        int DoctorId, DateOnly Day, TimeOnly Start, int? Minutes = null, MakeRoom? MakeRoom = null);
}
