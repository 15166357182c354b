using System.Collections.Immutable;
using BusinessDb.CodeFixes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Tests.Fixing;

/// <summary>A project in a workspace, which offers and applies fixes as an editor or <c>dotnet format</c> does.</summary>
internal sealed class Editor : IDisposable
{
    private static readonly BusinessDbCodeFixes Provider = new();

    private readonly AdhocWorkspace _workspace = new();
    private Project _project;

    public Editor(CSharpCompilation sources)
    {
        _project = _workspace.AddProject("Example", LanguageNames.CSharp)
            .WithCompilationOptions(sources.Options)
            .WithMetadataReferences(sources.References)
            .AddAnalyzerReference(new GeneratorReference());
        foreach (var tree in sources.SyntaxTrees)
        {
            _project = _project.AddDocument(tree.FilePath, tree.GetText(), filePath: tree.FilePath).Project;
        }
    }

    /// <summary>The text of the project's snapshot, if it has one.</summary>
    public string? Snapshot { get; set; }

    public async Task<string[]> SourcesAsync() =>
        await Task.WhenAll(_project.Documents.Select(async document => (await document.GetTextAsync()).ToString()));

    /// <summary>What the compiler and our analyzers have to say.</summary>
    public async Task<Diagnostic[]> DiagnosticsAsync()
    {
        var options = new AnalyzerOptions(Snapshot is null ? [] : [new SnapshotFile(Snapshot)]);
        var diagnostics = await (await _project.GetCompilationAsync())!
            .WithAnalyzers([new DeclarationAnalyzer(), new UsageAnalyzer(), new SchemaAnalyzer()], options)
            .GetAllDiagnosticsAsync();
        return [.. diagnostics.Where(each => each.Severity > DiagnosticSeverity.Hidden)
            .OrderBy(each => each.Location.SourceSpan)];
    }

    /// <summary>The fixes that the light bulb shows for the first diagnostic of a rule.</summary>
    public async Task<List<CodeAction>> OffersAsync(string id)
    {
        var diagnostic = (await DiagnosticsAsync()).First(each => each.Id == id);
        var offers = new List<CodeAction>();
        await Provider.RegisterCodeFixesAsync(
            new CodeFixContext(
                _project.GetDocument(diagnostic.Location.SourceTree)!, diagnostic, (offer, _) => offers.Add(offer), default));
        return offers;
    }

    public async Task ApplyAsync(CodeAction action) =>
        _project = (await action.GetOperationsAsync(default)).OfType<ApplyChangesOperation>().Single()
            .ChangedSolution.GetProject(_project.Id)!;

    public async Task FixAllAsync(string id, FixAllScope scope = FixAllScope.Solution)
    {
        var found = new Found([.. (await DiagnosticsAsync()).Where(each => each.Id == id)]);
        var context = new FixAllContext(_project.Documents.First(), Provider, scope, id, [id], found, default);
        await ApplyAsync((await Provider.GetFixAllProvider().GetFixAsync(context))!);
    }

    public void Dispose() => _workspace.Dispose();

    private sealed class Found(Diagnostic[] all) : FixAllContext.DiagnosticProvider
    {
        public override Task<IEnumerable<Diagnostic>> GetAllDiagnosticsAsync(
            Project project, CancellationToken cancellationToken) =>
            Task.FromResult<IEnumerable<Diagnostic>>(all);

        public override Task<IEnumerable<Diagnostic>> GetDocumentDiagnosticsAsync(
            Document document, CancellationToken cancellationToken) =>
            Task.FromResult(all.Where(each => each.Location.SourceTree!.FilePath == document.FilePath));

        public override Task<IEnumerable<Diagnostic>> GetProjectDiagnosticsAsync(
            Project project, CancellationToken cancellationToken) =>
            Task.FromResult<IEnumerable<Diagnostic>>([]);
    }

    private sealed class SnapshotFile(string text) : AdditionalText
    {
        public override string Path => "businessdb.schema.json";

        public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
    }

    private sealed class GeneratorReference : AnalyzerReference
    {
        private readonly ImmutableArray<ISourceGenerator> _generators = [new BusinessObjectGenerator().AsSourceGenerator()];

        public override string FullPath => typeof(BusinessObjectGenerator).Assembly.Location;

        public override object Id => FullPath;

        public override ImmutableArray<DiagnosticAnalyzer> GetAnalyzers(string language) => [];

        public override ImmutableArray<DiagnosticAnalyzer> GetAnalyzersForAllLanguages() => [];

        public override ImmutableArray<ISourceGenerator> GetGenerators(string language) => _generators;
    }
}
