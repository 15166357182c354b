using System.Text.RegularExpressions;
using BusinessDb.Generators.Rules;

namespace BusinessDb.Generators.Tests.Rules;

public sealed partial class DiagnosticsPageTests
{
    private static readonly string Page = File.ReadAllText(Repository.PathOf("docs/diagnostics.md"));

    private static IEnumerable<string> Ids => Descriptors.All.Select(rule => rule.Id);

    [Test]
    public void The_page_has_a_section_for_each_rule_under_its_title() =>
        Assert.That(
            Section().Matches(Page)
                .Select(found => $"{found.Groups["id"]} {found.Groups["title"].Value.Replace("`", "")}"),
            Is.EqualTo(Descriptors.All.Select(rule => $"{rule.Id} {rule.Title}")));

    [TestCaseSource(nameof(Ids))]
    public void The_wrong_example_gives_its_error_and_no_other(string id) =>
        Assert.That(Compile(id, without: '+').Findings, Is.Not.Empty.And.All.StartsWith(id));

    [TestCaseSource(nameof(Ids))]
    public void The_right_example_compiles_cleanly(string id) =>
        Assert.That(Compile(id, without: '-').Diagnostics, Is.Empty);

    private static Build Compile(string id, char without)
    {
        var diff = Section().Matches(Page).Single(found => found.Groups["id"].Value == id).Groups["diff"].Value;
        var lines = diff.Split('\n').Where(line => line.Length > 0 && line[0] != without).Select(line => line[1..]);
        return new Build(string.Join('\n', lines), SharedClass().Match(Page).Groups[1].Value);
    }

    [GeneratedRegex(@"### (?<id>BDB\d+)\s+\*\*(?<title>.*?)\.\*\*.*?```diff\n(?<diff>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Section();

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex SharedClass();
}
