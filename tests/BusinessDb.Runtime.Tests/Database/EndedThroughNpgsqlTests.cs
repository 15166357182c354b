using BusinessDb.Runtime.Tests.Saving;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Database;

/// <summary>A transaction of ours is committed or rolled back behind our back, as by EF Core once it has been given it.</summary>
public sealed class EndedThroughNpgsqlTests() : DatabaseTest(Basket.Schema)
{
    [Test]
    public async Task A_new_object_is_inserted_once_and_its_commit_is_heard_once(
        [Values] bool commits, [Values] bool commitsAgain)
    {
        var (basket, hook) = (Basket.New("Cy"), new Committed());
        await using var db = BusinessDatabase.Create(ConnectionString, new() { Hooks = { hook } });
        await using (var transaction = await db.BeginTransactionAsync())
        {
            await basket.SaveAsync(transaction);
            await (commits ? transaction.Transaction.CommitAsync() : transaction.Transaction.RollbackAsync());
            await (commitsAgain ? ThrowsAsync<InvalidOperationException>(() => transaction.CommitAsync()) : Task.CompletedTask);
        }

        await basket.SaveAsync(db);

        Assert.That(await ScalarAsync<int[]>("SELECT array_agg(id) FROM basket WHERE owner = 'Cy'"), Is.EqualTo([basket.Id]));
        Assert.That(hook.Targets, Is.EqualTo([basket]));
    }

    [Test]
    public async Task No_query_runs_on_without_the_settings()
    {
        await using var transaction = await Db.WithSettings(("app.tenant", "1")).BeginTransactionAsync();
        await transaction.Transaction.CommitAsync();

        var refused = await ThrowsAsync<InvalidOperationException>(() => Basket.FetchAsync(transaction, 1));

        Assert.That(refused.Message, Does.Contain("ended"));
    }

    [Test]
    public async Task A_borrowed_transaction_that_was_committed_and_closed_is_not_said_to_be_rolled_back()
    {
        await using var connection = new NpgsqlConnection(ConnectionString);
        await connection.OpenAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        var db = BusinessDatabase.From(transaction);
        await transaction.CommitAsync();
        await connection.CloseAsync();

        var refused = await ThrowsAsync<BusinessDbException>(() => Basket.New("Cy").SaveAsync(db));

        Assert.That(refused.Message, Does.Contain("has ended").And.Contain("Unless it was committed"));
    }

    private sealed class Committed : SaveHook
    {
        public List<BusinessObject> Targets { get; } = [];

        public override ValueTask AfterCommitAsync(SaveEvent save)
        {
            Targets.Add(save.Target);
            return default;
        }
    }
}
