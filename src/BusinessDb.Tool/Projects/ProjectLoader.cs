using System.Text;
using BusinessDb.Tool.CommandLine;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Tool.Projects;

/// <summary>
/// Makes a project's sources into a compilation that can be asked for attributes and constants. It is never emitted,
/// so errors in it do no harm, and referenced projects need not have been built.
/// </summary>
/// <param name="terminal">Shows progress.</param>
/// <param name="named">The configurations that the user asks for, beside those that the projects declare.</param>
internal sealed class ProjectLoader(Terminal terminal, IReadOnlyList<string> named)
{
    private readonly Dictionary<(string Path, string Configuration), Loaded[]> _loaded = [];

    /// <summary>One compilation for each way in which <c>#if</c> may make the project's SQL differ.</summary>
    public async Task<CSharpCompilation[]> LoadAsync(string path, CancellationToken cancellationToken)
    {
        List<Loaded> all = [.. await LoadAsync(path, "Debug", cancellationToken)];
        var hasConditions = all
            .SelectMany(project => project.Referenced.Append(project.Compilation))
            .SelectMany(compilation => compilation.SyntaxTrees)
            .Any(tree => tree.GetRoot(cancellationToken).ContainsDirective(SyntaxKind.IfDirectiveTrivia));
        string[] declared = hasConditions ? ["Release", .. all.SelectMany(project => project.Configurations)] : [];
        foreach (var configuration in declared.Concat(named).Except(["Debug"], StringComparer.OrdinalIgnoreCase))
        {
            all.AddRange(await LoadAsync(path, configuration, cancellationToken));
        }

        return [.. all.Select(project => project.Compilation)];
    }

    private static SourceText ReadSource(string path)
    {
        // Like the compiler, fall back on a legacy code page for a file that is not UTF-8.
        var bytes = File.ReadAllBytes(path);
        try
        {
            return SourceText.From(bytes, bytes.Length, new UTF8Encoding(false, throwOnInvalidBytes: true));
        }
        catch (DecoderFallbackException)
        {
            return SourceText.From(
                bytes, bytes.Length, CodePagesEncodingProvider.Instance.GetEncoding(0) ?? Encoding.Latin1);
        }
    }

    /// <summary>What the SDK would write into the project's <c>obj</c> folder.</summary>
    private static string ImplicitSource(ProjectFile project) => string.Concat(
    [
        .. project.Items("Using").Select(item =>
            "global using " + (item.IsSet("Static", "true") ? "static " : "")
            + (item.GetValueOrDefault("Alias") is { Length: > 0 } alias ? $"{alias} = " : "")
            + $"{item["Identity"]};\n"),
        .. project.Items("InternalsVisibleTo").Select(item =>
            "[assembly: System.Runtime.CompilerServices.InternalsVisibleTo(" +
            $"{SymbolDisplay.FormatLiteral(item["Identity"], quote: true)})]\n"),
    ]);

    private static IEnumerable<string> ReferencedProjects(ProjectFile project) =>
        from item in project.Items("ProjectReference")
        let path = item["FullPath"]
        where ProjectFile.IsCSharp(path) && File.Exists(path) && !item.IsSet("ReferenceOutputAssembly", "false")
            && Path.GetFileName(path) is not ("BusinessDb.Runtime.csproj" or "BusinessDb.Testing.csproj")
        select path;

    private async Task<Loaded[]> LoadAsync(string path, string configuration, CancellationToken cancellationToken)
    {
        // Entered before it is complete, so that projects that refer to each other come to an end.
        if (_loaded.TryAdd((path, configuration), []))
        {
            terminal.ShowProgress($"Reading {Path.GetFileName(path)}");
            var frameworks = new List<Loaded>();
            foreach (var project in await ProjectFile.EvaluateAsync(path, configuration, cancellationToken))
            {
                frameworks.Add(await CompileAsync(project, configuration, cancellationToken));
            }

            _loaded[(path, configuration)] = [.. frameworks];
        }

        return _loaded[(path, configuration)];
    }

    private async Task<Loaded> CompileAsync(ProjectFile project, string configuration, CancellationToken cancellationToken)
    {
        var referenced = new List<CSharpCompilation>();
        foreach (var path in ReferencedProjects(project))
        {
            var frameworks = await LoadAsync(path, configuration, cancellationToken);
            if ((Array.Find(frameworks, other => other.Framework == project["TargetFramework"])
                ?? frameworks.LastOrDefault()) is { } other)
            {
                referenced.AddRange([other.Compilation, .. other.Referenced]);
            }
        }

        // The newest language version reads all older code, and perhaps that of an SDK newer than this tool.
        var syntax = new CSharpParseOptions(
            LanguageVersion.Preview, preprocessorSymbols: project.List("DefineConstants"));
        SyntaxTree[] trees =
        [
            .. project.Items("Compile").Select(item => item["FullPath"]).Distinct().Where(File.Exists)
                .Select(path => CSharpSyntaxTree.ParseText(ReadSource(path), syntax, path, cancellationToken)),
            CSharpSyntaxTree.ParseText(ImplicitSource(project), syntax, cancellationToken: cancellationToken),
        ];
        var options = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true)
            .WithNullableContextOptions(
                Enum.TryParse<NullableContextOptions>(project["Nullable"], ignoreCase: true, out var nullable)
                    ? nullable
                    : default)
            .WithSpecificDiagnosticOptions(
                project.List("NoWarn").Distinct().Select(id => KeyValuePair.Create(id, ReportDiagnostic.Suppress)))
            .WithSyntaxTreeOptionsProvider(new ConfiguredSeverities(project));
        var compilation = CSharpCompilation.Create(
            project["AssemblyName"],
            trees,
            [.. Libraries.Of(project), .. referenced.Distinct().Select(other => other.ToMetadataReference())],
            options);
        return new Loaded(project["TargetFramework"], project.List("Configurations"), compilation, [.. referenced.Distinct()]);
    }

    private sealed record Loaded(
        string Framework, string[] Configurations, CSharpCompilation Compilation, CSharpCompilation[] Referenced);
}

internal static class ItemMetadata
{
    public static bool IsSet(this Dictionary<string, string> item, string name, string value) =>
        value.Equals(item.GetValueOrDefault(name), StringComparison.OrdinalIgnoreCase);
}
