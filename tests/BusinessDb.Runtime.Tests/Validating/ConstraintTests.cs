using System.ComponentModel;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Validating;

public sealed class ConstraintTests() : DatabaseTest(Club.Schema)
{
    private static IEnumerable<TestCaseData> Violations =>
    [
        new("Email", "D@club", "That address is taken."),
        new("Level", -1, "Too low."),
        new("Sponsor", 99, "There is no such member."),
        new("Seat", 4, "That seat is taken."),
    ];

    [TestCaseSource(nameof(Violations))]
    public async Task A_broken_constraint_reaches_its_field_alone_or_among_many(string field, object value, string message)
    {
        var all = await Member.AllAsync(Db);
        (all[0].Email, all[0].Level, all[0].Sponsor, all[0].Seat) = ("x@club", 1, 4, 11);
        (all[2].Email, all[2].Level, all[2].Sponsor, all[2].Seat) = ("y@club", 1, 4, 33);
        all[1][field] = value;

        foreach (var save in new Func<Task>[] { () => all[1].SaveAsync(Db), () => Db.SaveAllAsync(all) })
        {
            var error = await ThrowsAsync<ValidationFailedException>(save);

            Assert.That(error.Targets, Is.EqualTo([all[1]]));
            Assert.That(Club.Lines(error.Errors), Is.EqualTo([$"{field}: {message}"]));
            Assert.That(((INotifyDataErrorInfo)all[1]).GetErrors(field), Is.EqualTo([message]));
        }

        Assert.That(await ScalarAsync<int>("SELECT sum(seat + level) FROM member"), Is.EqualTo(10));
        all[1].RejectChanges();
        await Db.SaveAllAsync(all);
        Assert.That(await ScalarAsync<int>("SELECT sum(seat + level) FROM member"), Is.EqualTo(52));
    }

    [TestCase(new[] { 2, 1, 4, 4 }, new[] { 3 }, TestName = "{m}(a swap before it)")]
    [TestCase(new[] { 3, 4, 1, 4 }, new[] { 2 }, TestName = "{m}(a swap around it)")]
    [TestCase(new[] { 2, 3, 9, 9 }, new[] { 4 }, TestName = "{m}(a shift before it)")]
    [TestCase(new[] { 3, 4, 3, 4 }, new[] { 1, 2 }, TestName = "{m}(two of them)")]
    public async Task A_deferred_violation_is_not_blamed_on_moves_that_pass_together(int[] seats, int[] culprits)
    {
        var all = await Member.AllAsync(Db);
        all.ForEach(member => member.Seat = seats[member.Id - 1]);

        var error = await ThrowsAsync<ValidationFailedException>(() => Db.SaveAllAsync(all));

        Assert.That(error.Targets.Select(member => member["Id"]), Is.EqualTo(culprits));
    }

    [Test]
    public async Task A_transaction_stays_usable_and_its_commit_explains_a_deferred_constraint()
    {
        await using var transaction = await Db.BeginTransactionAsync();
        var all = await Member.AllAsync(transaction);
        all[0].Level = -1;
        await ThrowsAsync<ValidationFailedException>(() => all[0].SaveAsync(transaction));
        (all[0].Level, all[1].Seat) = (1, 4);
        await transaction.SaveAllAsync(all);

        var error = await ThrowsAsync<ValidationFailedException>(() => transaction.CommitAsync());

        Assert.That(error.Targets, Is.EqualTo([all[1]]));
        Assert.That(all.Select(member => ((INotifyDataErrorInfo)member).HasErrors), Is.EqualTo([false, true, false, false]));
        Assert.That(all[1].IsModified);
    }

    [Test]
    public async Task A_delete_takes_the_words_of_the_class()
    {
        await SqlAsync("UPDATE member SET sponsor = 1 WHERE id = 2");
        var member = await Member.FetchAsync(Db, 1);

        var error = await ThrowsAsync<ValidationFailedException>(() => member.DeleteAsync(Db));

        Assert.That(Club.Lines(error.Errors), Is.EqualTo([": They still sponsor someone."]));
    }

    [Test]
    public async Task An_error_that_someone_else_has_mended_clears_with_the_next_save()
    {
        var member = await Member.FetchAsync(Db, 1);
        member.Email = "b@club";
        await ThrowsAsync<ValidationFailedException>(() => member.SaveAsync(Db));
        await SqlAsync("DELETE FROM member WHERE id = 2");

        await member.SaveAsync(Db);

        Assert.That(((INotifyDataErrorInfo)member).HasErrors, Is.False);
    }

    [Test]
    public async Task A_constraint_without_words_and_a_conflict_pass_as_they_are()
    {
        var member = await Member.FetchAsync(Db, 1);
        member.Level = 1000;
        await ThrowsAsync<PostgresException>(() => member.SaveAsync(Db));

        member.Level = -1;
        await SqlAsync("UPDATE member SET seat = 9 WHERE id = 1");

        await ThrowsAsync<ConcurrencyConflictException>(() => member.SaveAsync(Db));
    }
}
