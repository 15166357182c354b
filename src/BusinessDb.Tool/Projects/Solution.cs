using System.Text.Json;

namespace BusinessDb.Tool.Projects;

/// <summary>A solution, in any of the SDK's forms, as a list of C# projects.</summary>
internal static class Solution
{
    /// <summary>The solution that <c>--project</c> names: itself, or a folder that has one and no single project.</summary>
    public static string? Locate(string given)
    {
        var path = Path.GetFullPath(given.Length == 0 ? "." : given);
        if (!Directory.Exists(path))
        {
            return File.Exists(path) && (IsWhole(path) || HasExtension(path, ".slnf")) ? path : null;
        }

        var files = Directory.GetFiles(path);
        return files.Count(ProjectFile.IsCSharp) == 1 ? null : files.Where(IsWhole).Order(StringComparer.Ordinal).ToList() switch
        {
            [] => null,
            [var only] => only,
            var several => throw new ToolException(
                $"{path} has several solutions. Name one with --project: " +
                $"{string.Join(", ", several.Select(Path.GetFileName))}."),
        };
    }

    public static async Task<string[]> ProjectsAsync(string path, CancellationToken cancellationToken)
    {
        var folder = Path.GetDirectoryName(path)!;
        var (exitCode, output) = await Dotnet.RunAsync(folder, ["sln", path, "list"], cancellationToken);
        var lines = output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (exitCode != 0)
        {
            throw new ToolException($"The SDK could not read {path}: {lines.FirstOrDefault()}");
        }

        // A filter lists its projects as seen from the solution that it filters.
        folder = HasExtension(path, ".slnf") ? FilteredFolder(path) : folder;
        return [.. lines.Where(ProjectFile.IsCSharp).Select(line => Resolve(line, folder))];
    }

    private static string FilteredFolder(string filter)
    {
        var solution = JsonElement.Parse(File.ReadAllText(filter), new() { AllowTrailingCommas = true })
            .GetProperty("solution").GetProperty("path").GetString()!;
        return Path.GetDirectoryName(Resolve(solution, Path.GetDirectoryName(filter)!))!;
    }

    private static string Resolve(string path, string folder) => Path.GetFullPath(path.Replace('\\', '/'), folder);

    private static bool IsWhole(string path) => HasExtension(path, ".sln") || HasExtension(path, ".slnx");

    private static bool HasExtension(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);
}
