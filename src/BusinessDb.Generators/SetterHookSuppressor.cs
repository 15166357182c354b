using System.Collections.Immutable;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace BusinessDb.Generators;

/// <summary>Silences the advice to make an <c>OnXChanging</c> or <c>OnXChanged</c> static, which would not compile.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class SetterHookSuppressor : DiagnosticSuppressor
{
    private static readonly SuppressionDescriptor MakeStatic =
        new("BDBS001", "CA1822", "BusinessDb declares this partial method as an instance method.");

    /// <inheritdoc/>
    public override ImmutableArray<SuppressionDescriptor> SupportedSuppressions => [MakeStatic];

    /// <inheritdoc/>
    public override void ReportSuppressions(SuppressionAnalysisContext context)
    {
        foreach (var diagnostic in context.ReportedDiagnostics)
        {
            if (diagnostic.Location.SourceTree is { } file
                && context.GetSemanticModel(file).GetDeclaredSymbol(
                    file.GetRoot(context.CancellationToken).FindNode(diagnostic.Location.SourceSpan),
                    context.CancellationToken) is IMethodSymbol { PartialDefinitionPart: not null } method
                && method.ContainingType.BaseTypes().Any(type => type.ToDisplayString() == "BusinessDb.BusinessObject")
                && method.ContainingType.MemberNames.Any(name =>
                    method.Name == $"On{name}Changing" || method.Name == $"On{name}Changed"))
            {
                context.ReportSuppression(Suppression.Create(MakeStatic, diagnostic));
            }
        }
    }
}
