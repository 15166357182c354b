using BusinessDb.Resilience.Tests.Banking;
using BusinessDb.Resilience.Tests.Faults;
using BusinessDb.Testing;
using BusinessDb.Testing.Programs;
using BusinessDb.Testing.Servers;

namespace BusinessDb.Resilience.Tests.Deployment;

/// <summary>A primary whose synchronous standby never answers. Only the connections under test wait for it.</summary>
internal sealed partial class SynchronousStandbyTests
{
    private const string Waits = ";Options=-c synchronous_commit=on;Cancellation Timeout=60000";
    private const string Silent = ";Options=-c synchronous_commit=on -c client_min_messages=error;Cancellation Timeout=60000";
    private const string Waiting = "pg_stat_activity WHERE wait_event = 'SyncRep'";
    private ThrowawayPostgres? _server;
    private Bank _bank = null!;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        Assume.That(PostgresPrograms.Find(), Is.Not.Null);
        _server = new(await LocalCluster.CreateAsync(
            new() { Settings = { ["synchronous_standby_names"] = "absent", ["synchronous_commit"] = "local" } }));
        _bank = await Bank.CreateAsync(_server, """
            CREATE FUNCTION open_account() RETURNS integer LANGUAGE sql
                AS $$ INSERT INTO account (pk) VALUES (nextval('account_number')) RETURNING pk $$;
            """);
    }

    [OneTimeTearDown]
    public async Task StopAsync()
    {
        if (_server is not null)
        {
            await _bank.DisposeAsync();
            await _server.DisposeAsync();
        }
    }

    [Test]
    public async Task A_commit_that_is_cancelled_while_it_waits_has_an_unknown_outcome(
        [Values] bool oneTripSaves, [Values] Operation operation, [Values] bool hidesWarnings)
    {
        await using var db = Bank.Connect(_bank.ConnectionString + (hidesWarnings ? Silent : Waits), oneTripSaves);
        var trial = await new Trial(_bank, db, operation).PrepareAsync();
        using var cancellation = new CancellationTokenSource();

        var running = trial.RunAsync(cancellation.Token);
        await _bank.UntilAsync($"count(*) = 1 FROM {Waiting}");
        await cancellation.CancelAsync();

        Assert.That(await running, Is.TypeOf<SaveOutcomeUnknownException>().With.Message.Contains("synchronous standby"));
        Assert.That(await trial.RecoverAsync(), Is.True);
    }

    [Test]
    public async Task So_has_one_that_times_out()
    {
        await using var warned = BusinessDatabase.Create(_bank.ConnectionString + Waits + ";Command Timeout=1");
        await using var silent = BusinessDatabase.Create(_bank.ConnectionString + Silent + ";Command Timeout=1");
        var trials = await Task.WhenAll(
            from db in new[] { warned, silent }
            from operation in Enum.GetValues<Operation>()
            select new Trial(_bank, db, operation).PrepareAsync());

        var inserting = InsertAsync(silent);
        var errors = await Task.WhenAll(trials.Select(trial => trial.RunAsync()));

        await Assert.ThatAsync(() => inserting, Throws.TypeOf<SaveOutcomeUnknownException>());
        Assert.That(errors, Has.All.TypeOf<SaveOutcomeUnknownException>());
    }

    [Test]
    public async Task So_has_a_lone_statement_whose_wait_an_administrator_cancels(
        [Values("execute", "query", "stream")] string kind, [Values] bool hasSettings)
    {
        await using var pool = BusinessDatabase.Create(_bank.ConnectionString + Waits + ";Maximum Pool Size=1");
        var db = hasSettings ? pool.WithSettings(("app.user", "ada")) : pool;
        var key = await _bank.AddAccountAsync();

        var running = kind switch
        {
            "execute" => ExecuteAsync(db),
            "query" => QueryAsync(db),
            _ => StreamAsync(db).ToListAsync().AsTask(),
        };
        await _bank.UntilAsync($"count(*) = 1 FROM {Waiting}");
        await _bank.ExecuteAsync($"SELECT pg_cancel_backend(pid) FROM {Waiting}");

        await Assert.ThatAsync(() => running, Throws.TypeOf<SaveOutcomeUnknownException>());
        Assert.That((await Account.FetchAsync(db, key)).Pk, Is.EqualTo(key));
    }

    [ExecuteSql("INSERT INTO account (pk) VALUES (nextval('account_number'))")]
    private static partial Task InsertAsync(BusinessDatabase db);

    [ExecuteSql("SELECT open_account()")]
    private static partial Task ExecuteAsync(BusinessDatabase db);

    [QuerySql("SELECT open_account()")]
    private static partial Task<int> QueryAsync(BusinessDatabase db);

    [QuerySql("SELECT open_account()")]
    private static partial IAsyncEnumerable<int> StreamAsync(BusinessDatabase db);
}
