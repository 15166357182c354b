using Dapper;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Database;

/// <summary>Operations that do not run to their end: the connection breaks, time runs out, or the caller leaves.</summary>
public sealed partial class InterruptionTests() : DatabaseTest(Clinic.Schema)
{
    private const string LockAddress = "SELECT FROM address WHERE pk = 1 FOR UPDATE; SELECT FROM person WHERE pk = 2 FOR UPDATE";

    [Test]
    public async Task A_borrowed_connection_that_broke_stays_broken([Values] bool dapperUsesItMeanwhile)
    {
        await using var connection = await ConnectAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        var db = BusinessDatabase.From(connection);
        var (debit, credit) = (await Patient.FetchAsync(db, 1), await Patient.FetchAsync(db, 3));
        (debit.Balance, credit.Balance) = (-10, 10);
        await debit.SaveAsync(db);
        await SqlAsync($"SELECT pg_terminate_backend({connection.ProcessID}, 60000)");

        await Assert.ThatAsync(() => credit.SaveAsync(db), Throws.InstanceOf<NpgsqlException>());
        await (dapperUsesItMeanwhile ? connection.ExecuteAsync("SELECT 1") : Task.CompletedTask);
        var error = await ThrowsAsync<BusinessDbException>(() => credit.SaveAsync(db));
        await ThrowsAsync<BusinessDbException>(() => credit.DeleteAsync(db));
        await ThrowsAsync<BusinessDbException>(() => Patient.ChargeAsync(db, 2, 10));
        await ThrowsAsync<BusinessDbException>(() => Patient.CreateAsync(db, 2, "Di"));
        await ThrowsAsync<BusinessDbException>(() => Patient.InCityAsync(db, "Halle"));
        await ThrowsAsync<BusinessDbException>(() => db.BeginTransactionAsync());

        Assert.That(error.Message, Does.StartWith("The borrowed connection is broken"));
        Assert.That(await ScalarAsync<long>("SELECT count(*) FROM person WHERE balance = 0"), Is.EqualTo(3));
        await connection.OpenAsync();
        await credit.SaveAsync(db);
    }

    [Test]
    public async Task A_borrowed_connection_that_its_owner_closed_is_opened_again()
    {
        await using var connection = await ConnectAsync();
        var db = BusinessDatabase.From(connection);
        await connection.CloseAsync();

        Assert.That((await Patient.FetchAsync(db, 1)).Name, Is.EqualTo("Ada"));
    }

    [Test]
    public async Task Ending_a_transaction_cancels_the_operation_that_waits_in_it(
        [Values("save", "execute", "query")] string operation, [Values("dispose", "sync", "rollback")] string how)
    {
        var (ada, cy) = (await Patient.FetchAsync(Db, 1), await Patient.FetchAsync(Db, 3));
        (ada.City, cy.Name) = ("Jena", "Cyd");
        await using var blocker = await Db.BeginTransactionAsync();
        await blocker.Connection.ExecuteAsync(LockAddress);
        var transaction = await Db.BeginTransactionAsync();
        await cy.SaveAsync(transaction);
        var waiting = operation switch
        {
            "save" => ada.SaveAsync(transaction),
            "execute" => Patient.ChargeAsync(transaction, 1, 5),
            _ => Numbers.LockEveryoneAsync(transaction),
        };
        await UntilSomeoneWaitsAsync();

        await (how switch
        {
            "dispose" => transaction.DisposeAsync().AsTask(),
            "sync" => Task.Run(transaction.Dispose),
            _ => transaction.RollbackAsync(),
        }).WaitAsync(TimeSpan.FromSeconds(20));

        await ThrowsAsync<OperationCanceledException>(() => waiting);
        await SqlAsync("SELECT FROM person WHERE pk <> 2 FOR UPDATE NOWAIT");
        Assert.That((ada.IsModified, cy.IsModified), Is.EqualTo((true, true)));
    }

    [Test]
    public async Task Ending_a_transaction_does_not_wait_for_a_stream_that_nobody_reads()
    {
        await using var db = BusinessDatabase.Create(ConnectionString + ";Maximum Pool Size=1");
        var transaction = await db.BeginTransactionAsync();
        await using var stream = Numbers.UpToAsync(transaction, long.MaxValue).GetAsyncEnumerator();
        await stream.MoveNextAsync();

        await transaction.DisposeAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(20));

        await ThrowsAsync<OperationCanceledException>(() => stream.MoveNextAsync().AsTask());
        Assert.That((await Patient.FetchAsync(db, 1)).Name, Is.EqualTo("Ada"));
    }

    [Test]
    public async Task A_stream_that_is_left_is_cancelled([Values("pool", "settings", "borrowed")] string source)
    {
        await using var connection = await ConnectAsync();
        await using var pool = BusinessDatabase.Create(ConnectionString + ";Maximum Pool Size=1");
        var db = source switch
        {
            "pool" => pool,
            "settings" => pool.WithSettings(("app.user", "ada")),
            _ => BusinessDatabase.From(connection),
        };

        var first = await Numbers.UpToAsync(db, long.MaxValue).FirstAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(20));

        Assert.That((first, (await Patient.FetchAsync(db, 1)).Name), Is.EqualTo((1, "Ada")));
    }

    [Test]
    public async Task A_stream_that_is_left_in_a_transaction_does_not_abort_it([Values] bool borrowed)
    {
        await using var connection = await ConnectAsync();
        await using var theirs = await connection.BeginTransactionAsync();
        await using var ours = await Db.BeginTransactionAsync();
        var db = borrowed ? BusinessDatabase.From(connection) : ours;

        await Numbers.WithAPauseAsync(db).FirstAsync();

        Assert.That((await Patient.FetchAsync(db, 1)).Name, Is.EqualTo("Ada"));
    }

    [Test]
    public async Task A_write_that_times_out_behind_a_lock_says_so()
    {
        await using var one = BusinessDatabase.Create(ConnectionString + ";Command Timeout=1;Cancellation Timeout=60000");
        await using var two = BusinessDatabase.Create(
            ConnectionString + ";Command Timeout=1;Cancellation Timeout=60000", new() { OneTripSaves = false });
        var copies = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Patient.FetchAsync(Db, 2)));
        Array.ForEach(copies, ben => ben.Balance = 5);
        await using var blocker = await Db.BeginTransactionAsync();
        await blocker.Connection.ExecuteAsync(LockAddress);
        await using var transaction = await one.BeginTransactionAsync();

        var errors = await Task.WhenAll(
            ThrowsAsync<NpgsqlException>(() => copies[0].SaveAsync(one)),
            ThrowsAsync<NpgsqlException>(() => copies[1].SaveAsync(two)),
            ThrowsAsync<NpgsqlException>(() => copies[2].SaveAsync(transaction)),
            ThrowsAsync<NpgsqlException>(() => copies[3].DeleteAsync(one)),
            ThrowsAsync<NpgsqlException>(() => Patient.ChargeAsync(one, 1, 5)),
            ThrowsAsync<NpgsqlException>(() => Patient.CreateAsync(one, 1, "Di")));

        Assert.That(errors, Has.All.Message.Contains("timed out").And.All.InnerException.TypeOf<TimeoutException>());
        await transaction.CommitAsync();
        Assert.That(await ScalarAsync<long>("SELECT count(*) FROM person WHERE balance = 0"), Is.EqualTo(3));
    }

    [Test]
    public async Task Question_marks_reach_the_server_as_written()
    {
        var found = await Patient.QueryAsync(
            Db, $"SELECT * FROM v_patients WHERE pk_patient > {0} AND (name ~ '^Ad?d?a' OR name ~ '^Be?d?n')");

        Assert.That(found.Select(patient => patient.Name), Is.EquivalentTo(["Ada", "Ben"]));
        Assert.That(await Numbers.PatternsAsync(Db, "!"), Is.EqualTo("?h? ?h? {=h}!"));
    }

    [Test]
    public async Task Watching_through_a_pool_that_multiplexes_is_refused()
    {
        await using var db = BusinessDatabase.Create(ConnectionString + ";Multiplexing=true");

        Assert.That(() => db.WatchAsync("changes"), Throws.ArgumentException.With.Message.Contains("Multiplexing"));
    }

    private static partial class Numbers
    {
        [QuerySql("SELECT generate_series(1, @last)")]
        public static partial IAsyncEnumerable<long> UpToAsync(BusinessDatabase db, long last);

        [QuerySql("SELECT repeat('x', 20000) || CASE n WHEN 3 THEN pg_sleep(0.1)::text ELSE '' END FROM generate_series(1, 3) n")]
        public static partial IAsyncEnumerable<string> WithAPauseAsync(BusinessDatabase db);

        [QuerySql("SELECT pk FROM person ORDER BY pk FOR UPDATE")]
        public static partial Task<IReadOnlyList<int>> LockEveryoneAsync(BusinessDatabase db);

        [QuerySql("SELECT '?h? ?h? {=h}' || @h")]
        public static partial Task<string> PatternsAsync(BusinessDatabase db, string h);
    }
}
