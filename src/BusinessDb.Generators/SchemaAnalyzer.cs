using System.Collections.Immutable;
using BusinessDb.Generators.Binding;
using BusinessDb.Generators.SchemaRules;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators;

/// <summary>Checks SQL attributes against the project's <c>businessdb.schema.json</c>, if it has one.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class SchemaAnalyzer : DiagnosticAnalyzer
{
    // An editor starts a compilation for each keystroke, but the file's text stays the same object.
    private static readonly SourceTextValueProvider<(Snapshot? Snapshot, SnapshotException? Damage)> Parsed =
        new(Parse);

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = SchemaDescriptors.All;

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(
            GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(Start);
    }

    internal static Diagnostic Report(SnapshotException damage, string path, SourceText text)
    {
        var line = text.Lines[Math.Min(damage.Line, text.Lines.Count) - 1].Span;
        return Diagnostic.Create(
            SchemaDescriptors.UnreadableSnapshot,
            Location.Create(path, line, text.Lines.GetLinePositionSpan(line)),
            $"{Snapshot.FileName} {damage.Message}.");
    }

    private static void Start(CompilationStartAnalysisContext context)
    {
        var file = context.Options.AdditionalFiles.FirstOrDefault(
            static file => Path.GetFileName(file.Path) == Snapshot.FileName);
        if (file?.GetText(context.CancellationToken) is not { } text
            || !context.TryGetValue(text, Parsed, out var parsed))
        {
            return;
        }

        if (parsed.Snapshot is { } snapshot)
        {
            context.RegisterSymbolAction(symbol => Analyze(symbol, snapshot), SymbolKind.NamedType);
            return;
        }

        context.RegisterAdditionalFileAction(each =>
        {
            if (each.AdditionalFile == file)
            {
                each.ReportDiagnostic(Report(parsed.Damage!, file.Path, text));
            }
        });
    }

    internal static (Snapshot? Snapshot, SnapshotException? Damage) Parse(SourceText text)
    {
        try
        {
            return (SnapshotReader.Read(text.ToString()), null);
        }
        catch (SnapshotException damage)
        {
            return (null, damage);
        }
    }

    private static void Analyze(SymbolAnalysisContext context, Snapshot snapshot)
    {
        var symbol = (INamedTypeSymbol)context.Symbol;
        if (TypeReader.Read(symbol) is not { } source)
        {
            return;
        }

        foreach (var finding in
            SchemaVerdict.On(new BoundType(source.Model), snapshot, name => ReturnedClasses.Find(symbol, name)))
        {
            context.ReportDiagnostic(finding.At(source.Origins.Locate(finding.Place, context.Compilation)));
        }
    }
}
