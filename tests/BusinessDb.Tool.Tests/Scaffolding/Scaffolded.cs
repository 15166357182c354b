namespace BusinessDb.Tool.Tests.Scaffolding;

/// <summary>What a run of <c>businessdb scaffold</c> has printed and written.</summary>
/// <param name="Run">The run.</param>
/// <param name="Files">The text of each file, by its class's name.</param>
internal sealed record Scaffolded(ToolRun Run, IReadOnlyDictionary<string, string> Files)
{
    public static async Task<Scaffolded> FromAsync(string database, params string[] arguments)
    {
        using var folder = new ScratchFolder();
        var run = await ToolRun.OfAsync(
            ["scaffold", .. arguments, "--namespace", "Model", "--output", folder.Root, "--connection", database]);
        return new(
            run,
            Directory.GetFiles(folder.Root)
                .ToDictionary(path => Path.GetFileNameWithoutExtension(path), File.ReadAllText));
    }

    /// <summary>Builds the classes against their snapshot, which must give no warning.</summary>
    public async Task<Dictionary<string, LoadedClass>> BuildAsync(string database, params string[] ownSources)
    {
        var project = new MemoryProject([.. Files.Values, .. ownSources]);
        Assert.That(
            string.Join('\n', (await project.BuildAsync(await project.SnapshotAsync(database))).AsEnumerable()),
            Is.Empty);
        var assembly = project.Load();
        return Files.Keys.ToDictionary(name => name, name => new LoadedClass(assembly.GetType($"Model.{name}")!));
    }
}
