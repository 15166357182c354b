using BusinessDb.Generators.Tests.Harness;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Tests.Emitting;

public sealed class ReadmeTests
{
    [Test]
    public void The_readmes_example_is_a_whole_program_that_compiles_without_a_warning()
    {
        var example = File.ReadAllText(Repository.PathOf("README.md")).Split("```csharp")[1].Split("```")[0];
        var library = Build.Compile(example);

        var build = new Build(library.WithOptions(library.Options.WithOutputKind(OutputKind.ConsoleApplication)));

        Assert.That(build.Diagnostics, Is.Empty);
        Assert.That(build.Code, Does.Contain("SaveAsync"));
    }
}
