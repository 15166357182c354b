using System.Text.RegularExpressions;
using BusinessDb.Generators.SchemaRules;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Tool.Tests.Checking;

/// <summary>
/// Builds the wrong and the right examples of docs/schema-checks.md against the schema that it shows.
/// </summary>
internal sealed partial class SchemaChecksPageTests
{
    private static readonly string Page = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "schema-checks.md"));

    private string _database = null!;

    // The others are about the snapshot's file, which their examples show, or are no warnings.
    private static IEnumerable<string> RulesOnCode =>
        SchemaDescriptors.All.Select(rule => rule.Id).Except(["BDB111", "BDB112", "BDB120", "BDB121", "BDB135"]);

    [OneTimeSetUp]
    public async Task CreateAsync() => _database = await SharedServer.CreateDatabaseAsync(Block(Page, "sql"));

    [Test]
    public void Each_rule_has_its_section() => Assert.That(
        Heading().Matches(Page).Select(heading => $"{heading.Groups[1]} {heading.Groups[2]}"),
        Is.EqualTo(SchemaDescriptors.All.Select(rule => $"{rule.Id} {rule.Title}")));

    [TestCaseSource(nameof(RulesOnCode))]
    public async Task The_wrong_example_breaks_just_its_rule_and_the_right_one_none(string id)
    {
        var lines = Block(Page[Page.IndexOf($"### {id}", StringComparison.Ordinal)..], "diff").Split('\n');

        Assert.That(await BuildAsync(without: '+'), Is.EqualTo([id]));
        Assert.That(await BuildAsync(without: '-'), Is.Empty);

        async Task<string[]> BuildAsync(char without)
        {
            var source = string.Join(
                '\n', lines.Where(line => line.Length > 0 && line[0] != without).Select(line => line[1..]));
            var project = new MemoryProject([MemoryProject.Usings, source]);
            var findings = await project.BuildAsync(await project.SnapshotAsync(_database), DiagnosticSeverity.Info);
            return [.. findings.Select(each => each.Id)];
        }
    }

    private static string Block(string text, string language) => text.Split($"```{language}\n")[1].Split("```")[0];

    [GeneratedRegex(@"### (BDB\d+)\n\n\*\*(.*?)\.\*\*")]
    private static partial Regex Heading();
}
