using BusinessDb.Gnumed.Tests.Shapes;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Gnumed.Tests;

/// <summary>What is hard about each shape of names, addresses and messages.</summary>
[TestFixture(true)]
[TestFixture(false)]
internal sealed class DemographicShapeTests(bool oneTripSaves) : GnumedFixture
{
    [Test]
    public async Task Activating_a_name_deactivates_its_siblings_unless_the_save_is_stale()
    {
        var names = await PersonName.QueryAsync(
            Db, $"SELECT * FROM dem.v_person_names WHERE pk_identity = 12 ORDER BY active_name DESC, pk_name");
        var (active, other) = (names[0], names[1]);
        await ExecuteAsync($"UPDATE dem.names SET comment = 'theirs' WHERE id = {other.PkName}");
        other.ActiveName = true;

        var conflict = (await other.TrySaveAsync(Db)).Conflict;
        Assert.That(await ActiveNamesAsync(12), Is.EqualTo(new[] { active.PkName }));

        Assert.That(conflict?.TryMerge(), Is.True);
        await other.SaveAsync(Db);
        Assert.That(await ActiveNamesAsync(12), Is.EqualTo(new[] { other.PkName }));
    }

    [Test]
    public async Task Deactivating_the_only_name_fails_at_the_commit_and_keeps_the_edit()
    {
        var name = await PersonName.FetchAsync(Db, 1);
        var version = name.XminName;
        name.ActiveName = false;

        await Assert.ThatAsync(
            () => name.SaveAsync(Db), Throws.TypeOf<PostgresException>().With.Message.Contains("at least one"));

        Assert.That((name.IsModified, name.XminName), Is.EqualTo((true, version)));
        Assert.That(await ActiveNamesAsync(name.PkIdentity), Is.EqualTo(new[] { name.PkName }));
    }

    [Test]
    public async Task A_person_saves_both_tables_and_takes_what_a_trigger_made_of_the_birth_date()
    {
        var person = await Person.FetchAsync(Db, 2);
        (person.DobOnly, person.Lastnames) = (new DateTimeOffset(1980, 5, 6, 12, 0, 0, TimeSpan.Zero), "Example");

        await person.SaveAsync(Db);

        var stored = await Person.FetchAsync(Db, 2);
        Assert.That((stored.DobOnly, stored.Lastnames), Is.EqualTo((person.DobOnly, "Example")));
        Assert.That((person.DobOnly?.Year, person.DobOnly?.Millisecond), Is.EqualTo((1980, 111)));
    }

    [TestCase(3, "UPDATE dem.names SET preferred = 'Theirs' WHERE id_identity = 3")]
    [TestCase(4, "UPDATE dem.identity SET tob = '01:02' WHERE pk = 4")]
    public async Task A_change_to_either_table_of_a_person_undoes_the_save_of_both(int key, string theirEdit)
    {
        var person = await Person.FetchAsync(Db, key);
        var before = (person.Title, person.Lastnames);
        await ExecuteAsync(theirEdit);
        (person.Title, person.Lastnames) = ("Prof.", "Sample");

        var conflict = (await person.TrySaveAsync(Db)).Conflict;

        var stored = await Person.FetchAsync(Db, key);
        Assert.That((stored.Title, stored.Lastnames), Is.EqualTo(before));
        Assert.That(conflict?.TryMerge(), Is.True);
        await person.SaveAsync(Db);
        var merged = await Person.FetchAsync(Db, key);
        Assert.That(
            (merged.Title, merged.Lastnames, merged.Preferred, merged.Tob),
            Is.EqualTo(("Prof.", "Sample", stored.Preferred, stored.Tob)));
    }

    [Test]
    public async Task An_address_stores_a_point_and_reads_a_fixed_width_code()
    {
        var address = await Address.FetchAsync(Db, 1);
        address.LatLonAddress = new NpgsqlPoint(51.34, -12.375);

        await address.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT lat_lon::text FROM dem.address WHERE id = 1"),
            Is.EqualTo("(51.34,-12.375)"));
        Assert.That((await Address.FetchAsync(Db, 1)).LatLonAddress, Is.EqualTo(address.LatLonAddress));
        Assert.That(address.CodeCountry, Does.Match("^[A-Z]{2}$"));
    }

    [Test]
    public async Task A_message_that_is_in_no_table_is_listed_but_cannot_be_saved()
    {
        var messages = await InboxMessage.QueryAsync(Db, $"SELECT * FROM dem.v_message_inbox");
        var computed = messages.First(message => message.IsVirtual);
        Assert.That((computed.PkInboxMessage, computed.XminMessageInbox), Is.EqualTo(((int?)null, (int?)null)));
        computed.Comment = "mine";

        await Assert.ThatAsync(() => computed.SaveAsync(Db), Throws.InstanceOf<BusinessDbException>());

        Assert.That(computed.IsModified, Is.True);
        Assert.That(await ScalarAsync<long>("SELECT count(*) FROM dem.message_inbox WHERE comment = 'mine'"), Is.Zero);
    }

    protected override BusinessDatabaseOptions Options() => new() { OneTripSaves = oneTripSaves };

    private Task<int[]> ActiveNamesAsync(int person) =>
        ScalarAsync<int[]>($"SELECT ARRAY(SELECT id FROM dem.names WHERE active AND id_identity = {person})");
}
