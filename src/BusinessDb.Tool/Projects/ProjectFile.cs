using System.Text.Json;

namespace BusinessDb.Tool.Projects;

/// <summary>
/// The properties and items of a project, as the SDK's MSBuild evaluates them. Nothing is restored or built.
/// </summary>
internal sealed class ProjectFile
{
    private const string Properties = "AssemblyName,TargetFramework,TargetFrameworks,DefineConstants," +
        "Nullable,NoWarn,ProjectAssetsFile,Configurations";

    private const string ItemTypes = "Compile,Using,ProjectReference,Reference,InternalsVisibleTo,EditorConfigFiles";

    private readonly JsonElement _result;

    private ProjectFile(string path, JsonElement result) => (FullPath, _result) = (path, result);

    public string FullPath { get; }

    public string this[string property] => _result.GetProperty("Properties").GetProperty(property).GetString()!;

    /// <summary>The project file that <c>--project</c> names, itself or by its folder.</summary>
    public static string Locate(string given)
    {
        var path = Path.GetFullPath(given.Length == 0 ? "." : given);
        if (!Directory.Exists(path))
        {
            return !File.Exists(path) ? throw new ToolException($"There is no folder or project file '{given}'.")
                : IsCSharp(path) ? path
                : throw new ToolException($"'{given}' is not a C# project. Name a .csproj file, a solution or a folder.");
        }

        return Directory.GetFiles(path).Where(IsCSharp).Order(StringComparer.Ordinal).ToList() switch
        {
            [var only] => only,
            [] => throw new ToolException($"There is no .csproj file in {path}. Name the project with --project."),
            var several => throw new ToolException(
                $"{path} has several projects. Name one with --project: " +
                $"{string.Join(", ", several.Select(Path.GetFileName))}."),
        };
    }

    public static bool IsCSharp(string path) => path.EndsWith(".csproj", StringComparison.OrdinalIgnoreCase);

    /// <summary>Evaluates a project once for each framework that it targets.</summary>
    public static async Task<ProjectFile[]> EvaluateAsync(
        string path, string configuration, CancellationToken cancellationToken)
    {
        var project = await RunAsync(path, [$"-p:Configuration={configuration}"], cancellationToken);
        var projects = new List<ProjectFile>();
        foreach (var framework in project["TargetFramework"].Length > 0 ? [] : project.List("TargetFrameworks"))
        {
            projects.Add(await RunAsync(
                path, [$"-p:Configuration={configuration}", $"-p:TargetFramework={framework}"], cancellationToken));
        }

        return projects.Count > 0 ? [.. projects] : [project];
    }

    public string[] List(string property) =>
        this[property].Split([';', ','], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    /// <summary>The metadata of each item of a type. Its own text is <c>Identity</c>.</summary>
    public IEnumerable<Dictionary<string, string>> Items(string type) =>
        _result.GetProperty("Items").GetProperty(type).EnumerateArray().Select(item => item.EnumerateObject()
            .ToDictionary(
                member => member.Name, member => member.Value.GetString()!, StringComparer.OrdinalIgnoreCase));

    private static async Task<ProjectFile> RunAsync(string path, string[] settings, CancellationToken cancellationToken)
    {
        // The SDK adds symbols such as NET10_0_OR_GREATER in a target, which a project of several frameworks lacks.
        string[] arguments = ["msbuild", path, $"-getProperty:{Properties}", $"-getItem:{ItemTypes}", .. settings];
        var (exitCode, output) = await MSBuildAsync([.. arguments, "-t:AddImplicitDefineConstants"], cancellationToken);
        if (exitCode != 0)
        {
            (exitCode, output) = await MSBuildAsync(arguments, cancellationToken);
        }

        // The first use of an SDK prints a greeting before the result.
        var start = output.IndexOf('{');
        if (exitCode != 0 || start < 0)
        {
            var lines = output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            var cause = Array.Find(lines, line => line.Contains("error", StringComparison.Ordinal));
            throw new ToolException($"MSBuild could not read {path}: {cause ?? string.Join(' ', lines.Take(3))}");
        }

        return new ProjectFile(path, JsonElement.Parse(output.AsSpan(start)));
    }

    private static Task<(int ExitCode, string Output)> MSBuildAsync(string[] arguments, CancellationToken cancellationToken) =>
        Dotnet.RunAsync(Path.GetDirectoryName(arguments[1])!, [.. arguments, "-nologo", "-nodeReuse:false"], cancellationToken);
}
