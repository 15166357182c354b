namespace BusinessDb.Tool.Tests.Scaffolding;

internal sealed class ScaffoldPageTests
{
    private static readonly string Page = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "scaffold.md"));

    [Test]
    public async Task The_page_shows_what_the_tool_writes_and_that_builds()
    {
        var database = await SharedServer.CreateDatabaseAsync(string.Concat(Blocks("sql")));

        var scaffolded = await Scaffolded.FromAsync(database, "patients", "--child", "invoice:invoice_line");

        await scaffolded.BuildAsync(database);
        Assert.That(Blocks("csharp"), Is.Not.Empty.And.All.Matches<string>(
            shown => scaffolded.Files.Values.Any(file => file.EndsWith(shown, StringComparison.Ordinal))));
    }

    private static IEnumerable<string> Blocks(string language) =>
        Page.Split($"```{language}\n").Skip(1).Select(rest => rest.Split("```")[0]);
}
