using System.Runtime.CompilerServices;
using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Emitting;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators;

/// <summary>Writes the other part of each business class, and of each type with SQL methods.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class BusinessObjectGenerator : IIncrementalGenerator
{
    // After any edit the compiler asks for every class again, and binding them all anew would be felt while typing.
    // That includes binding their attributes, which is why this does not use ForAttributeWithMetadataName.
    private static readonly ConditionalWeakTable<SyntaxNode, StrongBox<Remembered>> Readings = new();

    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var readings = context.SyntaxProvider
            .CreateSyntaxProvider(static (node, _) => Candidates.HasAttributes(node), Recall)
            .Where(static reading => reading is not null);

        // The snapshot says which column a field is read from. That it is damaged, its analyzer reports.
        var snapshot = context.AdditionalTextsProvider
            .Where(static file => Path.GetFileName(file.Path) == Snapshot.FileName)
            .Select(static (file, cancellation) =>
                file.GetText(cancellation) is { } text ? SchemaAnalyzer.Parse(text).Snapshot : null)
            .Collect()
            .Select(static (snapshots, _) => snapshots.FirstOrDefault());
        RegisterTypes(context, readings.Select(static (reading, _) => reading!.Model), snapshot);

        var wrappers = readings.SelectMany(static (reading, _) => Registrations.OfWrappers(reading!.Model)).Collect();
        var converters = context.CompilationProvider
            .Select(static (compilation, _) => Registrations.OfConverters(compilation.Assembly));
        context.RegisterSourceOutput(
            wrappers.Combine(converters).Select(static (both, _) => ConversionEmitter.Emit([.. both.Left, .. both.Right])),
            static (output, code) =>
            {
                if (code is not null)
                {
                    output.AddSource(ConversionEmitter.FileName, code);
                }
            });

        context.RegisterSourceOutput(
            readings.SelectMany(static (reading, _) => reading!.Reports),
            static (output, report) => output.ReportDiagnostic(report.ToDiagnostic()));
    }

    private static void RegisterTypes(
        IncrementalGeneratorInitializationContext context,
        IncrementalValuesProvider<TypeModel> models,
        IncrementalValueProvider<Snapshot?> snapshot)
    {
        var all = models.Collect();
        var areShared = all.Select(static (models, _) => models.Length > SharedFiles.Threshold);
        context.RegisterSourceOutput(
            models.Combine(snapshot.Combine(areShared)),
            static (output, input) =>
            {
                var (model, (snapshot, isShared)) = input;
                if (!isShared && TypeEmitter.Emit(new BoundType(model), snapshot) is { } code)
                {
                    output.AddSource(TypeEmitter.FileName(model.Name), code);
                }
            });
        context.RegisterSourceOutput(
            all.SelectMany(static (models, _) => SharedFiles.Group(models)).Combine(snapshot),
            static (output, input) =>
            {
                if (SharedFiles.Emit(input.Left, input.Right) is var (name, code))
                {
                    output.AddSource(name, code);
                }
            });
    }

    private static Reading? Recall(GeneratorSyntaxContext context, CancellationToken cancellationToken)
    {
        var compilation = context.SemanticModel.Compilation;
        var outline = Outline.Of(compilation);
        var box = Readings.GetOrCreateValue(context.Node);
        if (box.Value is { } known && known.Fingerprint == outline.Fingerprint && known.Files.All(IsCurrent))
        {
            return known.Reading;
        }

        var type = Candidates.CanHaveOurs(context.Node, outline)
            ? context.SemanticModel.GetDeclaredSymbol((TypeDeclarationSyntax)context.Node, cancellationToken)
            : null;
        var isFirstPart =
            type?.Declarations().FirstOrDefault(part => Candidates.CanHaveOurs(part, outline)) == context.Node;
        var source = isFirstPart ? TypeReader.Read(type!) : null;
        var reading = source is null ? null : Read(source, compilation);

        // A report may lie in any file, and what failed to bind may be mended in any file.
        if (reading is not { Reports.Count: > 0 })
        {
            ITypeSymbol[] types = type is null ? [] : [type, .. source?.Origins.Dependencies ?? []];
            var files = types.SelectMany(static each => each.BaseTypes().Prepend(each))
                .Where(each => SymbolEqualityComparer.Default.Equals(each.ContainingAssembly, compilation.Assembly))
                .SelectMany(static each => each.DeclaringSyntaxReferences, static (_, part) => part.SyntaxTree);
            box.Value = new Remembered(outline.Fingerprint, [.. files.Distinct()], reading);
        }

        return reading;

        bool IsCurrent(SyntaxTree file) => compilation.ContainsSyntaxTree(file);
    }

    private static Reading Read(TypeSource source, Compilation compilation)
    {
        var type = new BoundType(source.Model);
        var findings = type.IsComplete ? [] : Verdict.OnAll(type);
        return new Reading(
            source.Model,
            [.. findings.Select(finding => Report.Of(finding, source.Origins.Locate(finding.Place, compilation)))]);
    }

    /// <summary>A model, with the findings that no analyzer would get to report.</summary>
    private sealed record Reading(TypeModel Model, EquatableArray<Report> Reports);

    private sealed record Remembered(ulong Fingerprint, SyntaxTree[] Files, Reading? Reading);
}
