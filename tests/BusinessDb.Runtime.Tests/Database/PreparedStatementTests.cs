using Dapper;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Runtime.Tests.Database;

/// <summary>Each test warms one connection until its statements are prepared, and then makes them wrong.</summary>
[TestFixture(true)]
[TestFixture(false)]
[NonParallelizable]
public sealed partial class PreparedStatementTests(bool oneTripSaves) : DatabaseTest(Schema, oneTripSaves)
{
    private const string Schema = """
        CREATE TABLE device (
            id int PRIMARY KEY, name varchar(8) NOT NULL, state text NOT NULL DEFAULT 'off',
            version uuid NOT NULL DEFAULT gen_random_uuid());
        CREATE TABLE port (id int PRIMARY KEY, address inet NOT NULL DEFAULT '192.0.2.1');
        CREATE VIEW v_devices AS SELECT *, d.xmin AS xmin_device, p.xmin AS xmin_port FROM device d JOIN port p USING (id);
        INSERT INTO device VALUES (1, 'one'), (2, 'two');
        INSERT INTO port VALUES (1), (2);
        """;

    private const string GainAColumn = """
        CREATE OR REPLACE VIEW v_devices AS
            SELECT *, d.xmin AS xmin_device, p.xmin AS xmin_port, 1 AS gained FROM device d JOIN port p USING (id)
        """;

    private const string TextToEnum = """
        DROP VIEW v_devices;
        CREATE TYPE state AS ENUM ('off', 'on');
        ALTER TABLE device ALTER state DROP DEFAULT, ALTER state TYPE state USING state::state;
        """;

    private const string ReplaceTheEnum = """
        ALTER TYPE state RENAME TO old_state;
        CREATE TYPE state AS ENUM ('off', 'on', 'standby');
        ALTER TABLE device ALTER state TYPE state USING state::text::state;
        DROP TYPE old_state;
        """;

    public enum State
    {
        Off,
        On,
    }

    [Test]
    public async Task A_parameter_that_Npgsql_refuses_fails_once_and_retires_the_connection([Values(1, 256)] int slots)
    {
        await using var db = Connect($"Max Auto Prepare={slots};Auto Prepare Min Usages=1");
        var device = await Device.FetchAsync(db, 1);
        var process = await Device.ProcessAsync(db);
        var address = device.Address;
        (device.Name, device.Address) = ("new", default);

        var error = await ThrowsAsync<FieldMappingException>(() => device.SaveAsync(db));
        device.Address = new(address.Address, 24);
        await device.SaveAsync(db);

        Assert.That(error.Message, Does.StartWith("Npgsql refused a parameter"));
        Assert.That(await Device.ProcessAsync(db), Is.Not.EqualTo(process));
        Assert.That(await NamesAsync(), Is.EqualTo("new,two"));
    }

    [Test]
    public async Task After_a_refused_parameter_a_borrowed_transaction_goes_on([Values(3, 256)] int slots)
    {
        await using var connection = await BorrowAsync($"Max Auto Prepare={slots}");
        await using var transaction = await connection.BeginTransactionAsync();
        var db = BusinessDatabase.From(transaction);
        var device = await Device.FetchAsync(db, 1);
        var address = device.Address;
        (device.Name, device.Address) = ("new", default);

        await ThrowsAsync<FieldMappingException>(() => device.SaveAsync(db));
        device.Address = new(address.Address, 24);
        await device.SaveAsync(db);
        await transaction.CommitAsync();

        Assert.That(await NamesAsync(), Is.EqualTo("new,two"));
    }

    [Test]
    public async Task A_statement_that_fails_while_it_is_being_prepared_works_the_next_time()
    {
        await using var db = Connect("Auto Prepare Min Usages=1");
        var device = await Device.FetchAsync(db, 1);

        // The planner finds both errors, before the server has described the statement.
        device.Name = "much too long";
        await ThrowsAsync<PostgresException>(() => device.SaveAsync(db));
        await ThrowsAsync<PostgresException>(() => Device.ShareAsync(db, 0));
        device.Name = "new";
        await device.SaveAsync(db);

        Assert.That((await Device.ShareAsync(db, 4), await NamesAsync()), Is.EqualTo((25, "new,two")));
    }

    [Test]
    public async Task TransactAsync_runs_again_after_a_view_has_gained_a_column()
    {
        await using var db = Connect();
        await WarmAsync(db);
        await SqlAsync(GainAColumn);

        await db.TransactAsync(async transaction =>
        {
            var device = await Device.FetchAsync(transaction, 1);
            device.Name = $"{(await Device.AllAsync(transaction)).Count} in all";
            await device.SaveAsync(transaction);
        });

        Assert.That(await NamesAsync(), Is.EqualTo("2 in all,two"));
    }

    [Test]
    public async Task A_conflict_after_a_view_has_gained_a_column_leaves_the_transaction_usable()
    {
        await using var db = Connect();
        var device = await WarmAsync(db);
        await SqlAsync($"{GainAColumn}; UPDATE device SET state = 'on'");
        await using var transaction = await db.BeginTransactionAsync();

        device.Name = "new";
        Assert.That((await device.TrySaveAsync(transaction)).Conflict!.TryMerge(), Is.True);
        await device.SaveAsync(transaction);
        await transaction.CommitAsync();

        Assert.That(await NamesAsync(), Is.EqualTo("new,two"));
    }

    [Test]
    public async Task A_change_of_a_columns_type_fails_nothing(
        [Values("save", "save in a transaction", "execute", "query", "transact")] string first, [Values] bool wasEnum)
    {
        await SqlAsync(wasEnum ? TextToEnum : "SELECT 1");
        await using var db = Connect();
        var lamp = await Lamp.FetchAsync(db, 1);
        for (var i = 0; i < 4; i++)
        {
            await Lamp.SwitchAsync(db, 2, State.On);
            await Lamp.CountAsync(db, State.On);
            await ToggleAsync(db, lamp);
            await db.TransactAsync(transaction => ToggleAsync(transaction, lamp));
        }

        // The rewrite gives each row a new xmin, but leaves the version column alone.
        await SqlAsync(wasEnum ? ReplaceTheEnum : TextToEnum);
        await (first switch
        {
            "save" => ToggleAsync(db, lamp),
            "execute" => Lamp.SwitchAsync(db, 2, State.On),
            "query" => Lamp.CountAsync(db, State.On),
            "transact" => db.TransactAsync(transaction => Lamp.CountAsync(transaction, State.On)),
            _ => db.TransactAsync(async transaction => await ToggleAsync(transaction, await Lamp.FetchAsync(transaction, 1))),
        });

        lamp = await Lamp.FetchAsync(db, 1);
        await ToggleAsync(db, lamp);
        Assert.That(await Lamp.CountAsync(db, State.On), Is.EqualTo(first.StartsWith("save", StringComparison.Ordinal) ? 1 : 2));
    }

    [Test]
    public async Task A_search_path_that_moves_between_schemas_with_enums_of_their_own_fails_nothing()
    {
        await SqlAsync($"""
            {TextToEnum}
            DROP SCHEMA IF EXISTS other CASCADE;
            CREATE SCHEMA other;
            CREATE TYPE other.state AS ENUM ('on', 'off');
            CREATE TABLE other.device AS SELECT id, version, state::text::other.state FROM device;
            """);
        await using var connection = await BorrowAsync("Max Auto Prepare=256");
        var db = BusinessDatabase.From(connection);

        foreach (var schema in new[] { "public", "other", "public", "other", "other" })
        {
            await connection.ExecuteAsync($"SET search_path = {schema}");
            await ToggleAsync(db, await Lamp.FetchAsync(db, 1));
        }

        const string Both = "SELECT a.state || ' ' || b.state FROM device a JOIN other.device b USING (id) WHERE id = 1";
        Assert.That(await ScalarAsync<string>(Both), Is.EqualTo("off on"));
    }

    [Test]
    public async Task Rows_from_a_cursor_are_read_by_that_cursors_columns()
    {
        await using var db = Connect();
        await using var transaction = await db.BeginTransactionAsync();

        foreach (var columns in new[] { "id, name, state", "id, name, state", "id, name, state", "id, state, name" })
        {
            await transaction.Connection.ExecuteAsync($"""
                CLOSE ALL;
                DECLARE c CURSOR FOR SELECT {columns}, address, xmin_device, xmin_port FROM v_devices WHERE id = 1
                """);
            var device = (await Device.QueryAsync(transaction, $"-- the rest\n/* of /* it */ */ fetch ALL FROM c;")).Single();

            Assert.That((device.Name, device.State), Is.EqualTo(("one", "off")));
        }
    }

    [Test]
    public async Task Statements_are_prepared_again_after_a_change_and_stay_so_through_conflicts()
    {
        await using var db = Connect();
        await WarmAsync(db);
        await SqlAsync(GainAColumn);
        var device = await WarmAsync(db);
        await SqlAsync("UPDATE device SET state = 'on'");
        device.Name = "new";

        for (var i = 0; i < 10; i++)
        {
            Assert.That((await device.TrySaveAsync(db)).Succeeded, Is.False);
        }

        Assert.That(await Device.MostRunsOfAnUpdateAsync(db), Is.AtLeast(10));
    }

    [Test]
    public async Task One_setting_keeps_a_prepared_statement_from_its_generic_plan([Values] bool isSet)
    {
        await using var pool = Connect();
        var db = isSet ? pool.WithSettings(("plan_cache_mode", "force_custom_plan")) : pool;

        for (var i = 0; i < 10; i++)
        {
            await Device.FetchAsync(db, 1);
        }

        Assert.That(await Device.GenericPlansOfTheFetchAsync(pool), isSet ? Is.Zero : Is.Positive);
    }

    private static async Task<Device> WarmAsync(BusinessDatabase db)
    {
        for (var i = 0; i < 3; i++)
        {
            var device = await Device.FetchAsync(db, 1);
            device.Name = i == 2 ? "one" : $"warm {i}";
            await device.SaveAsync(db);
            await Device.AllAsync(db);
        }

        return await Device.FetchAsync(db, 1);
    }

    private static Task ToggleAsync(BusinessDatabase db, Lamp lamp)
    {
        lamp.State = lamp.State is State.On ? State.Off : State.On;
        return lamp.SaveAsync(db);
    }

    private BusinessDatabase Connect(string settings = "") =>
        BusinessDatabase.Create($"{ConnectionString};Maximum Pool Size=1;{settings}", new() { OneTripSaves = OneTripSaves });

    private async Task<NpgsqlConnection> BorrowAsync(string settings)
    {
        var connection = new NpgsqlConnection($"{ConnectionString};Pooling=false;Auto Prepare Min Usages=1;{settings}");
        await connection.OpenAsync();
        return connection;
    }

    private Task<string?> NamesAsync() => ScalarAsync<string>("SELECT string_agg(name, ',' ORDER BY id) FROM device");

    [FetchSql("SELECT * FROM v_devices WHERE id = @id")]
    [StoreSql("UPDATE device SET name = @name WHERE id = @id AND xmin = @xmin_device RETURNING xmin AS xmin_device")]
    [StoreSql("UPDATE port SET address = @address WHERE id = @id AND xmin = @xmin_port RETURNING xmin AS xmin_port")]
    public sealed partial class Device
    {
        public partial int Id { get; }
        public partial string State { get; }
        [Updatable] public partial string Name { get; set; }
        [Updatable] public partial NpgsqlInet Address { get; set; }
        [RowVersion] public partial uint XminDevice { get; }
        [RowVersion] public partial uint XminPort { get; }

        [QuerySql("SELECT * FROM v_devices")]
        public static partial Task<IReadOnlyList<Device>> AllAsync(BusinessDatabase db);

        [QuerySql("SELECT 100 / @among")]
        public static partial Task<int> ShareAsync(BusinessDatabase db, int among);

        [QuerySql("SELECT pg_backend_pid()")]
        public static partial Task<int> ProcessAsync(BusinessDatabase db);

        [QuerySql("SELECT max(generic_plans + custom_plans) FROM pg_prepared_statements WHERE statement ~ 'UPDATE device'")]
        public static partial Task<long> MostRunsOfAnUpdateAsync(BusinessDatabase db);

        [QuerySql("SELECT max(generic_plans) FROM pg_prepared_statements WHERE statement ~ '^SELECT . FROM v_devices WHERE'")]
        public static partial Task<long> GenericPlansOfTheFetchAsync(BusinessDatabase db);
    }

    [FetchSql("SELECT id, state, version FROM device WHERE id = @id")]
    [StoreSql("""
        UPDATE device SET state = @state, version = gen_random_uuid() WHERE id = @id AND version = @version RETURNING version
        """)]
    public sealed partial class Lamp
    {
        public partial int Id { get; }
        [Updatable] public partial State State { get; set; }
        [RowVersion] public partial Guid Version { get; }

        [ExecuteSql("UPDATE device SET state = @state WHERE id = @id")]
        public static partial Task SwitchAsync(BusinessDatabase db, int id, State state);

        [QuerySql("SELECT count(*) FROM device WHERE state = @state")]
        public static partial Task<int> CountAsync(BusinessDatabase db, State state);
    }
}
