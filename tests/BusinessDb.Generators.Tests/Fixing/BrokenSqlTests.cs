using static BusinessDb.Generators.Tests.Harness.Example;

namespace BusinessDb.Generators.Tests.Fixing;

public sealed class BrokenSqlTests : FixTest
{
    private static readonly string[] Statements =
    [
        "UPDATE s . t x SET name = @name , ( a , b ) = ( @town , 1 ) FROM v "
            + "WHERE pk = @pk AND x . xmin = @xmin RETURNING xmin , b",
        "INSERT INTO t ( pk , name ) VALUES ( @pk , @name ) ON CONFLICT ( pk ) DO UPDATE SET name = :name WHERE t . xmin = @xmin",
        "WITH w AS ( DELETE FROM u ) SELECT t . pk , nmae , * FROM t WHERE pk NOT IN ( @keys ) OR a LIKE '%#%' ORDER BY @pk , $1",
    ];

    // An analyzer that throws reports nothing, and SQL is broken most of the time while it is typed.
    [Test]
    public async Task No_half_written_statement_makes_a_rule_or_a_fix_throw()
    {
        var random = new Random(1);
        using var editor = Open(string.Concat(Enumerable.Range(0, 300).Select(number => Class(
            Store(Broken(random)),
            $"""
            [Updatable] public partial string Town {"{ get; set; }"}
            [CreateSql({Literal(Broken(random))})] public static partial Task<C{number}> Make(BusinessDatabase db, int[] keys);
            Task Run(BusinessDatabase db, int[] keys) =>
                QueryAsync(db, ${Literal(Broken(random).Replace("#", "@keys").Replace("@keys", "{keys}"))});
            """,
            $"partial class C{number}"))));

        var diagnostics = await editor.DiagnosticsAsync();

        Assert.That(diagnostics.Where(each => !each.Id.StartsWith("BDB", StringComparison.Ordinal)), Is.Empty);
        Assert.That(
            diagnostics.Where(each => each.AdditionalLocations.Count > 0).DistinctBy(each => each.Id).Count(), Is.GreaterThan(6));
    }

    private static string Broken(Random random)
    {
        var words = Statements[random.Next(Statements.Length)].Replace("$1", random.Next(4) == 0 ? "$1" : "1")
            .Replace(":name", random.Next(4) == 0 ? ":name" : "@name").Split(' ').ToList();
        for (var edits = random.Next(1, 4); edits > 0 && words.Count > 0; edits--)
        {
            var start = random.Next(words.Count);
            words.RemoveRange(start, Math.Min(random.Next(1, 6), words.Count - start));
        }

        return string.Join(' ', words);
    }
}
