using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Validating;

public sealed class RuleTests() : DatabaseTest(Club.Schema)
{
    [Test]
    public async Task An_invalid_object_is_not_saved_and_keeps_its_edits()
    {
        var member = await Member.FetchAsync(Db, 1);
        (member.Email, member.Seat) = ("nobody", 500);

        var error = await ThrowsAsync<ValidationFailedException>(() => member.TrySaveAsync(Db));

        Assert.That(Club.Lines(error.Errors), Is.EqualTo(
            ["Email: The e-mail field is not a valid e-mail address.", "Seat: There are 99 seats."]));
        Assert.That(error.Message, Does.StartWith("Member(Id=1) is not valid at \"Email\", \"Seat\".").And.Not.Contain("nobody"));
        Assert.That((member.Email, member.IsModified), Is.EqualTo(("nobody", true)));
        Assert.That(await ScalarAsync<int>("SELECT seat FROM member WHERE id = 1"), Is.EqualTo(1));
    }

    [Test]
    public async Task The_rules_see_what_a_hook_has_set()
    {
        var member = await Member.FetchAsync(Db, 1);
        member.Email = "default";

        await member.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT email FROM member WHERE id = 1"), Is.EqualTo("desk@club"));
    }

    [Test]
    public void The_objects_own_rules_wait_until_its_properties_pass()
    {
        var member = Member.FromValues(1, "", seat: 13, level: 13, sponsor: 1, xmin: 1);
        Assert.That(Club.Lines(member.Validate()), Is.EqualTo(["Email: The e-mail field is required."]));

        member.Email = "a@b";

        Assert.That(
            Club.Lines(member.Validate()), Is.EqualTo(["Seat: Unlucky.", "Level: Unlucky.", ": Nobody sponsors themselves."]));
    }

    [Test]
    public void An_error_shows_until_an_edit_may_have_mended_it()
    {
        var member = Member.FromValues(1, "a@b", seat: 13, level: 13, sponsor: 1, xmin: 1);
        var (shown, raised) = ((INotifyDataErrorInfo)member, new List<string?>());
        shown.ErrorsChanged += (_, changed) => raised.Add(changed.PropertyName);
        member.Validate();
        Assert.That(shown.GetErrors(null), Is.EqualTo(["Nobody sponsors themselves."]));

        member.Sponsor = null;
        Assert.That(shown.GetErrors(""), Is.Empty);
        Assert.That(shown.GetErrors("Level"), Is.EqualTo(["Unlucky."]));

        member.Seat = 14;
        Assert.That(shown.HasErrors, Is.False);
        Assert.That(raised, Is.EqualTo(["Seat", "Level", "", "", "Seat", "Level"]));
    }

    [Test]
    public async Task Rejecting_the_edit_clears_its_error()
    {
        var member = await Member.FetchAsync(Db, 1);
        member.Seat = 0;
        await ThrowsAsync<ValidationFailedException>(() => member.SaveAsync(Db));

        member.RejectChanges();

        Assert.That(((INotifyDataErrorInfo)member).HasErrors, Is.False);
    }

    [Test]
    public async Task Of_many_objects_each_invalid_one_is_told_and_none_is_saved()
    {
        var all = await Member.AllAsync(Db);
        (all[0].Level, all[1].Seat, all[3].Email) = (5, 0, "");

        var error = await ThrowsAsync<ValidationFailedException>(() => Db.SaveAllAsync(all));

        Assert.That(error.Targets, Is.EqualTo([all[1], all[3]]));
        Assert.That(all.Select(member => string.Concat(error.ErrorsOf(member).Keys)), Is.EqualTo(["", "Seat", "", "Email"]));
        Assert.That(await ScalarAsync<int>("SELECT max(level) FROM member"), Is.Zero);
    }

    [Test]
    public async Task A_class_without_the_attributes_is_neither_checked_nor_explained()
    {
        var guest = await Guest.FetchAsync(Db, 1);
        guest.Email = "no address";
        await guest.SaveAsync(Db);

        guest.Email = "b@club";

        await ThrowsAsync<PostgresException>(() => guest.SaveAsync(Db));
        Assert.That(guest, Is.Not.InstanceOf<INotifyDataErrorInfo>());
    }
}
