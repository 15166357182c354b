using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Source;

namespace BusinessDb.Generators.Tests.Source;

public sealed class LocationTests
{
    [TestCase(""" "SELECT\t\"a\", '\\\u00e4\x41 \U0001F600', @bad" """, "@bad")]
    [TestCase(""" "SELECT \u0040b\x61;" """, @"\u0040b\x61")]
    [TestCase(""" @"SELECT ""a"", '\', @bad" """, "@bad")]
    [TestCase("\"\"\"SELECT \"a\", @bad, 1\"\"\"", "@bad")]
    [TestCase("\"\"\"\n    SELECT\n\n      @bad,\n  \n    1\n    \"\"\"", "@bad")]
    [TestCase("\"\"\"\r\n\tSELECT @bad,\r\n\t 1\r\n\t\"\"\"", "@bad")]
    [TestCase(""" "SELECT " + (Sql.Good + ", @bad") + " FROM t" """, "@bad")]
    [TestCase(""" "SELECT " + Sql.Bad """, "@elsewhere")]
    [TestCase(""" "SELECT @ba" + "d" """, "@ba")]
    [TestCase(""" $"SELECT '{{}}', {Sql.Good},\t@bad" """, "@bad")]
    [TestCase(""" $@"SELECT ""a"", {nameof(Sql)}, {Sql.Bad}" """, "@elsewhere")]
    [TestCase("$$\"\"\"\n  SELECT '{}', {{Sql.Good}},\n    @bad, {{Sql.Good}}\n  \"\"\"", "@bad")]
    [TestCase(""" sql: (string)"SELECT @bad" """, "@bad")]
    public void A_finding_points_into_the_literal(string expression, string culprit) => Assert.That(
        new Build(
            $"partial class Queries {{ [ExecuteSql({expression})] public partial Task A(BusinessDatabase db); }}",
            """static class Sql { public const string Good = "1, 2", Bad = Good + ", @elsewhere"; }""").Findings,
        Is.EqualTo([$"BDB020 at {culprit}"]));

    [Test]
    public void An_offset_in_the_rewritten_SQL_leads_back_to_its_token()
    {
        var compilation = Build.Compile(
            Example.Class(Example.Store("/* x */ UPDATE t SET name = @name, oops = @xmin")));
        var source = TypeReader.Read(compilation.GetTypeByMetadataName("Item")!)!;
        var statement = new BoundType(source.Model).Stores[0];

        Assert.That(statement.Rewritten.Text, Is.EqualTo("UPDATE t SET name = $1, oops = $2"));
        Assert.That(statement.Parameters.Select(each => each.Value.SentType), Is.EqualTo(["text", "xid"]));
        Assert.That(
            new[] { 0, 20, 24, 31, 99 }.Select(TextAt), Is.EqualTo(["UPDATE", "@name", "oops", "@xmin", "@xmin"]));

        string TextAt(int offset)
        {
            var location = source.Origins.Locate(statement.AtRewritten(offset), compilation);
            return location.SourceTree!.GetText().ToString(location.SourceSpan);
        }
    }
}
