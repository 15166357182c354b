using BusinessDb.Generators.SchemaRules;

namespace BusinessDb.Tool.Tests.Scaffolding;

internal sealed class ScaffoldTests
{
    private const string Schema = """
        CREATE TABLE address (pk int PRIMARY KEY, city text NOT NULL);
        CREATE TABLE person (
            pk int PRIMARY KEY, name text NOT NULL, weight numeric(4,1), notes jsonb, home int NOT NULL, work int,
            initial text GENERATED ALWAYS AS (left(name, 1)) STORED);
        CREATE TABLE link (a int, b int, c int, d int, e int, f int, PRIMARY KEY (a, b, c, d, e, f));
        CREATE TABLE log (at int, line text);
        INSERT INTO address VALUES (1, 'Leipzig'), (2, 'Halle');
        INSERT INTO person VALUES (1, 'Ada', 60, NULL, 1, 2), (2, 'Bo', NULL, NULL, 1, NULL);

        CREATE VIEW v_address AS SELECT *, xmin AS version FROM address;
        CREATE VIEW v_people AS
            SELECT p.pk, p.name AS full_name, upper(p.name) AS shout, p.xmin AS xmin_person,
                h.pk AS pk_home, h.city AS home_city, h.version AS xmin_home,
                w.pk AS pk_work, w.city AS work_city, w.version AS xmin_work
            FROM person p JOIN v_address h ON h.pk = p.home LEFT JOIN v_address w ON w.pk = p.work;
        CREATE VIEW mixed_up AS
            SELECT p.pk, h.city, h.xmin AS xmin_home, w.pk AS pk_work, w.city AS work_city
            FROM person p JOIN address h ON h.pk = p.home JOIN address w ON w.pk = p.work;
        CREATE VIEW by_join AS
            SELECT p.pk, p.home, p.name, p.xmin AS x, a.city, a.xmin AS y
            FROM person p JOIN address a ON a.pk = p.home;
        CREATE VIEW by_union AS
            SELECT 'person' AS kind, pk, name, xmin AS x FROM person
            UNION ALL SELECT 'address', pk, city, xmin FROM address;
        CREATE VIEW by_group AS SELECT home, count(*) FROM person GROUP BY home;
        CREATE VIEW by_pair AS SELECT p.pk, a.pk AS other FROM person p LEFT JOIN address a ON a.pk > p.pk;
        """;

    private string _database = null!;

    [OneTimeSetUp]
    public async Task CreateAsync() => _database = await SharedServer.CreateDatabaseAsync(Schema);

    [Test]
    public async Task A_table_is_fetched_inserted_stored_and_deleted() => Assert.That(await TextAsync("person"), Is.EqualTo(""""
        #nullable enable

        using System.ComponentModel.DataAnnotations.Schema;
        using BusinessDb;

        namespace Model;

        [FetchSql("SELECT *, xmin FROM public.person WHERE pk = @pk")]
        [InsertSql("""
            INSERT INTO public.person (pk, name, weight, notes, home, work)
            VALUES (@pk, @name, @weight, @notes, @home, @work)
            RETURNING pk
            """)]
        [StoreSql("""
            UPDATE public.person
            SET name = @name, weight = @weight, notes = @notes, home = @home, work = @work
            WHERE pk = @pk AND xmin = @xmin
            RETURNING xmin, weight, notes, initial
            """)]
        [DeleteSql("DELETE FROM public.person WHERE pk = @pk AND xmin = @xmin")]
        public sealed partial class Person
        {
            public partial int Pk { get; }
            [Updatable] public partial string Name { get; set; }
            [Updatable] public partial decimal? Weight { get; set; }
            [Updatable, Column(TypeName = "jsonb")] public partial string? Notes { get; set; }
            [Updatable] public partial int Home { get; set; }
            [Updatable] public partial int? Work { get; set; }
            public partial string? Initial { get; }
            [RowVersion] public partial uint Xmin { get; }
        }

        """"));

    [Test]
    public async Task A_table_that_is_joined_twice_is_two_targets()
    {
        var database = await SharedServer.CreateDatabaseAsync(Schema);
        var people = (await (await Scaffolded.FromAsync(database, "v_people")).BuildAsync(database))["VPerson"];
        await using var db = BusinessDatabase.Create(database);
        var (ada, stale, bo) =
            (await people.FetchAsync(db, 1), await people.FetchAsync(db, 1), await people.FetchAsync(db, 2));

        (ada["WorkCity"], stale["HomeCity"], bo["FullName"]) = ("Jena", "Gera", "Bob");
        await LoadedClass.SaveAsync(ada, db);
        await LoadedClass.SaveAsync(bo, db);

        await Assert.ThatAsync(() => LoadedClass.SaveAsync(stale, db), Throws.TypeOf<ConcurrencyConflictException>());
        Assert.That(
            ada.GetUpdatableFields().Select(field => field.Name), Is.EqualTo(["FullName", "HomeCity", "WorkCity"]));
        Assert.That(
            await Sql.ScalarAsync(database, """
                SELECT string_agg(concat_ws(' ', full_name, home_city, work_city), ', ' ORDER BY pk) FROM v_people
                """),
            Is.EqualTo("Ada Leipzig Jena, Bob Leipzig"));
    }

    [Test]
    public async Task The_key_of_one_use_and_the_xmin_of_another_are_no_write() => Assert.That(
        await TextAsync("mixed_up"),
        Does.Contain(""""
            // public.address (for city) is not written: the view must add its pk.
            [FetchSql(SelectSql + " WHERE pk = @pk")]
            [StoreSql("""
                UPDATE public.address
                SET city = @work_city
                WHERE pk = @pk_work AND xmin = @xmin_address
            """").And.Contain("    public partial string City { get; }"));

    [Test]
    public async Task A_column_that_a_join_holds_equal_to_a_key_finds_the_row_and_is_read_only() => Assert.That(
        await TextAsync("by_join"),
        Does.Contain("WHERE pk = @home AND xmin = @y").And.Contain("    public partial int Home { get; }"));

    [TestCase("by_union", "WHERE kind = @kind AND pk = @pk\")]")]
    [TestCase("by_group", "WHERE home = @home\")]")]
    [TestCase("by_pair", "WHERE pk = @pk AND (other = @other OR (other IS NULL AND @other IS NULL))\")]")]
    public async Task A_key_is_found_where_the_definition_proves_one(string view, string condition) =>
        Assert.That(await TextAsync(view), Does.Contain(condition).And.Not.Contain("StoreSql"));

    [Test]
    public async Task A_relation_with_no_key_is_a_plain_row_until_one_is_named()
    {
        var all = await Scaffolded.FromAsync(_database, "--schema", "public");
        var named = await Scaffolded.FromAsync(_database, "log", "--key", "at");

        Assert.That((all.Run.ExitCode, all.Run.Lines[^1]), Is.EqualTo((0, "Wrote 11 of 11.")));
        Assert.That(all.Run.Lines, Has.One.EndsWith(
            "Log.cs: public.log, a plain row, as no key was found. For a class, name one with --key"));
        Assert.That(named.Files["Log"], Does.Contain("WHERE (at = @at OR (at IS NULL AND @at IS NULL)) AND xmin = @xmin"));
        Assert.That(await all.BuildAsync(_database), Has.Count.EqualTo(11));
    }

    [Test]
    public async Task PostgreSQL_18_gives_the_same_classes() => Assert.That(
        (await Scaffolded.FromAsync(await Postgres18.CreateDatabaseAsync(Schema), "--schema", "public")).Files,
        Is.EquivalentTo((await Scaffolded.FromAsync(_database, "--schema", "public")).Files));

    [Test]
    public async Task A_file_is_overwritten_only_by_force()
    {
        using var folder = new ScratchFolder();
        var path = folder.Write("Person.cs", "mine");
        string[] command =
            ["scaffold", "person", "--namespace", "N", "--output", folder.Root, "--connection", _database];

        var refused = await ToolRun.OfAsync(command);
        Assert.That((refused.ExitCode, await File.ReadAllTextAsync(path)), Is.EqualTo((1, "mine")));
        Assert.That(refused.Output, Does.Contain("exists. Overwrite it with --force."));

        Assert.That((await ToolRun.OfAsync([.. command, "--force"])).ExitCode, Is.Zero);
        Assert.That(await File.ReadAllTextAsync(path), Does.Contain("class Person"));
    }

    [TestCase("address public.persn", "has no table or view 'public.persn'. Did you mean 'public.person'?")]
    [TestCase("--schema pubic", "Did you mean 'public'?")]
    [TestCase("person address --key pk", "--key goes with one table or view only.")]
    [TestCase("log --key id", "--key names 'id', but the columns of public.log are: at, line.")]
    [TestCase("person --key notes,xmin", "--key names 'xmin', but a value of type xid cannot tell rows apart.")]
    [TestCase("person Password=secret", "An argument holds a password.")]
    [TestCase("", "Name a table or a view, or a schema with --schema.")]
    public async Task A_mistake_on_the_command_line_writes_nothing(string arguments, string cause)
    {
        var (run, files) = await Scaffolded.FromAsync(
            _database, arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.That((run.ExitCode, files.Count), Is.EqualTo((2, 0)));
        Assert.That(run.Error, Does.Contain(cause));
    }

    [Test]
    public async Task Odd_names_stay_names()
    {
        string[] columns =
        [
            "order", "Order", "class", "first name", "first_name", "firstname", "a\"\"\"b", "back\\slash",
            "line\nbreak", "имя", "名前", "🙂", "2nd", "_", "@at", "$1", "fields", "is_modified", "get_type", "db",
            "cancellation_token", "value", "item", "on_class_changed", "*/ --", "{x}", "Xmin", "PATIENT_ID",
        ];
        var list = string.Join(", ", columns.Select(name => $"\"{name.Replace("\"", "\"\"")}\" text DEFAULT 'old'"));
        var database = await SharedServer.CreateDatabaseAsync($"""
            CREATE SCHEMA "odd schema";
            SET search_path = "odd schema";
            CREATE TABLE "order" ("the key" int PRIMARY KEY, {list});
            CREATE VIEW "../Order" AS SELECT *, xmin AS "row version" FROM "order";
            CREATE TABLE guid (db uuid PRIMARY KEY, cancellation_token uuid);
            CREATE TABLE "line{"\n"}break" (fields int PRIMARY KEY, "column" text);
            CREATE VIEW fields AS TABLE "line{"\n"}break";
            INSERT INTO "order" VALUES (1);
            """);
        var classes = await (await Scaffolded.FromAsync(database, "--schema", "odd schema")).BuildAsync(database);
        await using var db = BusinessDatabase.Create(database);

        Assert.That(classes.Keys, Is.EquivalentTo(["Order", "Order2", "GuidRow", "LineBreak", "Field"]));
        foreach (var name in (string[])["Order", "Order2"])
        {
            var row = await classes[name].FetchAsync(db, 1);
            foreach (var field in row.GetUpdatableFields())
            {
                row[field.Name] = name + field.ColumnName;
            }

            await LoadedClass.SaveAsync(row, db);
            Assert.That(
                await Sql.ScalarAsync(database, $"""
                    SELECT count(*) FROM "odd schema"."order" o, json_each_text(to_json(o)) j
                    WHERE j.value = '{name}' || j.key
                    """),
                Is.EqualTo(columns.Length));
        }
    }

    [Test]
    public async Task A_value_of_every_type_goes_back_unchanged()
    {
        string[] values =
        [
            .. Readers.ByType.Keys.Select(SampleValues.Of), "'sad'::mood", "'ab'::char(4)", "'ab'::code",
            "'101'::bit(3)", "'{[1,5)}'::int4multirange", "'{[2020-01-01,)}'::tsmultirange", "'149 years'::interval",
            "'10.0.0.1/8'::inet", "'infinity'::timestamptz", "ROW(1)::pair", "'pg_class'::regclass", "'x'::\"char\"",
        ];
        var database = await SharedServer.CreateDatabaseAsync($"""
            {SampleValues.Extensions}
            CREATE TYPE mood AS ENUM ('sad'); CREATE TYPE pair AS (n int); CREATE DOMAIN code AS varchar(3);
            CREATE TABLE kinds AS SELECT 1 pk, 0 edited,
                {string.Join(", ", values.Select((value, i) => $"{value} s{i}, ARRAY[{value}, NULL] a{i}"))};
            ALTER TABLE kinds ADD PRIMARY KEY (pk), ADD grid int[][] DEFAULT ARRAY[[1], [2]];
            """);
        const string Others = "SELECT (to_jsonb(kinds) - 'edited')::text FROM kinds";
        var before = await Sql.ScalarAsync(database, Others);
        var kinds = (await (await Scaffolded.FromAsync(database, "kinds")).BuildAsync(database))["Kind"];
        await using var db = BusinessDatabase.Create(database);

        var row = await kinds.FetchAsync(db, 1);

        // A copy that differs everywhere is given each value, so that all of them are written.
        var original = row;
        var erasures = original.GetUpdatableFields().Select(field => $"{field.ColumnName} = NULL");
        await Sql.ExecuteAsync(database, $"UPDATE kinds SET {string.Join(", ", erasures)}");
        row = await kinds.FetchAsync(db, 1);
        foreach (var field in row.GetUpdatableFields())
        {
            row[field.Name] = original[field.Name];
        }

        row["Edited"] = 1;
        await LoadedClass.SaveAsync(row, db);

        Assert.That(await Sql.ScalarAsync(database, Others + " WHERE edited = 1"), Is.EqualTo(before));
        Assert.That(row.GetUpdatableFields(), Has.Count.EqualTo((2 * values.Length) + 2));
        await LoadedClass.DeleteAsync(row, db);
        Assert.That(await Sql.ScalarAsync(database, "SELECT count(*) FROM kinds"), Is.Zero);
    }

    private async Task<string> TextAsync(string relation) =>
        (await Scaffolded.FromAsync(_database, relation)).Files.Values.Single();
}
