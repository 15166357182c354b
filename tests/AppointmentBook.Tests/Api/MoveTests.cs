using Dapper;
using static System.Net.HttpStatusCode;

namespace AppointmentBook.Tests.Api;

internal sealed class MoveTests : BookTest
{
    [Test]
    public async Task Of_many_bookings_of_one_time_one_wins()
    {
        var answers = await Task.WhenAll(
            BookAsync("08:00", "Ada"), BookAsync("08:05", "Ben"), BookAsync("08:10", "Cy"));

        Assert.That(answers.Select(answer => answer.Status), Is.EquivalentTo(new[] { Created, Conflict, Conflict }));
    }

    [Test]
    public async Task A_move_onto_a_taken_slot_needs_a_choice()
    {
        await BookAsync("08:00", "Ada");

        var answer = await MoveAsync(await BookAsync("10:00", "Ben"), "08:00", makeRoom: null);

        Assert.That((answer.Status, answer["code"]), Is.EqualTo((Conflict, "overlap")));
    }

    [TestCase("08:30", 15, "08:30+7 Ada, 08:37+8 Ben")]
    [TestCase("08:30", 5, "08:30+7 Ada, 08:37+5 Ben")]
    [TestCase("08:15", 30, "08:15+15 Ben, 08:30+15 Ada")]
    public async Task Squeezing_halves_a_taken_slot_or_fills_a_gap(string to, int minutes, string expected)
    {
        await BookAsync("08:30", "Ada");

        await MoveAsync(await BookAsync("10:00", "Ben", minutes, doctorId: 2), to, "squeeze");

        Assert.That((await ColumnAsync(), await ColumnAsync(doctorId: 2)), Is.EqualTo((expected, "")));
    }

    [Test]
    public async Task A_slot_of_one_minute_cannot_be_halved()
    {
        await BookAsync("08:00", "Ada", minutes: 1);

        var answer = await MoveAsync(await BookAsync("10:00", "Ben"), "08:00", "squeeze");

        Assert.That(answer["code"], Is.EqualTo("no-room"));
    }

    [Test]
    public async Task A_shift_ends_at_the_first_gap_and_takes_blank_slots_for_gaps()
    {
        await BookAsync("08:00", "Ada");
        await BookAsync("08:15", "Ben");
        await BookAsync("08:30", "", minutes: 7);
        await BookAsync("08:45", "Cy");

        await MoveAsync(await BookAsync("10:00", "Dee"), "08:00", "shift");

        Assert.That(await ColumnAsync(), Is.EqualTo("08:00+15 Dee, 08:15+15 Ada, 08:30+15 Ben, 08:45+15 Cy"));
    }

    [Test]
    public async Task A_shift_past_closing_time_moves_nothing()
    {
        await BookAsync("18:30", "Ada");
        await BookAsync("18:45", "Ben");

        var answer = await MoveAsync(await BookAsync("10:00", "Cy"), "18:30", "shift");

        Assert.That(answer["detail"], Does.Contain("past 19:00"));
        Assert.That(await ColumnAsync(), Is.EqualTo("10:00+15 Cy, 18:30+15 Ada, 18:45+15 Ben"));
    }

    [Test]
    public async Task A_shift_that_meets_anothers_edit_moves_nothing()
    {
        await BookAsync("08:00", "Ada");
        var last = await BookAsync("08:15", "Ben");
        var moved = await BookAsync("10:00", "Cy");
        await using var other = await ConnectAsync();
        await other.ExecuteAsync($"BEGIN; UPDATE book.appointment SET text = 'Bert' WHERE id = {last.Id}");

        var shift = MoveAsync(moved, "08:00", "shift");
        while (!shift.IsCompleted && !await other.ExecuteScalarAsync<bool>(
            "SELECT count(*) > 0 FROM pg_locks WHERE pg_backend_pid() = ANY (pg_blocking_pids(pid))"))
        {
            await Task.Delay(10);
        }

        await other.ExecuteAsync("COMMIT");

        Assert.That((await shift).Status, Is.EqualTo(Conflict));
        Assert.That(await ColumnAsync(), Is.EqualTo("08:00+15 Ada, 08:15+15 Bert, 10:00+15 Cy"));
    }

    private Task<Answer> MoveAsync(Answer appointment, string start, string? makeRoom) => SendAsync(
        "POST", $"appointments/{appointment.Id}/move",
        new { doctorId = 1, day = Day, start, makeRoom }, appointment.ETag);
}
