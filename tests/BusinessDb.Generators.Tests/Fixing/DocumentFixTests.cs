namespace BusinessDb.Generators.Tests.Fixing;

public sealed class DocumentFixTests : FixTest
{
    private const string Document = """
        [FetchSql("SELECT *, xmin FROM invoice WHERE id = @id")]
        [StoreSql("UPDATE invoice SET id = id WHERE id = @id AND xmin = @xmin RETURNING xmin")]
        partial class Invoice
        {
            public partial int Id { get; }
            [RowVersion] public partial uint Xmin { get; }

            [ChildSql("SELECT id, invoice_id, cents FROM line WHERE invoice_id = @id")]
            public partial ChildList<Line> Lines { get; }
        }

        [FetchSql("SELECT * FROM line WHERE id = @id")]
        [InsertSql("INSERT INTO line (cents, invoice_id) VALUES (@cents, @invoice_id) RETURNING id")]
        partial class Line
        {
            public partial int Id { get; }
            [ParentKey] public partial int InvoiceId { get; }
            public partial int Cents { get; }
        }
        """;

    [TestCase("BDB090", " RETURNING id", "«»« RETURNING id»")]
    [TestCase("BDB090", ", invoice_id) VALUES (@cents, @invoice_id", "«»«, invoice_id») VALUES (@cents«»«, @invoice_id»")]
    [TestCase("BDB041", ", cents FROM", "«»«, cents» FROM")]
    [TestCase("BDB093", "partial ChildList<Line> Lines { get; }", "«»«partial »ChildList<Line> Lines { get; }« = null!;»«»")]
    [TestCase("BDB093", "Lines { get; }", "Lines { get;« set;»«» }")]
    [TestCase("BDB015", "InvoiceId { get; }", "InvoiceId { get;« set;»«» }")]
    [TestCase("BDB094", "] public partial int InvoiceId { get;", "«, Updatable»«»] public partial int InvoiceId { get;« set;»«»")]
    public Task A_document_is_mended(string id, string piece, string change) => ExpectAsync(id, Document.Replace(piece, change));
}
