using System.Text.RegularExpressions;

namespace BusinessDb.Generators.Tests;

public sealed partial class ManualTests
{
    // A test of their own compiles the examples of these pages straight from the text.
    private static readonly string[] CompiledAsTheyStand = ["diagnostics.md", "queries.md", "scaffold.md", "validation.md"];

    private static readonly Lazy<string[]> Sources = new(() =>
    [
        .. new[] { "tests", "samples" }
            .SelectMany(folder => Directory.EnumerateFiles(Repository.PathOf(folder), "*.cs", SearchOption.AllDirectories))
            .Where(file => !file.Split(Path.DirectorySeparatorChar).Any(folder => folder is "bin" or "obj"))
            .Select(file => Unindented(File.ReadAllText(file))),
    ]);

    private static IEnumerable<string> Pages => Directory.EnumerateFiles(Repository.PathOf("docs"), "*.md")
        .Concat(Directory.GetDirectories(Repository.PathOf("samples")).SelectMany(sample => Directory.GetFiles(sample, "*.md")))
        .Select(file => Path.GetRelativePath(Repository.PathOf(""), file))
        .Append("README.md");

    [Test]
    public void Every_example_stands_in_code_that_is_compiled() => Assert.That(
        from page in Pages
        where !CompiledAsTheyStand.Contains(Path.GetFileName(page))
        from example in TextOf(page).Split("```csharp\n").Skip(page == "README.md" ? 2 : 1)
        from paragraph in example.Split("\n```")[0].Split("\n\n").Select(Unindented)
        where !Array.Exists(Sources.Value, source => source.Contains(paragraph, StringComparison.Ordinal))
        select $"{page}: {paragraph}",
        Is.Empty);

    [Test]
    public void Every_link_leads_to_a_file_and_a_heading() => Assert.That(
        from page in Pages
        from link in Link().Matches(TextOf(page))
        let file = link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)
        where !Path.Exists(Repository.PathOf(file)) || (link.Groups[2].Success && !Anchors(file).Contains(link.Groups[2].Value))
        select $"{page}: {link.Value}",
        Is.Empty);

    private static string TextOf(string page) => File.ReadAllText(Repository.PathOf(page));

    private static string Unindented(string code) => string.Join('\n', code.Split('\n').Select(line => line.Trim()));

    private static IEnumerable<string> Anchors(string page) => TextOf(page).Split('\n')
        .Where(line => line.StartsWith('#'))
        .Select(line => string.Concat(line.TrimStart('#', ' ').Where(c => char.IsLetterOrDigit(c) || c is ' ' or '-' or '_')))
        .Select(heading => heading.Replace(' ', '-').ToLowerInvariant());

    [GeneratedRegex(@"\]\(([\w./-]*)(?:#([\w-]+))?\)")]
    private static partial Regex Link();
}
