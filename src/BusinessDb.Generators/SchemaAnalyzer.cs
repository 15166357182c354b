using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Fixing;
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
    private static readonly ConditionalWeakTable<SourceText, Parsed> Readings = new();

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

    /// <summary>The project's snapshot, if it has one that can be read.</summary>
    internal static Snapshot? SnapshotOf(AnalyzerOptions options, CancellationToken cancellationToken) =>
        FileOf(options)?.GetText(cancellationToken) is { } text ? Parse(text).Snapshot : null;

    /// <summary>Reads a text once, for the generator and both analyzers.</summary>
    internal static Parsed Parse(SourceText text) => Readings.GetValue(text, static text =>
    {
        try
        {
            return new Parsed(SnapshotReader.Read(text.ToString()), null);
        }
        catch (SnapshotException damage)
        {
            return new Parsed(null, damage);
        }
    });

    private static AdditionalText? FileOf(AnalyzerOptions options) =>
        options.AdditionalFiles.FirstOrDefault(static file => Path.GetFileName(file.Path) == Snapshot.FileName);

    private static void Start(CompilationStartAnalysisContext context)
    {
        var file = FileOf(context.Options);
        if (file?.GetText(context.CancellationToken) is not { } text)
        {
            return;
        }

        var parsed = Parse(text);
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

    private static void Analyze(SymbolAnalysisContext context, Snapshot snapshot)
    {
        var symbol = (INamedTypeSymbol)context.Symbol;
        if (TypeReader.Read(symbol) is not { } source)
        {
            return;
        }

        var type = new BoundType(source.Model);
        var findings = SchemaVerdict.On(type, snapshot, name => ReturnedClasses.Find(symbol, name));
        foreach (var diagnostic in Fixes.Diagnose(type, source.Origins, context.Compilation, findings, snapshot))
        {
            context.ReportDiagnostic(diagnostic);
        }
    }

    internal sealed record Parsed(Snapshot? Snapshot, SnapshotException? Damage);
}
