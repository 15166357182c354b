using Microsoft.CodeAnalysis;
using static BusinessDb.Generators.Tests.Harness.Example;

namespace BusinessDb.Generators.Tests.Rules;

/// <summary>Code that would run without an error, and not do what it seems to.</summary>
public sealed class DoubtfulCodeTests
{
    private const string Checked = "WHERE pk = @pk AND xmin = @xmin RETURNING xmin";
    private const string Town = "[Updatable] public partial string Town { get; set; }";

    [TestCase("xmin = @xmin", true)]
    [TestCase("(t.xmin::text = @xmin::text)", true)]
    [TestCase("xmin = @xmin AND deleted_at IS NULL AND NOT locked AND hidden = false", true)]
    [TestCase("xmin = @xmin AND pk = 1", false)]
    [TestCase("xmin = @xmin AND only_row", false)]
    [TestCase("xmin = @xmin AND owner = current_user", false)]
    [TestCase("xmin = @xmin AND pk IN (SELECT pk FROM v WHERE id = @pk)", false)]
    public void A_version_alone_names_no_row(string condition, bool isRefused)
    {
        var build = new Build(Class(
            Store($"UPDATE t SET name = @name WHERE {condition} RETURNING xmin")
            + $"[DeleteSql(\"DELETE FROM t WHERE {condition}\")]"));

        Assert.That(build.Findings, Is.EqualTo(Enumerable.Repeat("BDB070 at @xmin", isRefused ? 2 : 0)));
    }

    [TestCase("nextval('versions')", "version = @version")]
    [TestCase("nextval('versions') + version - version", "pk = @pk AND version = @version")]
    [TestCase("version + 1", "pk = @pk AND version = @version", "BDB074 at version + 1")]
    [TestCase("1+@version", "pk = @pk AND version = @version", "BDB074 at 1+@version")]
    [TestCase("coalesce(t.version, 0) + 1", "pk = @pk AND version = @version", "BDB074 at coalesce(t.version, 0) + 1")]
    [TestCase("version + 1", "version = @version", "BDB074 at version + 1", "BDB070 at @version")]
    public void A_version_of_ones_own_must_not_be_counted(string value, string condition, params string[] findings) =>
        Assert.That(
            new Build(Class(
                Store($"UPDATE t SET name = @name, n = n + 1, version = {value} WHERE {condition} RETURNING version"),
                "[RowVersion] public partial long Version { get; }")).Findings,
            Is.EqualTo(findings));

    [TestCase("t", "name = @town, town = @name", "BDB071 at @town", "BDB071 at @name")]
    [TestCase("other", "(name, town) = (@town::text, @name)", "BDB071 at @town", "BDB071 at @name")]
    [TestCase("t", "name = @town, nick = @name", "BDB071 at @town")]
    [TestCase("other", "name = @town, nick = @name")]
    [TestCase("t", "name = @name, town = @town, birthplace = @town")]
    [TestCase("t", "name = @town, town = trim(@town) || @name")]
    public void A_field_must_be_stored_where_it_is_read(string table, string assignments, params string[] findings) =>
        Assert.That(new Build(Class(Store($"UPDATE {table} SET {assignments} {Checked}"), Town)).Findings, Is.EqualTo(findings));

    [Test]
    public void A_fetch_that_renames_columns_decides_where_they_belong() => Assert.That(
        new Build(Class(Store($"UPDATE t SET name = @town, town = @name {Checked}"), Town)
            .Replace("xmin, *", "xmin, pk, t.town AS name, name town")).Diagnostics,
        Is.Empty);

    [TestCase("public int Qty { get; }", true)]
    [TestCase("public int Qty { get; init; }", true)]
    [TestCase("[Column(\"n\")] public int Qty { get; set; }", true)]
    [TestCase("public int Listed { get; private set; }", true)]
    [TestCase("public int Qty { get; set; }", false)]
    [TestCase("public List<int> Qty { get; } = [];", false)]
    [TestCase("public int Listed => 1;", false)]
    [TestCase("[NotMapped] public int Qty { get; }", false)]
    [TestCase("public static int Qty { get; }", false)]
    public void A_property_that_lacks_partial_is_noticed(string property, bool isNoticed) => Assert.That(
        new Build(Class(members: property).Replace("xmin, *", "xmin, *, 1 AS listed"))
            .Ours.Select(each => (each.Id, each.Severity)),
        Is.EqualTo(Enumerable.Repeat(("BDB072", DiagnosticSeverity.Warning), isNoticed ? 1 : 0)));

    [TestCase("ORDER BY #", true)]
    [TestCase("ORDER BY pk, (#)::text DESC NULLS LAST LIMIT 1", true)]
    [TestCase("WHERE pk IN (SELECT min(pk) FROM t GROUP BY #)", true)]
    [TestCase("WINDOW w AS (PARTITION BY # ORDER BY pk)", true)]
    [TestCase("ORDER BY name = # DESC", false)]
    [TestCase("ORDER BY # <-> name", false)]
    [TestCase("ORDER BY #::text = name", false)]
    [TestCase("ORDER BY CASE # WHEN 'a' THEN name END, similarity(name, #)", false)]
    [TestCase("ORDER BY pk LIMIT #", false)]
    public void A_value_does_not_sort(string clauses, bool isNoticed)
    {
        var build = new Build(Class(members: $$"""
            [QuerySql("SELECT xmin, * FROM t {{clauses.Replace("#", "@sort")}}")]
            public static partial Task<Item> FirstAsync(BusinessDatabase db, string sort);

            public static Task ByText(BusinessDatabase db, string sort) => QueryAsync(db, $"{{clauses.Replace("#", "{sort}")}}");

            public static Task ByField(BusinessDatabase db, BusinessField sort) =>
                QueryAsync(db, $"{{clauses.Replace("#", "{sort}")}}");
            """));

        Assert.That(build.Findings, Is.EqualTo(isNoticed ? new[] { "BDB073 at @sort", "BDB073 at {sort}" } : []));
    }

    [TestCase("[System.ComponentModel.DataAnnotations.Timestamp]", "'Xmin' is marked [Timestamp], which BusinessDb "
        + "does not read, so this write has no version to check. Use [RowVersion] in its place.")]
    [TestCase("", "'Xmin' is compared with xmin but is not a row version, so a conflict would go unnoticed. "
        + "Mark it [RowVersion].")]
    public void A_version_that_is_not_marked_as_one_is_named(string mark, string message) =>
        Assert.That(new Build(Class().Replace("[RowVersion]", mark)).Message, Is.EqualTo(message));

    [Test]
    public void A_class_with_no_version_is_told_how_to_declare_one() => Assert.That(
        new Build(Class(Store("UPDATE t SET name = @name WHERE pk = @pk")).Replace("[RowVersion]", "")).Message,
        Does.Contain("Declare '[RowVersion] public partial uint Xmin { get; }'").And.Contain("'AND t.xmin = @xmin'"));

    [TestCase("await TrySaveAsync(db);", true)]
    [TestCase("await TrySaveAsync(db).ConfigureAwait(false);", true)]
    [TestCase("_ = await TrySaveAsync(db);", false)]
    [TestCase("while (await TrySaveAsync(db) is { Conflict: { } conflict } && conflict.TryMerge()) { }", false)]
    public void A_result_that_nobody_looks_at_is_noticed(string statement, bool isNoticed) => Assert.That(
        new Build(Class(members: $"public async Task RunAsync(BusinessDatabase db) {{ {statement} }}"))
            .Ours.Select(each => (each.Id, each.Severity)),
        Is.EqualTo(Enumerable.Repeat(("BDB076", DiagnosticSeverity.Warning), isNoticed ? 1 : 0)));

    [TestCase(200)]
    [TestCase(20_000, "BDB075 at (")]
    public void Nesting_has_a_limit(int depth, params string[] findings) => Assert.That(
        new Build(Class(Store(Update.Replace("pk = @pk", $"{new string('(', depth)}pk = @pk{new string(')', depth)}"))))
            .Findings,
        Is.EqualTo(findings));
}
