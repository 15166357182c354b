using BusinessDb.Generators.Emitting;
using CsCheck;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Tests.Emitting;

public sealed class LineWidthTests
{
    private static IEnumerable<string> GoldenFiles =>
        Directory.GetFiles(Repository.PathOf("tests/BusinessDb.Generators.Tests/Emitting/Golden"), "*.generated.txt");

    [Test]
    public void No_generated_line_is_wider_than_the_limit() =>
        Assert.That(GoldenFiles.SelectMany(File.ReadLines), Is.Not.Empty.And.All.Length.AtMost(LineBreaker.Width));

    [Test]
    public void Each_line_of_a_statement_gets_a_line_of_code() =>
        Assert.That(
            new CodeWriter().Line($"Run({CodeWriter.Literal("SELECT a\nFROM t")}, 1);").ToString(),
            Is.EqualTo("Run(\n    \"SELECT a\\n\"\n    + \"FROM t\",\n    1);\n"));

    [Test]
    public void A_broken_string_keeps_its_value() =>
        Gen.OneOfConst(" ", "word", "\n", "\r", "\\", "n", "\"", "'", "(", "]", ").", ", ", " => ", " = ", "<", "\u2028", "😀")
            .Array[0, 200]
            .Seeded().Sample(
                parts =>
                {
                    var text = string.Concat(parts);
                    var code = new CodeWriter().Line($"Run(first, sql: {CodeWriter.Literal(text)}).Then()").ToString();
                    var call = SyntaxFactory.ParseExpression(code);
                    var literals = call.DescendantNodes().OfType<LiteralExpressionSyntax>();
                    return !call.ContainsDiagnostics && string.Concat(literals.Select(each => each.Token.ValueText)) == text;
                },
                iter: 500,
                threads: 1);
}
