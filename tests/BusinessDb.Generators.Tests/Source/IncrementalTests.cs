using System.Reflection;
using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Tests.Source;

public sealed class IncrementalTests
{
    private static readonly string[] Files =
    [
        "namespace A;" + Example.Class(),
        """
        namespace B.Inner;
        [FetchSql(Sql.Fetch)]
        partial class Row : Entity { public partial Key Pk { get; } public partial Mood Mood { get; } }
        """,
        "namespace B.Inner; partial class Row { public partial int Size { get; } }",
        """static class Sql { public const string Fetch = "SELECT * FROM v WHERE pk = @pk"; }""",
        "enum Mood { Sad }",
        "abstract class Entity : BusinessObject { /* members */ }",
        "global using Key = int;",
        "class Unrelated { int Answer() => 41; } /* types */",
    ];

    [TestCase("41", "42")]
    [TestCase("/* types */", "class Another;")]
    [TestCase("namespace A;", "// A comment moves everything down.\nnamespace A;")]
    public void An_edit_that_changes_no_model_regenerates_nothing(string before, string after) =>
        Assert.That(RegeneratedBy(before, after), Is.Zero);

    [TestCase("SET name = @name", "SET name = trim(@name)")]
    [TestCase("int Size", "long Size")]
    [TestCase("FROM v", "FROM w")]
    [TestCase("Sad", "Sad, Glad")]
    [TestCase("Sad", "[PgName(\"blue\")] Sad")]
    [TestCase("Key = int", "Key = long")]
    [TestCase("/* members */", "protected int _size = 1;")]
    [TestCase("/* types */", "namespace B { enum Mood { Shadowing } }")]
    [TestCase("/* types */", "namespace B.Inner { partial class Row { public partial int More { get; } } }")]
    public void An_edit_that_changes_one_model_regenerates_one_class(string before, string after) =>
        Assert.That(RegeneratedBy(before, after), Is.EqualTo(1));

    [Test]
    public void A_change_of_options_is_noticed()
    {
        var compilation = Build.Compile(Files);
        var edited = compilation.WithOptions(
            compilation.Options.WithNullableContextOptions(NullableContextOptions.Disable));
        var result = Build.NewDriver().RunGenerators(compilation).RunGenerators(edited).GetRunResult();
        Assert.That(result.GeneratedTrees[0].ToString(), Does.Contain("string? Name"));
    }

    [Test]
    public void A_model_holds_nothing_of_the_compiler()
    {
        var seen = new HashSet<Type>();
        Visit(typeof(TypeModel));
        Assert.That(seen, Does.Contain(typeof(EnumLabel)));
        Assert.That(seen.Where(type => type.Namespace!.StartsWith("Microsoft", StringComparison.Ordinal)), Is.Empty);

        void Visit(Type type)
        {
            if (seen.Add(type) && type.Assembly == typeof(TypeModel).Assembly)
            {
                var fields = type.GetFields(BindingFlags.Instance | BindingFlags.NonPublic);
                Array.ForEach([.. fields.Select(field => field.FieldType), .. type.GenericTypeArguments], Visit);
            }
        }
    }

    private static int RegeneratedBy(string before, string after)
    {
        var compilation = Build.Compile(Files);
        var driver = Build.NewDriver().RunGenerators(compilation);
        var file = compilation.SyntaxTrees.Single(tree => tree.ToString().Contains(before, StringComparison.Ordinal));
        var edited = compilation.ReplaceSyntaxTree(
            file, Build.Parse(file.ToString().Replace(before, after), file.FilePath));
        var result = driver.RunGenerators(edited).GetRunResult();

        // Trees that were parsed anew share no cache with the first run.
        var fresh = new Build([.. Files.Select(source => source.Replace(before, after))]);
        Assert.That(fresh.Diagnostics, Is.Empty);
        Assert.That(string.Concat(result.GeneratedTrees), Is.EqualTo(fresh.Code));

        return result.Results[0].TrackedOutputSteps.SelectMany(steps => steps.Value).SelectMany(step => step.Outputs)
            .Count(output => output.Reason is IncrementalStepRunReason.New or IncrementalStepRunReason.Modified);
    }
}
