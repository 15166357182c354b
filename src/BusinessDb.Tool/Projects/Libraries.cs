using System.Text.Json;
using Microsoft.CodeAnalysis;
using Npgsql;

namespace BusinessDb.Tool.Projects;

/// <summary>
/// The assemblies that a project's sources are read against. .NET, BusinessDb and Npgsql are the tool's own copies, so
/// they need no restore. Other packages are there once the project has been restored.
/// </summary>
internal static class Libraries
{
    public static IReadOnlyList<PortableExecutableReference> Own { get; } = [.. OwnFiles().Select(Open)];

    public static IEnumerable<MetadataReference> Of(ProjectFile project) => Own
        .Concat(Packages(project["ProjectAssetsFile"]).Concat(Files(project)).Select(Open))
        .DistinctBy(library => Path.GetFileName(library.FilePath), StringComparer.OrdinalIgnoreCase);

    private static PortableExecutableReference Open(string path) => MetadataReference.CreateFromFile(path);

    private static IEnumerable<string> OwnFiles() =>
    [
        typeof(BusinessObject).Assembly.Location,
        typeof(NpgsqlConnection).Assembly.Location,
        .. Directory.GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "*.dll")
            .Where(path => Path.GetFileName(path) is var name && !name.Contains(".Native.", StringComparison.Ordinal)
                && (name.StartsWith("System.", StringComparison.Ordinal)
                    || name is "netstandard.dll" or "mscorlib.dll")),
    ];

    private static IEnumerable<string> Files(ProjectFile project) => project.Items("Reference")
        .Select(item => item.GetValueOrDefault("HintPath", item["Identity"]).Replace('\\', '/'))
        .Select(path => Path.GetFullPath(path, Path.GetDirectoryName(project.FullPath)!))
        .Where(File.Exists);

    private static List<string> Packages(string assetsFile)
    {
        try
        {
            var assets = JsonElement.Parse(File.ReadAllText(assetsFile));
            return
            [
                .. from target in assets.GetProperty("targets").EnumerateObject()
                   from library in target.Value.EnumerateObject()
                   where library.Value.GetProperty("type").GetString() == "package"
                       && library.Value.TryGetProperty("compile", out _)
                   let folder = assets.GetProperty("libraries").GetProperty(library.Name).GetProperty("path")
                       .GetString()!
                   from file in library.Value.GetProperty("compile").EnumerateObject()
                   from root in assets.GetProperty("packageFolders").EnumerateObject()
                   let path = Path.Combine(root.Name, folder, file.Name)
                   where path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase) && File.Exists(path)
                   select path,
            ];
        }
        catch (Exception error)
            when (error is IOException or ArgumentException or JsonException or KeyNotFoundException)
        {
            // Not restored, or not to the end. SQL that needs a package is reported where it stands.
            return [];
        }
    }
}
