using BusinessDb.Resilience.Tests.Banking;
using BusinessDb.Resilience.Tests.Faults;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Deployment;

internal sealed partial class FailoverTests
{
    [Test]
    public async Task Edits_from_before_a_promotion_save_after_it_on_the_same_database()
    {
        await using var bank = await ReplicatedBank.StartAsync();
        await using var oneTrip = Bank.Connect(bank.BothHosts("primary"), oneTripSaves: true);
        await using var twoTrips = Bank.Connect(bank.BothHosts("primary"), oneTripSaves: false);
        var accounts = new List<(BusinessDatabase Db, Account Account)>();
        foreach (var db in new[] { oneTrip, twoTrips })
        {
            var account = await Account.FetchAsync(db, await bank.OnPrimary.AddAccountAsync());
            account.Deposit(1);
            await account.SaveAsync(db);
            account.Deposit(1);
            accounts.Add((db, account));
        }

        await bank.CatchUpAsync();
        await bank.FailOverAsync();

        foreach (var (db, account) in accounts)
        {
            await SaveOnceTheNewPrimaryIsFoundAsync(account, db);
            Assert.That(await bank.OnStandby.ReadAsync(account.Pk), Is.EqualTo((2, 2)));

            foreach (var operation in Enum.GetValues<Operation>())
            {
                var trial = await new Trial(bank.OnStandby, db, operation).PrepareAsync();
                await trial.ExpectSuccessAsync(await trial.RunAsync());
            }
        }
    }

    [Test]
    public async Task After_a_failover_that_lost_a_save_an_xmin_can_repeat_but_a_random_version_cannot()
    {
        await using var bank = await ReplicatedBank.StartAsync("""
            CREATE TABLE note (pk integer PRIMARY KEY, body text NOT NULL, version uuid NOT NULL);
            INSERT INTO note VALUES (1, 'first', gen_random_uuid());
            """);
        await using var before = BusinessDatabase.Create(bank.OnPrimary.ConnectionString);
        await using var after = BusinessDatabase.Create(bank.OnStandby.ConnectionString);
        await bank.StopStreamingAsync();
        var mine = await Note.FetchAsync(before, 1);
        mine.Body = "lost with the primary";
        await mine.SaveAsync(before);
        var lostXmin = await bank.OnPrimary.ScalarAsync<uint>("SELECT xmin FROM note");

        await bank.FailOverAsync();
        var theirs = await Note.FetchAsync(after, 1);
        theirs.Body = "theirs";
        await theirs.SaveAsync(after);
        mine.Body = "mine";

        Assert.That(await bank.OnStandby.ScalarAsync<uint>("SELECT xmin FROM note"), Is.EqualTo(lostXmin));
        Assert.That((await mine.TrySaveAsync(after)).Conflict?.Kind, Is.EqualTo(ConflictKind.Changed));
        Assert.That(await bank.OnStandby.ScalarAsync<string>("SELECT body FROM note"), Is.EqualTo("theirs"));
    }

    /// <summary>The pool uses its dead connection first, and remembers each host's role for a while.</summary>
    private static async Task SaveOnceTheNewPrimaryIsFoundAsync(Account account, BusinessDatabase db)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (account.IsModified)
        {
            try
            {
                await account.SaveAsync(db, patience.Token);
            }
            catch (Exception error) when (error is NpgsqlException or SaveOutcomeUnknownException)
            {
                await Task.Delay(100, patience.Token);
            }
        }
    }

    [FetchSql("SELECT * FROM note WHERE pk = @pk")]
    [StoreSql("""
        UPDATE note SET body = @body, version = gen_random_uuid()
        WHERE pk = @pk AND version = @version
        RETURNING version
        """)]
    internal sealed partial class Note
    {
        public partial int Pk { get; }
        [Updatable] public partial string Body { get; set; }
        [RowVersion] public partial Guid Version { get; }
    }
}
