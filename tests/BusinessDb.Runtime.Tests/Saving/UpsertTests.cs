namespace BusinessDb.Runtime.Tests.Saving;

[TestFixture(true)]
[TestFixture(false)]
public sealed class UpsertTests(bool oneTripSaves)
    : DatabaseTest(Clinic.Schema + "INSERT INTO note VALUES (1, 'allergic'), (3, 'deaf');", oneTripSaves)
{
    [Test]
    public async Task An_upsert_does_not_bring_back_a_row_that_someone_deleted()
    {
        var resident = await Resident.FetchAsync(Db, 1);
        resident.Name = "Ada L.";
        await resident.SaveAsync(Db);
        await SqlAsync("DELETE FROM note WHERE fk_person = 1");
        resident.Name = "Ada Lovelace";

        var conflict = (await resident.TrySaveAsync(Db)).Conflict;

        Assert.That(conflict?.TryMerge(), Is.True);
        await resident.SaveAsync(Db);
        var stored = await Resident.FetchAsync(Db, 1);
        Assert.That((stored.Name, stored.Remark), Is.EqualTo(("Ada Lovelace", (string?)null)));
    }

    [Test]
    public async Task An_earlier_upsert_of_the_transaction_does_not_vouch_for_a_later_one()
    {
        var (first, second) = (await Resident.FetchAsync(Db, 1), await Resident.FetchAsync(Db, 3));
        await SqlAsync("DELETE FROM note WHERE fk_person = 3");
        (first.Name, second.Name) = ("Ada L.", "Cyril");
        await using var transaction = await Db.BeginTransactionAsync();
        await first.SaveAsync(transaction);

        var result = await second.TrySaveAsync(transaction);

        await transaction.CommitAsync();
        Assert.That((result.Succeeded, await ScalarAsync<int>("SELECT count(*) FROM note")), Is.EqualTo((false, 1)));
    }

    [Test]
    public async Task An_upsert_that_waited_for_the_delete_is_a_conflict_too()
    {
        var resident = await Resident.FetchAsync(Db, 1);
        resident.Remark = "very allergic";
        await using var other = await Db.BeginTransactionAsync();
        await Dapper.SqlMapper.ExecuteAsync(other.Connection, "DELETE FROM note");

        var saving = resident.TrySaveAsync(Db);
        await UntilSomeoneWaitsAsync();
        await other.CommitAsync();

        Assert.That((await saving).Conflict?.Fields.Single().Clashes, Is.True);
        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM note"), Is.Zero);
    }

    [Test]
    public async Task Of_upserts_saved_together_only_the_one_whose_row_was_deleted_conflicts()
    {
        var residents = await Resident.QueryAsync(Db, $"SELECT * FROM v_patients ORDER BY pk_patient");
        await SqlAsync("DELETE FROM note WHERE fk_person = 3");
        foreach (var resident in residents)
        {
            resident.Remark = "seen";
        }

        var refused = await ThrowsAsync<ConcurrencyConflictException>(() => Db.SaveAllAsync(residents));

        Assert.That(refused.Conflicts.Select(conflict => conflict.Target), Is.EqualTo(new[] { residents[2] }));
        refused.Conflict.Merge(_ => MergeChoice.Mine);
        await Db.SaveAllAsync(residents);
        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM note WHERE body = 'seen'"), Is.EqualTo(3));
    }
}
