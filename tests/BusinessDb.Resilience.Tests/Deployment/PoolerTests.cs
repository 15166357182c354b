using BusinessDb.Resilience.Tests.Banking;
using BusinessDb.Resilience.Tests.Faults;
using BusinessDb.Resilience.Tests.Proxy;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Deployment;

internal sealed class PoolerTests
{
    private const string Settings = ";Max Auto Prepare=0";
    private Bank _bank = null!;

    [OneTimeSetUp]
    public async Task StartAsync() => _bank = await Bank.CreateAsync(await SharedServer.GetAsync(), Gate.Schema);

    [OneTimeTearDown]
    public async Task StopAsync() => await _bank.DisposeAsync();

    [Test]
    public async Task Every_kind_of_write_works_in_transaction_mode([Values] bool oneTripSaves)
    {
        await using var bouncer = await PgBouncer.StartAsync(_bank.ConnectionString, serverConnections: 1);
        await using var db = Bank.Connect(bouncer.ConnectionString + Settings, oneTripSaves);
        foreach (var operation in Enum.GetValues<Operation>())
        {
            var trial = await new Trial(_bank, db, operation).PrepareAsync();
            await trial.ExpectSuccessAsync(await trial.RunAsync());
        }
    }

    [Test]
    public async Task Sixteen_writers_on_three_server_connections_lose_no_increment([Values] bool oneTripSaves)
    {
        await using var bouncer = await PgBouncer.StartAsync(_bank.ConnectionString, serverConnections: 3);
        await using var db = Bank.Connect(bouncer.ConnectionString + Settings, oneTripSaves);

        await Writers.RunAsync(_bank, db, increments: 200);
    }

    [Test]
    public async Task A_server_lost_behind_the_pooler_during_a_commit_is_an_unknown_outcome(
        [Values] bool oneTripSaves, [Values] Operation operation)
    {
        using var proxy = new PostgresProxy(_bank.ConnectionString);
        await using var bouncer = await PgBouncer.StartAsync(proxy.ConnectionString, serverConnections: 1);
        await using var db = Bank.Connect(bouncer.ConnectionString + Settings, oneTripSaves);
        var trial = await new Trial(_bank, db, operation).PrepareAsync();
        await using (var gate = await Gate.CloseAsync(_bank, Stage.Commit))
        {
            var running = trial.RunAsync();
            await gate.UntilWaitingAsync(1);
            proxy.CutAll();
            Assert.That(await running, Is.TypeOf<SaveOutcomeUnknownException>());
        }

        await trial.ExpectRetryAsync(await trial.RunAsync(), wasStored: true);
    }

    [Test]
    public async Task Statements_are_not_prepared_behind_a_pooler_unless_the_connection_string_says_so()
    {
        await using var bouncer = await PgBouncer.StartAsync(_bank.ConnectionString, serverConnections: 1);
        await using var db = BusinessDatabase.Create(bouncer.ConnectionString);
        var key = await _bank.AddAccountAsync();

        await Assert.ThatAsync(
            () => Account.FetchAsync(db, key),
            Throws.TypeOf<BusinessDbException>().With.Message.Contains("Max Auto Prepare=0"));
    }

    [Test]
    public async Task Preparing_behind_a_pooler_that_cannot_follow_fails_and_names_the_setting()
    {
        await using var bouncer = await PgBouncer.StartAsync(_bank.ConnectionString, serverConnections: 1);
        await using var db = BusinessDatabase.Create(
            bouncer.ConnectionString + ";Max Auto Prepare=10;Auto Prepare Min Usages=1");
        var account = await Account.FetchAsync(db, await _bank.AddAccountAsync());

        // To the client, another server connection looks like this one without its prepared statements.
        await using (var other = NpgsqlDataSource.Create(bouncer.ConnectionString))
        {
            await using var forget = other.CreateCommand("DEALLOCATE ALL");
            await forget.ExecuteNonQueryAsync();
        }

        await Assert.ThatAsync(
            () => account.RefetchAsync(db),
            Throws.TypeOf<BusinessDbException>().With.Message.Contains("Max Auto Prepare=0"));
    }
}
