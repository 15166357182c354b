using BusinessDb.Generators.Tests.Fixing;

namespace BusinessDb.Tool.Tests.Checking;

/// <summary>Applies each fix that needs a snapshot, and builds the result against a new one.</summary>
internal sealed class SchemaFixTests
{
    private const string Schema = """
        CREATE TYPE mood AS ENUM ('sad', 'very_glad', 'So-so');
        CREATE TABLE address (pk int PRIMARY KEY, city text NOT NULL, zip text NOT NULL);
        CREATE TABLE person (
            pk int PRIMARY KEY, name text NOT NULL, nick text, born date, mood mood NOT NULL, weight numeric NOT NULL,
            code char(4) NOT NULL, fk_address int NOT NULL, twice int GENERATED ALWAYS AS (pk * 2) STORED);
        CREATE VIEW v AS
            SELECT p.pk, name, fk_address, city, zip AS postcode, p.xmin AS first, a.xmin AS second
            FROM person p JOIN address a ON a.pk = fk_address;
        """;

    private const string Run = "public static partial";

    private string _database = null!;

    [OneTimeSetUp]
    public async Task CreateAsync() => _database = await SharedServer.CreateDatabaseAsync(Schema);

    [TestCase("BDB110", "public partial string«»«?» Nick { get; }")]
    [TestCase(
        "BDB110", $"[QuerySql(\"SELECT born FROM person\")] {Run} Task<List<DateOnly«»«?»>> AllAsync(BusinessDatabase db);")]
    [TestCase("BDB110",
        $"public record R(string«»«?» Nick); [QuerySql(\"TABLE person\")] {Run} Task<R?> OneAsync(BusinessDatabase db);")]
    [TestCase("BDB110", $"[QuerySql(\"TABLE person\")] {Run} Task<(int Pk, string«»«?» Nick)> OneAsync(BusinessDatabase db);")]
    [TestCase("BDB103", "public partial «int»«DateOnly?» Born { get; }")]
    [TestCase("BDB103", $"[QuerySql(\"SELECT '{{}}'::inet[]\")] {Run} Task<«int»«NpgsqlInet[]»> OneAsync(BusinessDatabase db);")]
    [TestCase(
        "BDB103", $"[QuerySql(\"SELECT '::1'::cidr\")] {Run} Task<«int»«System.Net.IPNetwork»> OneAsync(BusinessDatabase db);")]
    [TestCase("BDB104",
        $"[ExecuteSql(\"UPDATE person SET fk_address = @n\")] {Run} Task SetAsync(BusinessDatabase db, «double»«int» n);")]
    [TestCase("BDB102", "«»«[Column(\"weight\")] »public partial decimal Wieght { get; }")]
    [TestCase("BDB114", "public enum M { Sad«»«, VeryGlad, [PgName(\"So-so\")] SoSo», } public partial M Mood { get; }")]
    [TestCase("BDB117", "public «»«partial »string Code { get; }« = \"\";»«»")]
    [TestCase(
        "BDB101", $"[QuerySql(\"SELECT p.«wieght»«weight» FROM person p\")] {Run} Task<decimal> OneAsync(BusinessDatabase db);")]
    [TestCase("BDB122", $"[ExecuteSql(\"DELETE FROM person WHERE code = @c«»«::bpchar»\")] {Run} "
        + "Task DropAsync(BusinessDatabase db, string c);")]
    public Task A_member_is_mended(string id, string member) => ExpectAsync(id, Person(member));

    [Test]
    public Task A_hook_changes_its_type_with_its_field() => ExpectAsync(
        "BDB105",
        Person("[Updatable] public partial «double»«decimal» Weight { get; set; } "
            + "partial void OnWeightChanging(ref «double»«decimal» value) { }")
            .Replace("SET ", "SET weight = @weight, "));

    [Test]
    public Task An_insert_gets_the_fields_that_it_cannot_do_without() => ExpectAsync("BDB140", """
        [FetchSql("SELECT pk, city, zip AS postcode FROM address WHERE pk = @pk")]
        [InsertSql("INSERT INTO address (pk«»«, city, zip») VALUES (@pk«»«, @city, @postcode»)")]
        partial class A
        {
            public partial int Pk { get; }
            public partial string City { get; }
            public partial string Postcode { get; }
        }
        """);

    [Test]
    public Task A_star_gets_its_xmin() => ExpectAsync("BDB102", Person("").Replace("*, xmin", "*«»«, xmin»"));

    [Test]
    public Task A_version_that_a_star_leaves_out_is_returned() =>
        ExpectAsync("BDB102", Person("").Replace("RETURNING xmin", "RETURNING *«»«, xmin»"));

    [Test]
    public Task What_the_server_computes_is_returned() => ExpectAsync(
        "BDB118", Person("public partial int? Twice { get; }").Replace("RETURNING xmin", "RETURNING xmin«»«, twice»"));

    [Test]
    public Task A_list_for_another_class_gets_its_missing_field() => ExpectAsync("BDB102", Person("") + $$"""
        static partial class Q
        {
            [QuerySql("SELECT pk, xmin«»«, name» FROM person")] {{Run}} Task<P> OneAsync(BusinessDatabase db);
        }
        """);

    [Test]
    public Task The_snapshot_tells_each_tables_version_and_columns() => ExpectAsync("BDB030 BDB017", """
        [FetchSql("SELECT * FROM v WHERE pk = @pk")]
        [StoreSql("UPDATE address SET city = @city«»«, zip = @postcode» "
            + "WHERE pk = @fk_address«»« AND xmin = @second RETURNING xmin AS second»")]
        [StoreSql("UPDATE person SET name = @name WHERE pk = @pk«»« AND xmin = @first RETURNING xmin AS first»")]
        partial class P
        {
            public partial int Pk { get; }
            public partial int FkAddress { get; }
            [Updatable] public partial string Name { get; set; }
            [Updatable] public partial string City { get; set; }
            [Updatable] public partial string Postcode { get; set; }
            [RowVersion] public partial uint First { get; }
            [RowVersion] public partial uint Second { get; }
        }
        """);

    private static string Person(string members) => $$"""
        [FetchSql("SELECT *, xmin FROM person WHERE pk = @pk")]
        [StoreSql("UPDATE person SET name = @name WHERE pk = @pk AND xmin = @xmin RETURNING xmin")]
        public partial class P
        {
            public partial int Pk { get; }
            [Updatable] public partial string Name { get; set; }
            [RowVersion] public partial uint Xmin { get; }
            {{members}}
        }
        """;

    private async Task ExpectAsync(string ids, string marked)
    {
        var before = new MemoryProject([Change.Before(marked), MemoryProject.Usings]);
        using var editor = new Editor(before.Sources) { Snapshot = await before.SnapshotAsync(_database) };
        foreach (var id in ids.Split(' '))
        {
            await editor.FixAllAsync(id);
        }

        var after = await editor.SourcesAsync();
        Assert.That(after[0], Is.EqualTo(Change.After(marked)));
        editor.Snapshot = await new MemoryProject(after).SnapshotAsync(_database);
        Assert.That(await editor.DiagnosticsAsync(), Is.Empty);
    }
}
