using System.Collections.Immutable;
using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Fixing;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace BusinessDb.Generators;

/// <summary>Reports the rules that a business class, or a type with SQL methods, breaks.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class DeclarationAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = Descriptors.All;

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        // A class that some tool wrote can lose an edit like any other.
        context.ConfigureGeneratedCodeAnalysis(
            GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(static start =>
        {
            var snapshot = SchemaAnalyzer.SnapshotOf(start.Options, start.CancellationToken);
            start.RegisterSymbolAction(symbol => Analyze(symbol, snapshot), SymbolKind.NamedType);
        });
        context.RegisterSyntaxNodeAction(AnalyzeConverters, SyntaxKind.CompilationUnit);
    }

    private static void AnalyzeConverters(SyntaxNodeAnalysisContext context)
    {
        var assembly = context.Compilation.Assembly;
        var attributes = ((CompilationUnitSyntax)context.Node).AttributeLists.Count == 0 ? [] : assembly.GetAttributes();
        foreach (var attribute in attributes.Where(ValueSite.IsConverter))
        {
            if (attribute.ApplicationSyntaxReference is { } syntax && syntax.SyntaxTree == context.Node.SyntaxTree)
            {
                foreach (var (rule, message) in ConverterRules.OnAssembly(attribute, assembly))
                {
                    context.ReportDiagnostic(Diagnostic.Create(rule, Location.Create(syntax.SyntaxTree, syntax.Span), message));
                }
            }
        }
    }

    private static void Analyze(SymbolAnalysisContext context, Snapshot? snapshot)
    {
        if (TypeReader.Read((INamedTypeSymbol)context.Symbol) is not { } source)
        {
            return;
        }

        // The generator reports on a type that cannot compile, but "dotnet format" takes fixes only from an analyzer.
        var type = new BoundType(source.Model);
        foreach (var diagnostic in Fixes.Diagnose(type, source.Origins, context.Compilation, Verdict.OnAll(type), snapshot))
        {
            if (type.IsComplete || Fix.Of(diagnostic).Any())
            {
                context.ReportDiagnostic(diagnostic);
            }
        }
    }
}
