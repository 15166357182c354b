using System.Transactions;
using BusinessDb.Runtime.Tests.Live;
using Dapper;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Database;

public sealed partial class SettingsTests() : DatabaseTest(Schema + ChangeTrigger.Sql("notes", "public", "note"))
{
    private const string Schema = """
        DO $$ BEGIN CREATE ROLE settings_clerk; EXCEPTION WHEN duplicate_object THEN END $$;
        CREATE TABLE note (
            id serial PRIMARY KEY, body text NOT NULL, author text,
            tenant int NOT NULL DEFAULT nullif(current_setting('app.tenant', true), '')::int);
        INSERT INTO note (body, tenant) VALUES ('first', 1), ('second', 2), ('third', 1);
        ALTER TABLE note ENABLE ROW LEVEL SECURITY;
        CREATE POLICY own ON note USING (tenant = nullif(current_setting('app.tenant', true), '')::int);

        CREATE TABLE audit (id serial, entry text);
        CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            INSERT INTO audit (entry) VALUES (current_user || ' ' || current_setting('app.user', true));
            RETURN NULL;
        END $$;
        CREATE CONSTRAINT TRIGGER audit AFTER INSERT OR UPDATE OR DELETE ON note
            INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION audit();

        CREATE PROCEDURE sign_all(commit_first boolean) LANGUAGE plpgsql AS $$
        BEGIN
            IF commit_first THEN COMMIT; END IF;
            UPDATE note SET author = 'signed';
        END $$;
        GRANT USAGE ON SCHEMA public TO settings_clerk;
        GRANT ALL ON ALL TABLES IN SCHEMA public TO settings_clerk;
        GRANT ALL ON ALL SEQUENCES IN SCHEMA public TO settings_clerk;
        """;

    public enum Mood
    {
        Calm,
        Busy,
    }

    [Test]
    public async Task Every_write_runs_with_them_up_to_its_commit([Values("one trip", "two trips", "multiplexing")] string way)
    {
        await using var pool = BusinessDatabase.Create(
            $"{ConnectionString};Multiplexing={way is "multiplexing"};Max Auto Prepare=20",
            new() { OneTripSaves = way is "one trip" });
        var db = Clerk(pool, 1).WithSettings(("app.user", "O'Hara; --"));
        var notes = await Note.AllAsync(db);

        notes[0].Body = "saved";
        await notes[0].SaveAsync(db);
        (notes[0].Body, notes[1].Body) = ("one", "two");
        await db.SaveAllAsync(notes);
        await (await Note.CreateAsync(db, "fourth")).DeleteAsync(db);
        Assert.That(await Note.SignAllAsync(db), Is.EqualTo(2));
        await db.TransactAsync(transaction => Note.CreateAsync(transaction, "fifth"));

        Assert.That(
            await ScalarAsync<string>("SELECT string_agg(DISTINCT entry, ',') || count(*) FROM audit"),
            Is.EqualTo("settings_clerk O'Hara; --8"));
    }

    [Test]
    public async Task Every_read_runs_with_them()
    {
        var db = Clerk(Db, 2);

        Assert.That(await Note.FindAsync(db, 1), Is.Null);
        Assert.That((await Note.QueryAsync(db, $"SELECT *, xmin FROM note")).Select(note => note.Id), Is.EqualTo([2]));
        Assert.That(await Note.BodiesAsync(db).ToListAsync(), Is.EqualTo(["second"]));
        Assert.That(
            await db.QueryHistoryAsync<Note>($"SELECT body, current_user AS modified_by, now() AS modified_when FROM note"),
            Has.One.Items.And.All.Property(nameof(Revision.Who)).EqualTo("settings_clerk"));
    }

    [Test]
    public async Task A_conflict_shows_nothing_that_the_caller_may_not_read([Values] bool oneTripSaves)
    {
        await using var pool = BusinessDatabase.Create(ConnectionString, new() { OneTripSaves = oneTripSaves });
        var db = Clerk(pool, 1);
        var note = await Note.FetchAsync(db, 1);
        await SqlAsync("UPDATE note SET tenant = 2, body = 'secret' WHERE id = 1");

        note.Body = "mine";
        var conflict = (await note.TrySaveAsync(db)).Conflict!;

        Assert.That((conflict.Kind, conflict.Fields.Single().Theirs), Is.EqualTo((ConflictKind.Deleted, (object?)null)));
    }

    [Test]
    public async Task A_transaction_keeps_them_whatever_comes_first([Values("dapper", "failure", "cancellation")] string first)
    {
        var db = Clerk(Db, 1);
        var note = await Note.FetchAsync(db, 1);
        note.Body = "";
        await using var transaction = await db.BeginTransactionAsync();

        await (first switch
        {
            "failure" => ThrowsAsync<PostgresException>(() => Note.CreateAsync(transaction, null)),
            "cancellation" => ThrowsAsync<OperationCanceledException>(() => note.SaveAsync(transaction, new(canceled: true))),
            _ => Task.CompletedTask,
        });

        Assert.That(await transaction.Connection.QueryAsync<int>("SELECT id FROM note ORDER BY id"), Is.EqualTo([1, 3]));
        Assert.That(await Note.AllAsync(transaction), Has.Count.EqualTo(2));
    }

    [Test]
    public async Task A_procedure_cannot_shed_them_by_committing()
    {
        await using var pool = BusinessDatabase.Create(ConnectionString + ";Maximum Pool Size=1");
        var db = Clerk(pool, 2);

        var error = await ThrowsAsync<PostgresException>(() => Note.CallAsync(db, commitFirst: true));
        await Note.CallAsync(db, commitFirst: false);

        Assert.That(error.SqlState, Is.EqualTo(PostgresErrorCodes.InvalidTransactionTermination));
        Assert.That(await ScalarAsync<int[]>("SELECT array_agg(id) FROM note WHERE author = 'signed'"), Is.EqualTo([2]));
    }

    [Test]
    public async Task A_timeout_holds_for_the_statement_that_it_travels_with_and_for_no_other()
    {
        await using var pool = BusinessDatabase.Create(ConnectionString + ";Maximum Pool Size=1;No Reset On Close=true");

        var error = await ThrowsAsync<PostgresException>(() => Note.SleepAsync(pool.WithSettings(("statement_timeout", "50ms"))));

        Assert.That(error.SqlState, Is.EqualTo(PostgresErrorCodes.QueryCanceled));
        Assert.That(await Note.SettingAsync(pool, "statement_timeout"), Is.EqualTo("0"));
    }

    [Test]
    public async Task A_second_call_adds_or_replaces_and_leaves_the_first_alone()
    {
        var first = Db.WithSettings(("app.a", "1"), ("app.b", "2"));
        var second = first.WithSettings(("APP.A", "3"), ("app.c", "4"));
        await first.WithSettings().DisposeAsync();

        Assert.That((await AllAsync(first), await AllAsync(second), await AllAsync(Db)), Is.EqualTo(("12", "324", "")));

        static async Task<string> AllAsync(BusinessDatabase db) =>
            await Note.SettingAsync(db, "app.a") + await Note.SettingAsync(db, "app.b") + await Note.SettingAsync(db, "app.c");
    }

    [Test]
    public async Task A_setting_that_the_server_refuses_stops_the_work()
    {
        var db = Db.WithSettings(("role", "nobody_has_this_name"));
        await using var transaction = await db.BeginTransactionAsync();

        await ThrowsAsync<PostgresException>(() => Note.SignAllAsync(db));
        await ThrowsAsync<PostgresException>(() => Note.SignAllAsync(transaction));
        await ThrowsAsync<PostgresException>(() => Note.SignAllAsync(transaction));
        await ThrowsAsync<BusinessDbException>(() => transaction.CommitAsync());

        Assert.That(await ScalarAsync<long>("SELECT count(author) FROM note"), Is.Zero);
    }

    [Test]
    public async Task They_are_refused_where_they_would_outlive_the_call_or_have_no_effect()
    {
        await using var connection = await ConnectAsync();
        await using var transaction = await Db.BeginTransactionAsync();
        (string, string)[] unusable =
        [
            ("role", null!), (" ", "1"), ("app.a", "\0"), ("default_transaction_read_only", "on"),
            ("client_min_messages", "error"),
        ];

        Assert.That(() => Clerk(transaction, 1), Throws.InvalidOperationException.With.Message.Contains("outlive"));
        Assert.That(() => Clerk(BusinessDatabase.From(connection), 1), Throws.InvalidOperationException);
        Array.ForEach(unusable, setting => Assert.That(() => Db.WithSettings(setting), Throws.ArgumentException));
        using var scope = new TransactionScope(TransactionScopeAsyncFlowOption.Enabled);
        await ThrowsAsync<InvalidOperationException>(() => Note.AllAsync(Clerk(Db, 1)));
    }

    [Test]
    public async Task Live_queries_load_with_them_and_share_one_listening_connection()
    {
        await using var pool = BusinessDatabase.Create(ConnectionString + ";Maximum Pool Size=2");
        await using var one = Live(Clerk(pool, 1));
        await using var two = Live(Clerk(pool, 2));
        await using var ofOne = one.SubscribeAsync().Subscribe();
        await using var ofTwo = two.SubscribeAsync().Subscribe();
        Assert.That(((await ofOne.NextAsync()).Count, (await ofTwo.NextAsync()).Count), Is.EqualTo((2, 1)));

        await Note.CreateAsync(Clerk(pool, 1), "fourth");

        Assert.That(((await ofOne.NextAsync()).Count, (await ofTwo.NextAsync()).Count), Is.EqualTo((3, 1)));

        static LiveQuery<Note> Live(BusinessDatabase db) => new(db, "notes", ["note"], _ => Note.AllAsync(db));
    }

    [Test]
    public async Task Each_tenant_may_have_a_schema_with_an_enum_of_its_own_even_one_newer_than_the_pool()
    {
        await using var pool = BusinessDatabase.Create(ConnectionString + ";Maximum Pool Size=1");
        string[] tenants = ["tenant_a", "tenant_b", "tenant_c"];
        for (var round = 0; round < 6; round++)
        {
            await SqlAsync(round >= tenants.Length ? "SELECT 1" : $"""
                CREATE SCHEMA {tenants[round]};
                SET search_path = {tenants[round]};
                CREATE TYPE mood AS ENUM ('calm', 'busy');
                CREATE TABLE desk AS SELECT 1 AS id, 'calm'::mood AS mood;
                """);
            foreach (var db in tenants.Take(round + 1).Select(tenant => pool.WithSettings(("search_path", tenant))))
            {
                // In a transaction, a statement prepared for another tenant could not be tried again.
                await using var transaction = await db.BeginTransactionAsync();
                var desk = await Desk.FetchAsync(transaction, 1);
                desk.Mood = desk.Mood is Mood.Calm ? Mood.Busy : Mood.Calm;
                await desk.SaveAsync(transaction);
                Assert.That(await Desk.InMoodAsync(transaction, desk.Mood), Has.One.Items);
                await transaction.CommitAsync();
            }
        }

        const string Moods = "SELECT concat(a.mood, b.mood, c.mood) FROM tenant_a.desk a, tenant_b.desk b, tenant_c.desk c";
        Assert.That(await ScalarAsync<string>(Moods), Is.EqualTo("calmbusycalm"));
    }

    [Test]
    public async Task Each_scope_of_a_container_gets_its_own([Values(null, "notes")] string? key, [Values] bool borrowsThePool)
    {
        var services = new ServiceCollection().AddScoped<Request>();
        services.AddKeyedSingleton(key, (_, _) => NpgsqlDataSource.Create(ConnectionString));
        _ = (key, borrowsThePool) switch
        {
            (null, true) => services.AddBusinessDb().AddBusinessDbSettings(SettingsOf),
            (null, false) => services.AddBusinessDb(ConnectionString).AddBusinessDbSettings(SettingsOf),
            (_, true) => services.AddKeyedBusinessDb(key).AddKeyedBusinessDbSettings(key, SettingsOf),
            _ => services.AddKeyedBusinessDb(key, ConnectionString).AddKeyedBusinessDbSettings(key, SettingsOf),
        };
        await using var provider = services.BuildServiceProvider(validateScopes: true);

        Assert.That((await CountAsync("1"), await CountAsync("2")), Is.EqualTo((2, 1)));
        Assert.That(() => provider.GetKeyedService<BusinessDatabase>(key), Throws.InvalidOperationException);

        static (string, string)[] SettingsOf(IServiceProvider scope) =>
            [("role", "settings_clerk"), ("app.tenant", scope.GetRequiredService<Request>().Tenant)];

        async Task<int> CountAsync(string tenant)
        {
            await using var scope = provider.CreateAsyncScope();
            scope.ServiceProvider.GetRequiredService<Request>().Tenant = tenant;
            return (await Note.AllAsync(scope.ServiceProvider.GetRequiredKeyedService<BusinessDatabase>(key))).Count;
        }
    }

    [Test]
    public void A_registration_that_lacks_what_it_builds_on_says_what()
    {
        using var provider = new ServiceCollection().AddBusinessDb().BuildServiceProvider();

        Assert.That(
            provider.GetService<BusinessDatabase>, Throws.InvalidOperationException.With.Message.Contains("NpgsqlDataSource"));
        Assert.That(
            () => new ServiceCollection().AddBusinessDbSettings(_ => []),
            Throws.InvalidOperationException.With.Message.Contains("AddBusinessDb first"));
    }

    private static BusinessDatabase Clerk(BusinessDatabase db, int tenant) =>
        db.WithSettings(("role", "settings_clerk"), ("app.tenant", $"{tenant}"));

    public sealed class Request
    {
        public string Tenant { get; set; } = "";
    }

    [FetchSql("SELECT *, xmin FROM note WHERE id = @id")]
    [StoreSql("UPDATE note SET body = @body WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    [DeleteSql("DELETE FROM note WHERE id = @id AND xmin = @xmin")]
    public sealed partial class Note
    {
        public partial int Id { get; }
        [Updatable] public partial string Body { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [QuerySql("SELECT *, xmin FROM note ORDER BY id")]
        public static partial Task<IReadOnlyList<Note>> AllAsync(BusinessDatabase db);

        [QuerySql("SELECT body FROM note ORDER BY id")]
        public static partial IAsyncEnumerable<string> BodiesAsync(BusinessDatabase db);

        [QuerySql("SELECT current_setting(@name, true)")]
        public static partial Task<string?> SettingAsync(BusinessDatabase db, string name);

        [CreateSql("INSERT INTO note (body) VALUES (@body) RETURNING id")]
        public static partial Task<Note> CreateAsync(BusinessDatabase db, string? body);

        [ExecuteSql("UPDATE note SET author = 'signed'")]
        public static partial Task<int> SignAllAsync(BusinessDatabase db);

        [ExecuteSql("CALL sign_all(@commitFirst)")]
        public static partial Task CallAsync(BusinessDatabase db, bool commitFirst);

        [ExecuteSql("SELECT pg_sleep(20)")]
        public static partial Task SleepAsync(BusinessDatabase db);
    }

    [FetchSql("SELECT *, xmin FROM desk WHERE id = @id")]
    [StoreSql("UPDATE desk SET mood = @mood WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    public sealed partial class Desk
    {
        public partial int Id { get; }
        [Updatable] public partial Mood Mood { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [QuerySql("SELECT *, xmin FROM desk WHERE mood = @mood")]
        public static partial Task<IReadOnlyList<Desk>> InMoodAsync(BusinessDatabase db, Mood mood);
    }
}
