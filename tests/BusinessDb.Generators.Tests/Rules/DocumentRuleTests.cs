using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Tests.Rules;

public sealed class DocumentRuleTests
{
    private const string Store =
        """[StoreSql("UPDATE invoice SET note = @note WHERE shop = @shop AND id = @id AND xmin = @xmin RETURNING xmin")]""";

    private const string Query = """[ChildSql("SELECT *, xmin FROM line WHERE invoice_id = @id AND shop = @shop ORDER BY id")]""";
    private const string List = "public partial ChildList<Line> Lines { get; }";

    private const string Invoice = $$"""
        [FetchSql("SELECT *, xmin FROM invoice WHERE shop = @shop AND id = @id")]
        {{Store}}
        public sealed partial class Invoice
        {
            public partial int Shop { get; }
            public partial int Id { get; }
            [Updatable] public partial string? Note { get; set; }
            [RowVersion] public partial uint Xmin { get; }
            {{Query}}
            {{List}}
        }
        """;

    private const string Line = """
        [FetchSql("SELECT *, xmin FROM line WHERE id = @id")]
        [InsertSql("INSERT INTO line (shop, invoice_id, cents) VALUES (@shop, @invoice_id, @cents) RETURNING id")]
        [StoreSql("UPDATE line SET cents = @cents WHERE id = @id AND xmin = @xmin RETURNING xmin")]
        [DeleteSql("DELETE FROM line WHERE id = @id AND xmin = @xmin")]
        public sealed partial class Line
        {
            public partial long Id { get; }
            [ParentKey] public partial int Shop { get; }
            [ParentKey] public partial int? InvoiceId { get; }
            [Updatable] public partial int Cents { get; set; }
            [RowVersion] public partial uint Xmin { get; }
            /* lists */
        }
        """;

    private const string Keys = """
        [ParentKey] public partial int Shop { get; }
            [ParentKey] public partial int? InvoiceId { get; }
        """;

    private const string Swapped =
        "[ParentKey] public partial int InvoiceId { get; } [ParentKey] public partial int Shop { get; }";

    [Test]
    public void A_document_compiles_cleanly_with_its_children_here_or_in_another_project([Values] bool isApart)
    {
        const string Use = """
            static class Use
            {
                static Invoice Make() => Invoice.FromValues(1, 2, null, 3, [Line.FromValues(4, 1, 2, 5, 6)]);
                static void Add() => Invoice.FromValues(1, 2, null, 3).Lines.Add(Line.New(cents: 250));
            }
            """;

        Assert.That(Compile(isApart, Line, Invoice, Use).Diagnostics, Is.Empty);
    }

    [TestCase(List, "public ChildList<Line> Lines { get; } = null!;", "BDB093 at Lines")]
    [TestCase(List, "public static partial ChildList<Line> Lines { get; }", "BDB093 at Lines")]
    [TestCase(List, "public partial ChildList<Line> Lines { get; set; }", "BDB093 at set")]
    [TestCase(List, "public partial List<Line> Lines { get; }", "BDB093 at List<Line>")]
    [TestCase(List, "public partial ChildList<string> Lines { get; }", "BDB093 at ChildList<string>")]
    [TestCase(List, "[Updatable] " + List, "BDB093 at Lines")]
    [TestCase(Query, "", "BDB093 at Lines")]
    [TestCase("> Lines", "> Fields", "BDB008 at Fields")]
    [TestCase("> Lines", "> Class", null)]
    [TestCase("public partial ChildList", "private partial ChildList", null)]
    [TestCase(" AND shop = @shop ORDER", " ORDER", "BDB095 at SELECT")]
    [TestCase("ORDER BY id", "AND text = @note", "BDB095 at @note")]
    [TestCase("SELECT *, xmin FROM line", "SELECT id, shop, invoice_id, cents FROM line", "BDB041 at SELECT")]
    [TestCase("\"SELECT *, xmin FROM line", "\"WITH d AS (DELETE FROM t) SELECT * FROM line", "BDB027 at DELETE")]
    [TestCase("invoice_id = @id", "id = @id", "BDB094 at id")]
    [TestCase("line WHERE invoice_id", "line JOIN invoice i USING (shop) WHERE i.id", null)]
    [TestCase("RETURNING xmin\"", "RETURNING xmin\", OnlyWhenChanged = true", "BDB097 at OnlyWhenChanged = true")]
    [TestCase("uint Xmin", "uint? Xmin", "BDB097 at StoreSql")]
    [TestCase(" AND xmin = @xmin", "", "BDB030 at UPDATE")]
    public void A_list_is_declared_so_that_its_children_are_found_and_guarded(string before, string after, string? finding) =>
        Assert.That(
            new Build(Invoice.Replace(before, after), Line).Findings, Is.EqualTo(finding is null ? [] : new[] { finding }));

    [TestCase("[ParentKey] ", "", "BDB094 at ChildList<Line>", "'Line' has no [ParentKey] field.")]
    [TestCase("[ParentKey] public partial int S", "public partial int S", "BDB094 at ChildList<Line>", "has 1 [ParentKey]")]
    [TestCase("int? InvoiceId", "long InvoiceId", "BDB094 at ChildList<Line>", "'InvoiceId' is long, but stands for 'Id'")]
    [TestCase(Keys, Swapped, "BDB094 at shop", "declare them in its order: 'Shop', 'Id'.")]
    public void The_parent_key_must_fit_also_in_another_project(string before, string after, string finding, string words)
    {
        foreach (var isApart in new[] { false, true })
        {
            var build = Compile(isApart, Line.Replace(before, after), Invoice);
            Assert.That(build.Findings, Is.EqualTo([finding]));
            Assert.That(build.Message, Does.Contain(words));
        }
    }

    [TestCase("@invoice_id, @cents", "7, @cents", "BDB090 at INSERT")]
    [TestCase("] public partial int Shop { get;", ", Updatable] public partial int Shop { get; set;", "BDB094 at Shop")]
    public void A_child_stays_with_its_parent(string before, string after, string finding) =>
        Assert.That(new Build(Line.Replace(before, after)).Findings, Is.EqualTo([finding]));

    [TestCase("Line", "BDB096 at ChildList<Line>")]
    [TestCase("Invoice", "BDB096 at ChildList<Invoice>", "BDB096 at ChildList<Line>")]
    public void A_class_cannot_contain_itself(string child, params string[] findings) =>
        Assert.That(
            new Build(
                Invoice,
                Line.Replace("/* lists */", $$"""[ChildSql("SELECT @id")] public partial ChildList<{{child}}> More { get; }"""))
                .Findings,
            Is.EquivalentTo(findings));

    [Test]
    public void A_root_that_stores_nothing_may_have_only_children_that_cannot_be_written()
    {
        var root = Invoice.Replace(Store, "").Replace("[Updatable]", "").Replace("set;", "");
        var readOnly = string.Join('\n', Line.Split('\n').Where((_, line) => line is 0 or > 3))
            .Replace("[Updatable]", "").Replace("set;", "");
        var taxed = readOnly.Replace(
            "/* lists */", """[ChildSql("SELECT * FROM f(@id)")] public partial ChildList<Tax> Taxes { get; }""");
        const string Tax = """
            [FetchSql("SELECT *, xmin FROM tax WHERE line_id = @line_id")]
            [DeleteSql("DELETE FROM tax WHERE line_id = @line_id AND xmin = @xmin")]
            public partial class Tax { [ParentKey] public partial long LineId { get; } [RowVersion] partial uint Xmin { get; } }
            """;

        Assert.That(new Build(root, readOnly).Diagnostics, Is.Empty);
        Assert.That(new Build(root, Line).Findings, Is.EqualTo(["BDB097 at Lines"]));
        Assert.That(new Build(root, taxed, Tax).Findings, Is.EqualTo(["BDB097 at Lines"]));
    }

    [TestCase("line.SaveAsync(db)", "BDB098 at line.SaveAsync(db)")]
    [TestCase("line?.TrySaveAsync(db)", "BDB098 at .TrySaveAsync(db)")]
    [TestCase("line.DeleteAsync(db)", "BDB098 at line.DeleteAsync(db)")]
    [TestCase("(Func<BusinessDatabase, CancellationToken, Task>)line.SaveAsync", "BDB098 at line.SaveAsync")]
    [TestCase("db.SaveAllAsync(invoice.Lines)", "BDB098 at invoice.Lines")]
    [TestCase("db.SaveAllAsync([invoice, line, .. invoice.Lines])", "BDB098 at line", "BDB098 at invoice.Lines")]
    [TestCase("db.SaveAllAsync(new BusinessObject[] { invoice, line })", "BDB098 at line")]
    [TestCase("db.SaveAllAsync([invoice])")]
    [TestCase("Invoice.ReadAllAsync(null!)", "BDB099 at Invoice.ReadAllAsync(null!)")]
    [TestCase("Line.ReadAllAsync(null!)")]
    [TestCase("invoice[\"Lines\"]", "BDB060 at \"Lines\"")]
    public void A_part_of_a_document_is_not_written_or_read_without_the_rest(string code, params string[] findings)
    {
        var use = $"static class Use {{ static object? Run(BusinessDatabase db, Invoice invoice, Line line) => {code}; }}";

        Assert.That(new Build(Invoice, Line, use).Findings, Is.EqualTo(findings));
        Assert.That(Compile(isApart: true, Invoice + Line, use).Findings, Is.EqualTo(findings));
    }

    [Test]
    public void Documents_cannot_be_streamed([Values] bool isApart) =>
        Assert.That(
            Compile(isApart, Invoice + Line, """
                static partial class Reports
                {
                    [QuerySql("TABLE v")] public static partial IAsyncEnumerable<Invoice> All(BusinessDatabase db);
                    [QuerySql("TABLE w")] public static partial IAsyncEnumerable<Line> Lines(BusinessDatabase db);
                }
                """).Findings,
            Is.EqualTo(["BDB099 at IAsyncEnumerable<Invoice>"]));

    [Test]
    public void An_edit_of_the_child_is_noticed_in_the_code_of_its_parent()
    {
        var compilation = Build.Compile(Invoice, Line);
        var driver = Build.NewDriver().RunGenerators(compilation);
        var file = compilation.SyntaxTrees[1];
        var edited = compilation.ReplaceSyntaxTree(file, Build.Parse(Line.Replace("int? Inv", "long Inv"), file.FilePath));

        Assert.That(string.Concat(driver.GetRunResult().GeneratedTrees), Does.Not.Contain("BDB094"));
        Assert.That(string.Concat(driver.RunGenerators(edited).GetRunResult().GeneratedTrees), Does.Contain("BDB094"));
    }

    private static Build Compile(bool isApart, string library, params string[] sources) => !isApart
        ? new Build([library, .. sources])
        : new Build(Build.Compile(sources).AddReferences(
            MetadataReference.CreateFromImage(new Build(Build.Compile(library).WithAssemblyName("Library")).Emit())));
}
