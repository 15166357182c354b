using System.Reflection;
using Dapper;

namespace BusinessDb.Tool.Tests.Scaffolding;

/// <summary>Views as people write them, which list no <c>xmin</c>.</summary>
internal sealed class ViewTests
{
    private const string Schema = """
        CREATE TABLE address (id int PRIMARY KEY, city text NOT NULL, is_public boolean NOT NULL DEFAULT true, note text);
        CREATE TABLE person (id int PRIMARY KEY, name text NOT NULL, home int REFERENCES address);
        CREATE TABLE animal (id int PRIMARY KEY, name text);
        CREATE TABLE dog () INHERITS (animal);
        INSERT INTO address SELECT n, 'City ' || n, n <> 3 FROM generate_series(1, 3000) n;
        INSERT INTO person SELECT n, 'Person ' || n, nullif(n, 4) FROM generate_series(1, 3000) n;

        CREATE VIEW resident AS SELECT p.id, p.name, a.id AS address_id, a.city FROM person p JOIN address a ON a.id = p.home;
        CREATE VIEW listed AS SELECT p.*, a.city FROM person p LEFT JOIN address a ON a.id = p.home AND a.is_public;
        CREATE VIEW noted AS SELECT p.*, a.note FROM person p LEFT JOIN address a ON a.id = p.home AND a.is_public;
        CREATE VIEW pet AS TABLE animal;
        CREATE MATERIALIZED VIEW frozen AS TABLE resident;
        CREATE UNIQUE INDEX ON frozen (id);
        CREATE VIEW thawed AS TABLE frozen;
        CREATE VIEW total AS SELECT count(*) AS people, sum(id)::money AS worth FROM person;
        ANALYZE;
        """;

    private const string OwnQuery = """
        namespace Model;

        public partial class Resident
        {
            [BusinessDb.QuerySql(SelectSql + " WHERE city = @city AND id > 0 ORDER BY name")]
            public static partial System.Threading.Tasks.Task<Resident> InAsync(BusinessDb.BusinessDatabase db, string city);
        }
        """;

    private string _database = null!;
    private Scaffolded _scaffolded = null!;
    private Dictionary<string, LoadedClass> _classes = null!;
    private BusinessDatabase _db = null!;

    [OneTimeSetUp]
    public async Task ScaffoldAsync()
    {
        _database = await SharedServer.CreateDatabaseAsync(Schema);
        _scaffolded = await Scaffolded.FromAsync(_database, "resident", "listed", "noted", "pet", "frozen", "thawed", "total");
        _classes = await _scaffolded.BuildAsync(_database, OwnQuery);
        _db = BusinessDatabase.Create(_database);
    }

    [OneTimeTearDown]
    public async Task CloseAsync() => await _db.DisposeAsync();

    [Test]
    public void The_fetch_joins_each_table_back_and_keeps_the_select_for_other_queries() => Assert.That(
        _scaffolded.Files["Resident"],
        Does.Contain("""[FetchSql(SelectSql + " WHERE id = @id")]""").And.Contain(""""
                public const string SelectSql = """
                    SELECT *
                    FROM (
                        SELECT v.*, t1.xmin AS xmin_person, t2.xmin AS xmin_address
                        FROM public.resident AS v
                        JOIN public.person AS t1 ON t1.id = v.id
                        JOIN public.address AS t2 ON t2.id = v.address_id
                    ) AS v
                    """;
            """"));

    [TestCase(10, "Name", "UPDATE person SET name = 'theirs' WHERE id = 10")]
    [TestCase(11, "City", "UPDATE address SET city = 'theirs' WHERE id = 11")]
    public async Task A_writer_who_commits_while_the_save_waits_is_not_overwritten(int id, string field, string write)
    {
        await using var other = await Sql.OpenAsync(_database);
        await other.ExecuteAsync($"BEGIN; {write}");
        var mine = await _classes["Resident"].FetchAsync(_db, id);
        mine[field] = "mine";

        var save = LoadedClass.SaveAsync(mine, _db);
        while (!save.IsCompleted && await Sql.ScalarAsync(_database, $"""
            SELECT 1 FROM pg_stat_activity WHERE {other.ProcessID} = ANY(pg_blocking_pids(pid))
            """) is null)
        {
            await Task.Delay(10);
        }

        await other.ExecuteAsync("COMMIT");

        await Assert.ThatAsync(() => save, Throws.TypeOf<ConcurrencyConflictException>());
        Assert.That((await _classes["Resident"].FetchAsync(_db, id))[field], Is.EqualTo("theirs"));
    }

    [Test]
    public async Task Writers_who_race_lose_no_edit()
    {
        await Task.WhenAll(Enumerable.Range(0, 4).Select(async _ =>
        {
            for (var saved = 0; saved < 10;)
            {
                var row = await _classes["Resident"].FetchAsync(_db, 20);
                row["City"] += "!";
                saved += (await ((dynamic)row).TrySaveAsync(_db)).Succeeded ? 1 : 0;
            }
        }));

        Assert.That(
            await Sql.ScalarAsync(_database, "SELECT city FROM address WHERE id = 20"),
            Is.EqualTo("City 20" + new string('!', 40)));
    }

    [TestCase("Resident")]
    [TestCase("Listed")]
    [TestCase("Frozen")]
    public async Task The_fetch_reads_by_index_alone_even_with_a_generic_plan(string name)
    {
        var fetch = _classes[name].Type.GetCustomAttribute<FetchSqlAttribute>()!.Sql.Replace("@id", "$1");
        await using var connection = await Sql.OpenAsync(_database);
        await connection.ExecuteAsync($"SET plan_cache_mode = force_generic_plan; PREPARE one (int) AS {fetch}");

        var plan = string.Join('\n', await connection.QueryAsync<string>("EXPLAIN EXECUTE one (7)"));

        Assert.That(plan, Does.Contain("Index Cond: (id = $1)").And.Not.Contain("Seq Scan"));
    }

    [Test]
    public async Task A_row_that_an_outer_join_left_out_gets_no_version_and_is_not_written()
    {
        var (hidden, homeless) = (await _classes["Listed"].FetchAsync(_db, 3), await _classes["Listed"].FetchAsync(_db, 4));
        (hidden["City"], homeless["Name"]) = ("unseen", "Bo");

        await LoadedClass.SaveAsync(homeless, _db);

        Assert.That(hidden["XminAddress"], Is.Null);
        await Assert.ThatAsync(() => LoadedClass.SaveAsync(hidden, _db), Throws.InstanceOf<BusinessDbException>());
        Assert.That(await Sql.ScalarAsync(_database, "SELECT city FROM address WHERE id = 3"), Is.EqualTo("City 3"));
        Assert.That(await Sql.ScalarAsync(_database, "SELECT name FROM person WHERE id = 4"), Is.EqualTo("Bo"));
    }

    [TestCase("Noted", "// public.address is not written: the view must add its xmin.")]
    [TestCase("Pet", "// public.animal is not written: the view must add its xmin.")]
    public void No_table_is_joined_where_that_could_find_another_row(string name, string note) =>
        Assert.That(_scaffolded.Files[name], Does.Contain(note));

    [TestCase("Frozen")]
    [TestCase("Thawed")]
    public void Values_that_a_materialized_view_has_kept_never_get_a_version(string name) =>
        Assert.That(_scaffolded.Files[name], Does.Contain("[FetchSql").And.Not.Contain("xmin").And.Not.Contain("Updatable"));

    [Test]
    public async Task A_report_is_a_plain_row_with_a_query() => Assert.That(
        (await _classes["Total"].ReadPlainRowsAsync(_db)).Select(row => ((long)((dynamic)row).People, ((dynamic)row).Worth)),
        Is.EqualTo([(3000L, (object)4501500m)]));
}
