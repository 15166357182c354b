using BusinessDb.Resilience.Tests.Banking;
using BusinessDb.Resilience.Tests.Proxy;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Deployment;

/// <summary>Callers with settings of their own on few connections, none of which is ever reset.</summary>
internal sealed partial class TenantTests
{
    private const int Tenants = 8;

    private const string Schema = """
        CREATE ROLE tenant_clerk;
        CREATE TABLE counter (id int PRIMARY KEY, count int NOT NULL DEFAULT 0 CHECK (count >= 0));
        INSERT INTO counter SELECT generate_series(1, 8);
        GRANT ALL ON counter, account, ledger, v_accounts TO tenant_clerk;
        ALTER TABLE counter ENABLE ROW LEVEL SECURITY;
        CREATE POLICY own ON counter USING (id = nullif(current_setting('app.tenant', true), '')::int);
        """;

    private Bank _bank = null!;

    [OneTimeSetUp]
    public async Task StartAsync() => _bank = await Bank.CreateAsync(await SharedServer.GetAsync(), Schema);

    [OneTimeTearDown]
    public async Task StopAsync() => await _bank.DisposeAsync();

    [Test]
    public async Task No_caller_sees_anothers_rows_or_settings([Values] bool throughPgBouncer)
    {
        await _bank.ExecuteAsync("UPDATE counter SET count = 0");
        await using var bouncer = throughPgBouncer
            ? await PgBouncer.StartAsync(_bank.ConnectionString, serverConnections: 3)
            : null;
        await using var db = BusinessDatabase.Create(
            (bouncer is null ? $"{_bank.ConnectionString};Maximum Pool Size=3" : $"{bouncer.ConnectionString};Max Auto Prepare=0")
            + ";No Reset On Close=true;Timeout=120;Cancellation Timeout=60000");

        var increments = await Task.WhenAll(
            Enumerable.Range(1, Tenants).Select(tenant => Task.Run(() => CallAsync(db, tenant, throughPgBouncer ? 100 : 300))));

        Assert.That(await _bank.ScalarAsync<int[]>("SELECT array_agg(count ORDER BY id) FROM counter"), Is.EqualTo(increments));
    }

    [Test]
    public async Task Settings_cost_no_round_trip([Values] bool oneTripSaves)
    {
        using var proxy = new PostgresProxy(_bank.ConnectionString);
        await using var db = Bank.Connect(proxy.ConnectionString, oneTripSaves);
        await Account.FindAsync(db, 0);

        int[] expected = [1, oneTripSaves ? 1 : 2, 3, 2];
        Assert.That(await TripsAsync(db), Is.EqualTo(expected));
        Assert.That(await TripsAsync(For(db, 1)), Is.EqualTo(expected));

        async Task<List<long>> TripsAsync(BusinessDatabase caller)
        {
            var key = await _bank.AddAccountAsync();
            var account = await Account.FetchAsync(caller, key);
            account.Deposit(1);
            Func<Task>[] operations =
            [
                () => Account.FetchAsync(caller, key),
                () => account.SaveAsync(caller),
                () => Account.OpenAsync(caller, -key),
                async () =>
                {
                    await using var transaction = await caller.BeginTransactionAsync();
                    await Account.FetchAsync(transaction, key);
                    await transaction.CommitAsync();
                },
            ];
            var trips = new List<long>();
            foreach (var operation in operations)
            {
                var before = proxy.RoundTrips;
                await operation();
                trips.Add(proxy.RoundTrips - before);
            }

            return trips;
        }
    }

    private static BusinessDatabase For(BusinessDatabase db, int tenant) =>
        db.WithSettings(("role", "tenant_clerk"), ("app.tenant", $"{tenant}"));

    /// <returns>How many increments were committed.</returns>
    private static async Task<int> CallAsync(BusinessDatabase plain, int tenant, int requests)
    {
        var random = new Random(tenant);
        var increments = 0;
        for (var request = 0; request < requests; request++)
        {
            var db = For(plain, tenant);
            switch (random.Next(60))
            {
                case 0:
                    using (var cancellation = new CancellationTokenSource(random.Next(10)))
                    {
                        // A cancellation that overtakes its statement is lost, and the short sleep then ends by itself.
                        await Counter.SleepAsync(db, cancellation.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                    }

                    break;
                case 1:
                    Assert.That(await Counter.EndlessAsync(db).FirstAsync(), Is.EqualTo(tenant));
                    break;
                case < 10:
                    await Assert.ThatAsync(() => AddAsync(db, tenant, -1_000_000), Throws.TypeOf<PostgresException>());
                    break;
                case < 20:
                    await AddAsync(db, tenant, 1);
                    increments++;
                    break;
                case < 30:
                    await using (var transaction = await db.BeginTransactionAsync())
                    {
                        await AddAsync(transaction, tenant, 1);
                        if (random.Next(2) == 0)
                        {
                            await transaction.CommitAsync();
                            increments++;
                        }
                    }

                    break;
                case < 45:
                    Assert.That(await Counter.ViewAsync(db), Is.EqualTo($"true {tenant} {tenant}"));
                    break;
                default:
                    Assert.That(await Counter.ViewAsync(plain), Is.EqualTo("false  1,2,3,4,5,6,7,8"));
                    break;
            }
        }

        return increments;
    }

    private static async Task AddAsync(BusinessDatabase db, int tenant, int amount)
    {
        var counter = await Counter.FetchAsync(db, tenant);
        counter.Count += amount;
        await counter.SaveAsync(db);
    }

    [FetchSql("SELECT *, xmin FROM counter WHERE id = @id")]
    [StoreSql("UPDATE counter SET count = @count WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Counter
    {
        public partial int Id { get; }
        [Updatable] public partial int Count { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [QuerySql("""
            SELECT format(
                '%s %s %s', (current_user = 'tenant_clerk')::text, current_setting('app.tenant', true),
                string_agg(id::text, ',' ORDER BY id))
            FROM counter
            """)]
        public static partial Task<string> ViewAsync(BusinessDatabase db);

        [QuerySql("SELECT id + 0 * generate_series(1, 2000000000) FROM counter")]
        public static partial IAsyncEnumerable<int> EndlessAsync(BusinessDatabase db);

        [ExecuteSql("SELECT pg_sleep(0.05)")]
        public static partial Task SleepAsync(BusinessDatabase db, CancellationToken cancellationToken);
    }
}
