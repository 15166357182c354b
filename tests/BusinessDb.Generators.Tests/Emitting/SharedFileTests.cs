using BusinessDb.Generators.Emitting;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Tests.Emitting;

public sealed class SharedFileTests
{
    [Test]
    public void The_types_of_a_very_large_project_share_files_and_an_edit_regenerates_only_its_own()
    {
        var input = Build.Compile(
            Types(SharedFiles.Threshold - 20),
            $"namespace A; {Types(10)} partial class Outer {{ {Example.Class()} }}",
            $"namespace a; {Types(10)}");
        var edited = input.ReplaceSyntaxTree(
            input.SyntaxTrees[1], Build.Parse(input.SyntaxTrees[1].ToString().Replace("SET name", "SET title"), "File1.cs"));

        var driver = Build.NewDriver().RunGenerators(input)
            .RunGeneratorsAndUpdateCompilation(edited, out var output, out var reports);

        var result = driver.GetRunResult().Results.Single();
        Assert.That(result.GeneratedSources, Has.Length.InRange(100, 200));
        Assert.That(
            result.TrackedOutputSteps.SelectMany(steps => steps.Value).SelectMany(step => step.Outputs)
                .Count(step => step.Reason is IncrementalStepRunReason.New or IncrementalStepRunReason.Modified),
            Is.InRange(1, 2));
        Assert.That(reports.Concat(output.GetDeclarationDiagnostics())
            .Where(each => each.Severity == DiagnosticSeverity.Error), Is.Empty);
        Assert.That(string.Concat(result.GeneratedSources.Select(file => file.SourceText)), Does.Contain("SET title = $1"));

        static string Types(int count) => string.Concat(Enumerable.Range(0, count).Select(number =>
            $"partial class Q{number} {{ [ExecuteSql(\"CALL p()\")] public static partial Task Run(BusinessDatabase db); }}\n"));
    }
}
