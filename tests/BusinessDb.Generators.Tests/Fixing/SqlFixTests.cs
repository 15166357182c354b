using static BusinessDb.Generators.Tests.Harness.Example;

namespace BusinessDb.Generators.Tests.Fixing;

public sealed class SqlFixTests : FixTest
{
    private const string Town = "[Updatable] public partial string Town { get; set; }";

    [TestCase("BDB020", "UPDATE t SET name = «@nmae»«@name» WHERE pk = «@pj»«@pk» AND xmin = @xmin RETURNING xmin")]
    [TestCase("BDB023", "UPDATE t SET name =«%(name)s»«@name» WHERE pk = «:Pk»«@Pk» AND xmin = @xmin RETURNING xmin")]
    [TestCase("BDB030", "UPDATE t SET name = @name WHERE pk = @pk«»« AND xmin = @xmin» RETURNING xmin")]
    [TestCase("BDB030", "update t set name = @name where pk = @pk«»« and xmin = @xmin returning xmin»; -- Done.")]
    [TestCase("BDB030", "UPDATE t SET name = @name WHERE «»«(»pk = @pk OR id = @pk«»«) AND xmin = @xmin» RETURNING *«»«, xmin»")]
    [TestCase(
        "BDB030", "UPDATE t x SET name = @name FROM v WHERE v.pk = @pk AND x.id = v.id«»« AND x.xmin = @xmin RETURNING x.xmin»")]
    [TestCase("BDB030", "INSERT INTO t VALUES (@pk, @name) ON CONFLICT (pk) "
        + "DO UPDATE SET name = @name«»« WHERE t.xmin = @xmin» RETURNING xmin")]
    [TestCase("BDB032", "UPDATE t SET name = @name WHERE pk = @pk AND xmin = @xmin«»« RETURNING xmin»")]
    [TestCase("BDB032", "UPDATE t SET name = @name WHERE pk = @pk AND row_xmin = @xmin RETURNING name«»«, row_xmin AS xmin»")]
    [TestCase("BDB040", "UPDATE t SET name = @name WHERE pk = @pk AND xmin = @xmin RETURNING xmin, «nmae»«name»")]
    [TestCase("BDB070", "UPDATE t SET name = @name WHERE xmin = @xmin«»« AND pk = @pk» RETURNING xmin")]
    public Task A_store_is_mended(string id, string sql) => ExpectAsync(id, Class(Store(sql)));

    [TestCase("BDB017", "UPDATE t SET name = @name«»«, town = @town» WHERE pk = @pk AND xmin = @xmin RETURNING xmin")]
    [TestCase("BDB017",
        "UPDATE t SET (name) = ROW(@name)«»«, town = @town» FROM v WHERE t.pk = @pk AND t.xmin = @xmin RETURNING t.xmin")]
    [TestCase("BDB017", "INSERT INTO t (pk, name«»«, town») VALUES (@pk, @name«»«, @town») ON CONFLICT (pk) "
        + "DO UPDATE SET name = EXCLUDED.name«»«, town = EXCLUDED.town» WHERE t.xmin = @xmin RETURNING xmin")]
    [TestCase("BDB017", "INSERT INTO t (pk, town) VALUES (@pk, @town) ON CONFLICT (pk) "
        + "DO UPDATE SET name = @name«»«, town = excluded.town» WHERE t.xmin = @xmin RETURNING xmin")]
    [TestCase(
        "BDB071", "UPDATE t SET name = «@town»«@name», town = «@name»«@town» WHERE pk = @pk AND xmin = @xmin RETURNING xmin")]
    public Task A_field_is_stored_in_its_column(string id, string sql) => ExpectAsync(id, Class(Store(sql), Town));

    [TestCase("BDB023", "Execute", "DELETE FROM t WHERE pk = ANY(«$1»«@keys»)", "Task")]
    [TestCase(
        "BDB086", "Execute", "DELETE FROM t WHERE pk «IN (@keys)»«= ANY(@keys)» OR id «NOT IN @keys»«<> ALL(@keys)»", "Task")]
    [TestCase("BDB041", "Query", "SELECT i.pk«»«, i.name, i.xmin» FROM t i WHERE i.pk = ANY(@keys)", "Task<Item>")]
    [TestCase("BDB041", "Query", "SELECT pk, xmin, upper(name) AS «nmae»«name» FROM t WHERE pk = ANY(@keys)", "Task<Item>")]
    [TestCase("BDB041", "Query", "SELECT pk«»«, \"order\"» FROM t WHERE pk = ANY(@keys)", "Task<(int Pk, int Order)>")]
    [TestCase("BDB042", "Create", "INSERT INTO t (a) VALUES (@keys)«»« RETURNING pk»", "Task<Item>")]
    public Task A_method_is_mended(string id, string role, string sql, string result) => ExpectAsync(
        id, Class(
            members: $"[{role}Sql({Literal(sql)})] public static partial {result} RunAsync(BusinessDatabase db, int[] keys);"));

    [TestCase("BDB063", "$\"WHERE a = «@word»«{word}» OR b = «:word»«{word}» OR c = «@»«»{word}\"")]
    [TestCase("BDB063", "$$\"\"\"WHERE a = '{}' OR b = «%(word)s»«{{word}}» \"\"\"")]
    [TestCase("BDB062", "$\"WHERE a = «'»«»{word}«'»«»\"")]
    [TestCase("BDB062", "$\"WHERE a LIKE «»«(»'%«»«' || »{word}«»« || '»%'«»«)»\"")]
    [TestCase("BDB062", "$@\"WHERE a LIKE «'»«(»{word}«»« || '»-«»«' || »{word}«'»«)»\"")]
    [TestCase("BDB086", "$\"WHERE a «IN (»«= ANY(»{keys}) OR b «NOT IN »«<> ALL(»{keys}«»«)»\"")]
    public Task An_interpolated_query_is_mended(string id, string query) => ExpectAsync(
        id, Class(members: $"public static Task Run(BusinessDatabase db, string word, int[] keys) => QueryAsync(db, {query});"));

    [Test]
    public async Task A_new_column_takes_one_property_and_one_click()
    {
        var source = Class(
            Store("UPDATE t SET name = @name«»«, town = @town» WHERE pk = @pk AND xmin = @xmin RETURNING xmin"), Town)
            .Replace("xmin, *", "xmin, pk, name«»«, town»");
        using var editor = Open(source);

        await editor.ApplyAsync((await editor.OffersAsync("BDB017")).Single());

        Assert.That((await editor.SourcesAsync())[0], Is.EqualTo(Change.After(source)));
        Assert.That(await editor.DiagnosticsAsync(), Is.Empty);
    }

    [Test]
    public Task Several_fields_join_one_list_in_their_order() => ExpectAsync(
        "BDB017",
        Class(
            Store("UPDATE t SET name = @name«»«, town = @town, \"user\" = @user» WHERE pk = @pk AND xmin = @xmin RETURNING xmin"),
            Town + Town.Replace("Town", "User")));

    [Test]
    public Task Each_write_gets_the_version_of_its_own_table() => ExpectAsync("BDB030", TwoTables(
        "«»« AND xmin = @xmin_person RETURNING xmin AS xmin_person»",
        "«»« AND xmin = @xmin_address RETURNING xmin AS xmin_address»"));

    [Test]
    public Task Where_nothing_ties_a_version_to_a_table_the_author_chooses() => ExpectOnlyGuessesAsync(
        "BDB030",
        TwoTables("", "").Replace("XminAddress", "First").Replace("XminPerson", "Second"),
        "Check 'First'",
        "Check 'Second'");

    [Test]
    public Task Where_several_tables_could_take_a_field_the_author_chooses() => ExpectOnlyGuessesAsync(
        "BDB017",
        TwoTables(
            " AND xmin = @xmin_person RETURNING xmin AS xmin_person", " AND xmin = @xmin_address RETURNING xmin AS xmin_address")
            .Replace("public partial int Pk", "[Updatable] public partial int Age { get; set; } public partial int Pk"),
        "Store 'Age' in person",
        "Store 'Age' in address");

    [Test]
    public async Task A_column_of_a_like_name_is_only_offered()
    {
        using var editor = Open(
            Class(members: "public partial string Name2 { get; }").Replace("xmin, *", "xmin, pk, name, name1"));

        Assert.That(
            (await editor.OffersAsync("BDB041")).Select(offer => (offer.Title, offer.EquivalenceKey)),
            Is.EqualTo(new (string, string?)[] { ("Add 'name2' to the list", "BDB041"), ("Return 'name1' as 'name2'", null) }));
    }

    [TestCase("UPDATE t SET name = @name RETURNING xmin")]
    [TestCase("UPDATE t SET name = @name WHERE pk = @pk OR xmin = @xmin RETURNING xmin")]
    [TestCase("CALL rename(@pk, @name)")]
    public Task A_write_that_lacks_more_than_its_check_gets_no_fix(string sql) =>
        ExpectOnlyGuessesAsync("BDB030", Class(Store(sql)));

    private static string TwoTables(string person, string address) => $$"""
        [FetchSql("SELECT * FROM v WHERE pk = @pk")]
        [StoreSql("UPDATE person SET name = @name WHERE pk = @pk{{person}}")]
        [StoreSql("UPDATE address SET town = @town WHERE fk_person = @pk{{address}}")]
        partial class Patient
        {
            public partial int Pk { get; }
            [Updatable] public partial string Name { get; set; }
            {{Town}}
            [RowVersion] public partial uint XminAddress { get; }
            [RowVersion] public partial uint XminPerson { get; }
        }
        """;
}
