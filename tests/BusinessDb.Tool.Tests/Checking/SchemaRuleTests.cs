using System.Globalization;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Tool.Tests.Checking;

/// <summary>The exact words and places of the rules. Each rule's plain case is an example in the docs.</summary>
internal sealed class SchemaRuleTests
{
    private const string Schema = """
        CREATE TYPE mood AS ENUM ('sad', 'very_glad');
        CREATE TABLE address (pk int PRIMARY KEY, city text NOT NULL, version bigint NOT NULL);
        CREATE TABLE person (
            pk int PRIMARY KEY, name text NOT NULL, born date, seen timestamp NOT NULL, notes jsonb, mood mood NOT NULL,
            weight numeric, fk_address int);
        CREATE TABLE doctor () INHERITS (person);
        CREATE VIEW v AS
            SELECT p.*, p.xmin AS row_xmin, a.city, a.version FROM person p LEFT JOIN address a ON a.pk = fk_address;
        CREATE VIEW simple AS SELECT *, xmin AS row_xmin, (SELECT xmin FROM address LIMIT 1) AS other FROM person;
        CREATE VIEW ruled AS TABLE simple;
        CREATE RULE instead AS ON UPDATE TO ruled DO INSTEAD NOTHING;
        CREATE VIEW over_ruled AS TABLE ruled;
        CREATE FUNCTION since(timestamp) RETURNS int LANGUAGE sql AS 'SELECT 1';
        """;

    private const string Fetch = "[FetchSql(\"SELECT * FROM v WHERE pk = @pk\")]";
    private const string Where = "WHERE pk = @pk AND xmin = @row_xmin RETURNING xmin AS row_xmin";

    private string _database = null!;

    [OneTimeSetUp]
    public async Task CreateAsync() => _database = await SharedServer.CreateDatabaseAsync(Schema);

    [TestCase("\n")]
    [TestCase("\r\n")]
    public Task An_error_stands_at_its_token_whatever_comes_before(string lineEnd) => ExpectAsync(
        Class("[FetchSql(\"\"\"\n  -- 🙂\n  SELECT '🙂🙂🙂🙂', @pk,\n\n\n  *, nam FROM v\n  \"\"\")]")
            .ReplaceLineEndings(lineEnd),
        "BDB101 at nam: PostgreSQL rejects this statement: column \"nam\" does not exist (42703). " +
        "Perhaps you meant to reference the column \"v.name\".");

    [Test]
    public Task An_error_in_a_constant_stands_in_the_constant() => ExpectAsync(
        Class("[FetchSql(Select + \" WHERE pk = @pk\")]", "const string Select = \"SELECT * FORM v\";"),
        "BDB101 at FORM: PostgreSQL rejects this statement: syntax error at or near \"FORM\" (42601).");

    [Test]
    public Task A_mismatch_says_what_the_parameter_is_sent_as() => ExpectAsync(
        Storing("notes", "[Updatable] public partial string? Notes { get; set; }"),
        "BDB101 at @notes: PostgreSQL rejects this statement: column \"notes\" is of type jsonb but expression is of " +
        "type text (42804). You will need to rewrite or cast the expression. 'Notes' is sent as text: change its C# " +
        "type, or name the column's type in [Column(TypeName = …)].");

    [Test]
    public async Task A_type_name_that_does_not_exist_is_a_rejection() => Assert.That(
        await FindingsAsync(
            Storing("name", "[Updatable, Column(TypeName = \"txet\")] public partial string Name { get; set; }")),
        Has.One.Items.And.One.StartsWith("BDB101 at StoreSql:").And.One.Contains("txet"));

    [Test]
    public Task A_missing_column_is_reported_once_with_the_nearest_name() => ExpectAsync(
        Class(Fetch, """
            public partial string? Cty { get; }
            [QuerySql("TABLE v")] public static partial Task<IReadOnlyList<P>> AllAsync(BusinessDatabase db);
            """),
        "BDB102 at Cty: The [FetchSql] statement returns no column 'cty' for the field 'Cty'. Did you mean 'city'? " +
        "Then rename the field, or name the column in [Column].");

    [Test]
    public Task A_missing_xmin_says_how_to_add_it() => ExpectAsync(
        Storing("name", "[Updatable] public partial string Name { get; set; }").Replace("FROM v", "FROM person"),
        "BDB102 at RowXmin: The [FetchSql] statement returns no column 'row_xmin' for the field 'RowXmin'. Neither * " +
        "nor a view has xmin by itself. Add 'person.xmin AS row_xmin' to the end of the view's select list with " +
        "CREATE OR REPLACE VIEW, or, when selecting from the table, after the *.");

    [Test]
    public async Task A_class_of_another_assembly_is_checked_too()
    {
        var library = MetadataReference.CreateFromImage(new MemoryProject([MemoryProject.Usings, Class(Fetch)]).Emit());
        const string Source = """
            static partial class Q
            {
                [QuerySql("SELECT * FROM person")] public static partial Task<P> OneAsync(BusinessDatabase db);
            }
            """;

        Assert.That(await FindingsAsync(Source, library), Has.One.Items.And.One.StartsWith("BDB102 at *:"));
    }

    [Test]
    public Task Types_and_nulls_stand_at_the_type() => ExpectAsync(
        Class(Fetch, "public partial int[]? Born { get; } public partial string City { get; }"),
        "BDB103 at int[]?: 'Born' is int[]?, which cannot read the column 'born' of type date. Declare it as " +
        "DateOnly, or cast the column in the SQL.",
        "BDB110 at string: 'City' is string, but the column 'city' can be NULL, because an outer join may find no " +
        "row. Declare it as string?, or keep NULL out with NOT NULL, WHERE or COALESCE.");

    [Test]
    public Task A_single_value_is_checked_like_a_field() => ExpectAsync(
        Class(
            Fetch,
            "[QuerySql(\"SELECT max(pk) FROM v\")] public static partial Task<int> TopAsync(BusinessDatabase db);"),
        "BDB110 at Task<int>: The result of 'TopAsync' is int, but the column 'max' can be NULL, because max of no " +
        "rows is NULL. Declare it as int?, or keep NULL out with NOT NULL, WHERE or COALESCE.");

    [Test]
    public Task A_double_would_round_a_numeric() => ExpectAsync(
        Storing("weight", "[Updatable] public partial double? Weight { get; set; }"),
        "BDB105 at @weight: 'Weight' is fetched as numeric but sent as double precision, which rounds it. A save that " +
        "writes the field would put that over public.person.weight. Declare it as decimal, with the column's own " +
        "TypeName if any.");

    [Test]
    public Task An_enum_member_needs_a_label() => ExpectAsync(
        Storing("mood", "public enum M { Sad, VeryGlad, Cross } [Updatable] public partial M Mood { get; set; }"),
        "BDB104 at @mood: 'Mood' is M, whose member Cross is stored as 'cross', but public.person.mood takes only " +
        "'sad', 'very_glad'. Give the member a [PgName], or add the label to public.mood.");

    [TestCase("INSERT INTO address VALUES (1, '', @n)")]
    [TestCase("INSERT INTO address VALUES (1, '', 1), (2, '', @n)")]
    [TestCase("INSERT INTO address SELECT 1, '', @n")]
    [TestCase("INSERT INTO address VALUES (1, '', 1) ON CONFLICT (pk) DO UPDATE SET version = @n")]
    [TestCase("WITH u AS (UPDATE address SET (pk, version) = (1, @n)) SELECT")]
    public Task An_argument_is_followed_to_its_column(string sql) => ExpectAsync(
        Class(Fetch, $"[ExecuteSql(\"{sql}\")] public static partial Task RunAsync(BusinessDatabase db, decimal n);"),
        "BDB104 at @n: 'n' is decimal and is sent as numeric, but public.address.version is bigint, which drops the " +
        "fraction. Declare it as long, or convert it in the SQL.");

    [Test]
    public Task A_date_time_goes_as_its_column_or_as_either_kind() => ExpectAsync(Storing("seen", """
        [Updatable] public partial DateTime Seen { get; set; }
        [QuerySql("SELECT since(@at)")] public static partial Task<int> SinceAsync(BusinessDatabase db, DateTime at);
        """));

    [TestCase("simple SET name = @name WHERE pk = @pk AND row_xmin = @row_xmin RETURNING row_xmin", null)]
    [TestCase("doctor SET name = @name " + Where, null)]
    [TestCase("simple SET name = @name WHERE pk = @pk AND other = @row_xmin RETURNING row_xmin", "BDB109 at @row_xmin")]
    [TestCase("address SET city = @name " + Where, "BDB109 at @row_xmin")]
    [TestCase(
        "person p SET name = @name FROM address a WHERE p.pk = @pk AND p.xmin = @row_xmin RETURNING a.xmin row_xmin",
        "BDB109 at a.xmin row_xmin")]
    public async Task A_version_must_be_that_of_the_row_that_is_written(string update, string? finding)
    {
        var findings = await FindingsAsync(
            Class($"{Fetch} [StoreSql(\"UPDATE {update}\")]", "[Updatable] public partial string Name { get; set; }"));

        Assert.That(findings.Select(each => each.Split(':')[0]), Is.EqualTo(finding is null ? [] : new[] { finding }));
    }

    [Test]
    public Task A_version_that_a_star_does_not_bring_back_is_missed() => ExpectAsync(
        Class(
            $"""
            {Fetch} [StoreSql("UPDATE person SET name = @name WHERE pk = @pk AND xmin = @row_xmin")]
            [StoreSql("SELECT * FROM person WHERE pk = @pk")]
            """,
            "[Updatable] public partial string Name { get; set; }"),
        "BDB102 at @row_xmin: Neither this [StoreSql] nor a later one returns a column 'row_xmin', so the new value " +
        "of 'RowXmin' never comes back. Return it under that name; * does not include xmin.");

    [TestCase("", "BDB108 at over_ruled")]
    [TestCase(", SelfChecked = true", null)]
    public async Task A_rule_beneath_another_view_is_found(string option, string? finding)
    {
        var findings = await FindingsAsync(Class(
            $"""
            {Fetch} [StoreSql("UPDATE over_ruled SET name = @name WHERE pk = @pk AND row_xmin = @row_xmin"{option})]
            [StoreSql("SELECT * FROM v WHERE pk = @pk")]
            """,
            "[Updatable] public partial string Name { get; set; }"));

        Assert.That(findings.Select(each => each.Split(':')[0]), Is.EqualTo(finding is null ? [] : new[] { finding }));
    }

    [Test]
    public async Task Without_a_snapshot_nothing_is_checked() => Assert.That(
        await new MemoryProject([MemoryProject.Usings, Class(Fetch.Replace("FROM v", "FROM nowhere"))])
            .BuildAsync(null),
        Is.Empty);

    [Test]
    public async Task A_changed_parameter_type_is_a_changed_statement()
    {
        var snapshot = await new MemoryProject([MemoryProject.Usings, Class(Fetch)]).SnapshotAsync(_database);

        var findings = await new MemoryProject([MemoryProject.Usings, Class(Fetch).Replace("int Pk", "long Pk")])
            .BuildAsync(snapshot);

        Assert.That(findings.Select(Worded), Is.EqualTo([
            "BDB111 at FetchSql: This statement, or the type of one of its parameters, has changed since " +
            "businessdb.schema.json was written, so it is not checked against the schema. Run 'businessdb snapshot'.",
        ]));
        Assert.That(findings[0].Severity, Is.EqualTo(DiagnosticSeverity.Warning));
    }

    private static string Class(string attributes, string members = "") => $$"""
        {{attributes}}
        public partial class P
        {
            public partial int Pk { get; }
            [RowVersion] public partial uint RowXmin { get; }
            {{members}}
        }
        """;

    private static string Storing(string column, string members) =>
        Class($"{Fetch} [StoreSql(\"UPDATE person SET {column} = @{column} {Where}\")]", members);

    private static string Worded(Diagnostic finding) =>
        $"{finding.Id} at {finding.Location.SourceTree!.GetText().ToString(finding.Location.SourceSpan)}: " +
        finding.GetMessage(CultureInfo.InvariantCulture);

    private async Task<string[]> FindingsAsync(string source, params MetadataReference[] references)
    {
        var project = new MemoryProject([MemoryProject.Usings, source], references);
        return [.. (await project.BuildAsync(await project.SnapshotAsync(_database))).Select(Worded)];
    }

    private async Task ExpectAsync(string source, params string[] findings) =>
        Assert.That(string.Join('\n', await FindingsAsync(source)), Is.EqualTo(string.Join('\n', findings)));
}
