using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Tool.Tests.Checking;

internal sealed class DocumentSchemaTests
{
    private const string Schema = """
        CREATE DOMAIN code AS text NOT NULL;
        CREATE DOMAIN grade AS int NOT NULL DEFAULT 1;
        CREATE TABLE invoice (
            id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, title text NOT NULL, code code, grade grade, note text,
            due date NOT NULL DEFAULT now(), twice int NOT NULL GENERATED ALWAYS AS (id * 2) STORED, number text NOT NULL);
        CREATE FUNCTION number() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN new.number := new.id; RETURN new; END';
        CREATE TRIGGER number BEFORE INSERT ON invoice FOR EACH ROW EXECUTE FUNCTION number();
        CREATE VIEW renamed AS SELECT code AS c, id, title AS t FROM invoice;
        CREATE VIEW coded AS TABLE renamed;
        ALTER VIEW coded ALTER c SET DEFAULT 'x';
        CREATE TABLE line (pk serial PRIMARY KEY, invoice_id int NOT NULL, cents bigint);
        """;

    private string _database = null!;

    [OneTimeSetUp]
    public async Task CreateAsync() => _database = await SharedServer.CreateDatabaseAsync(Schema);

    [TestCase("INSERT INTO invoice (title, code) VALUES (@title, 'x') RETURNING *")]
    [TestCase("INSERT INTO invoice DEFAULT VALUES RETURNING id", "'title' is NOT NULL*Insert '@title' there", "'code'*a value")]
    [TestCase("INSERT INTO invoice (title, code) VALUES (DEFAULT, 'x') RETURNING id", "BDB140 at INSERT*'title'")]
    [TestCase("WITH i AS (INSERT INTO invoice (title) SELECT @title RETURNING id) SELECT id FROM i", "BDB140 at INSERT*'code'")]
    [TestCase("INSERT INTO renamed (t) VALUES (@title) RETURNING id", "BDB140*'code'")]
    [TestCase("INSERT INTO coded (t) VALUES (@title) RETURNING id")]
    [TestCase("INSERT INTO invoice (titel) VALUES (@title) RETURNING id", "BDB101 at titel")]
    [TestCase("INSERT INTO line (invoice_id) VALUES (1) RETURNING *", "BDB106", "BDB107*'RETURNING id'")]
    public async Task An_insert_must_fill_each_column_that_nothing_else_does(string sql, params string[] expected) =>
        Expect(
            await FindingsAsync($$"""
                [FetchSql("SELECT * FROM invoice WHERE id = @id")]
                [InsertSql("{{sql}}")]
                partial class Invoice { public partial int Id { get; } public partial string Title { get; } }
                """),
            expected);

    [TestCase("SELECT pk, invoice_id, 0::bigint AS cents FROM line")]
    [TestCase("SELECT * FROM lines", "BDB101 at lines")]
    [TestCase("SELECT * FROM line", "BDB110*'Cents'")]
    [TestCase("SELECT * FROM (SELECT pk, invoice_id FROM line) l", "BDB102*The [ChildSql] statement returns no column 'cents'")]
    [TestCase("SELECT pk, invoice_id, 'x' AS cents FROM line", "BDB103*'Cents'")]
    public async Task A_child_query_is_checked_against_its_class_wherever_that_is(string sql, params string[] expected)
    {
        const string Line = """
            [FetchSql("SELECT pk, invoice_id, 0 AS cents FROM line WHERE pk = @pk")]
            public partial class Line
            {
                public partial int Pk { get; }
                [ParentKey] public partial int InvoiceId { get; }
                public partial long Cents { get; }
            }
            """;
        var invoice = $$"""
            [FetchSql("SELECT * FROM invoice WHERE id = @id")]
            partial class Invoice
            {
                public partial int Id { get; }
                [ChildSql("{{sql}} WHERE invoice_id = @id")] public partial ChildList<Line> Lines { get; }
            }
            """;
        var library = MetadataReference.CreateFromImage(new MemoryProject([Line, MemoryProject.Usings]).Emit());

        Expect(await FindingsAsync(invoice + Line), expected);
        Expect(await FindingsAsync(invoice, library), expected);
    }

    /// <summary>A star in what is expected stands for any text.</summary>
    private static void Expect(string[] findings, string[] expected)
    {
        Assert.That(findings, Has.Length.EqualTo(expected.Length), string.Join('\n', findings));
        foreach (var parts in expected.Select(each => each.Split('*')))
        {
            Assert.That(findings, Has.Some.Match(string.Join(".*", parts.Select(Regex.Escape))));
        }
    }

    private async Task<string[]> FindingsAsync(string source, params MetadataReference[] references)
    {
        var project = new MemoryProject([source, MemoryProject.Usings], references);
        return
        [
            .. from found in await project.BuildAsync(await project.SnapshotAsync(_database))
               let text = found.Location.SourceTree!.GetText().ToString(found.Location.SourceSpan)
               select $"{found.Id} at {text}: {found.GetMessage(CultureInfo.InvariantCulture)}",
        ];
    }
}
