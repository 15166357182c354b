using System.Reflection;
using System.Text.RegularExpressions;

namespace BusinessDb.Tool.Tests;

internal sealed partial class FolderTests
{
    private static readonly string[] TopToBottom =
    [
        "Checking", "Scaffolding", "Upgrade", "Fingerprint", "Describing", "Tracing", "Catalog", "ParseTrees", "Projects",
        "CommandLine", "Connections", "Files",
    ];

    [Test]
    public void A_folder_of_the_tool_uses_only_those_below_it()
    {
        var source = typeof(FolderTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(each => each.Key == "ToolSource").Value!;
        var folders = Directory.GetDirectories(source).Select(Path.GetFileName).Except(["bin", "obj"]);

        var upward =
            from folder in TopToBottom.Index()
            from file in Directory.GetFiles(Path.Combine(source, folder.Item), "*.cs", SearchOption.AllDirectories)
            from used in Using().Matches(File.ReadAllText(file))
            where Array.IndexOf(TopToBottom, used.Groups[1].Value) < folder.Index
            select $"{Path.GetRelativePath(source, file)} uses {used.Groups[1]}";

        Assert.That(folders, Is.EquivalentTo(TopToBottom));
        Assert.That(upward, Is.Empty);
    }

    [GeneratedRegex(@"^using .*BusinessDb\.Tool\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex Using();
}
