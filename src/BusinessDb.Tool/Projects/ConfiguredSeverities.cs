using Microsoft.CodeAnalysis;

namespace BusinessDb.Tool.Projects;

/// <summary>
/// The severities that a project's <c>.editorconfig</c> files set, so that <c>check</c> agrees with the build.
/// </summary>
internal sealed class ConfiguredSeverities(ProjectFile project) : SyntaxTreeOptionsProvider
{
    private readonly AnalyzerConfigSet _configs = AnalyzerConfigSet.Create<AnalyzerConfig[]>(
    [
        .. project.Items("EditorConfigFiles").Select(item => item["FullPath"]).Distinct().Where(File.Exists)
            .Select(path => AnalyzerConfig.Parse(File.ReadAllText(path), path)),
    ]);

    public override GeneratedKind IsGenerated(SyntaxTree tree, CancellationToken cancellationToken) =>
        GeneratedKind.Unknown;

    public override bool TryGetDiagnosticValue(
        SyntaxTree tree, string diagnosticId, CancellationToken cancellationToken, out ReportDiagnostic severity) =>
        _configs.GetOptionsForSourcePath(tree.FilePath).TreeOptions.TryGetValue(diagnosticId, out severity);

    public override bool TryGetGlobalDiagnosticValue(
        string diagnosticId, CancellationToken cancellationToken, out ReportDiagnostic severity) =>
        _configs.GlobalConfigOptions.TreeOptions.TryGetValue(diagnosticId, out severity);
}
