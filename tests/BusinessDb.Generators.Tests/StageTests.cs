using System.Text.RegularExpressions;

namespace BusinessDb.Generators.Tests;

public sealed class StageTests
{
    private static readonly string Root = Repository.PathOf("src/BusinessDb.Generators");

    // Each folder may use those before it.
    private static readonly string[] Stages =
        ["Model", "Sql", "Snapshots", "Source", "Binding", "Rules", "SchemaRules", "Emitting", "Fixing"];

    [Test]
    public void Every_folder_is_a_stage() =>
        Assert.That(Directory.GetDirectories(Root).Select(Path.GetFileName).Except(["bin", "obj"]), Is.EquivalentTo(Stages));

    [TestCaseSource(nameof(Stages))]
    public void A_stage_uses_no_later_one(string stage)
    {
        var later = Stages.SkipWhile(each => each != stage).Skip(1).DefaultIfEmpty("Nothing");

        // A sibling namespace is in reach without a using, as in Rules.Finding.
        var use = new Regex($@"(\bGenerators\.|(?<![\w./]))({string.Join('|', later)})(;|\.[A-Z])");
        var uses =
            from file in Directory.EnumerateFiles(Path.Combine(Root, stage), "*.cs", SearchOption.AllDirectories)
            from line in File.ReadLines(file)
            where use.IsMatch(line)
            select $"{Path.GetFileName(file)}: {line.Trim()}";
        Assert.That(uses, Is.Empty);
    }
}
