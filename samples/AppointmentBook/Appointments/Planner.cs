using AppointmentBook.Http;

namespace AppointmentBook.Appointments;

/// <summary>What to do when an appointment is put where another is.</summary>
internal enum MakeRoom
{
    Squeeze,
    Shift,
}

/// <summary>Makes room for an appointment. It only edits objects: the caller saves them, all or none.</summary>
internal static class Planner
{
    /// <param name="placed">The appointment, already at its new time.</param>
    /// <param name="neighbours">The others in its column, in order of time.</param>
    public static void Fit(Appointment placed, IEnumerable<Appointment> neighbours, MakeRoom? how, OpeningHours hours)
    {
        var later = neighbours.Where(other => other.End > placed.Start).ToList();
        if (later is [var next, ..] && MinutesBetween(placed.Start, next.Start) < placed.Minutes)
        {
            switch (how)
            {
                case MakeRoom.Squeeze:
                    Squeeze(placed, next);
                    break;
                case MakeRoom.Shift:
                    Shift(placed, later, hours);
                    break;
                default:
                    throw Refusal.Overlap();
            }
        }

        hours.Require(placed.Start, placed.Minutes);
    }

    private static void Squeeze(Appointment placed, Appointment next)
    {
        // Its own slot is free, but too short.
        if (next.Start > placed.Start)
        {
            placed.Minutes = MinutesBetween(placed.Start, next.Start);
            return;
        }

        var half = next.Minutes / 2;
        if (half == 0)
        {
            throw Refusal.NoRoom("A slot of one minute cannot be halved.");
        }

        placed.Minutes = Math.Min(placed.Minutes, next.Minutes - half);
        next.Minutes = half;
        placed.Start = next.End;
    }

    // Each goes only as far as it must, so the first gap that is wide enough ends the shift.
    private static void Shift(Appointment placed, List<Appointment> later, OpeningHours hours)
    {
        hours.Require(placed.Start, placed.Minutes);
        var free = placed.End;
        foreach (var other in later.TakeWhile(other => other.Start < free))
        {
            if (!hours.Include(free, other.Minutes))
            {
                throw Refusal.NoRoom($"That would shift an appointment past {hours.Closes:HH:mm}. Nothing was moved.");
            }

            other.Start = free;
            free = other.End;
        }
    }

    private static int MinutesBetween(TimeOnly from, TimeOnly to) =>
        (int)(to.ToTimeSpan() - from.ToTimeSpan()).TotalMinutes;
}
