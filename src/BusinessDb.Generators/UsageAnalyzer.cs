using System.Collections.Immutable;
using BusinessDb.Generators.Fixing;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators;

/// <summary>Reports mistakes in code that uses business objects.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class UsageAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
    [
        Descriptors.UnknownIndex, Descriptors.ReadOnlyIndex, Descriptors.QuotedHole, Descriptors.ParameterInQuery,
        Descriptors.SeveralStatements, Descriptors.StorageAccess, Descriptors.SortedByValue, Descriptors.IncompleteSql,
        Descriptors.ArrayInList, Descriptors.ChildOnItsOwn, Descriptors.PartOfDocument, Descriptors.DroppedResult,
    ];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        // The code in a Razor page counts as generated.
        context.ConfigureGeneratedCodeAnalysis(
            GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterOperationAction(AnalyzeIndex, OperationKind.PropertyReference);
        context.RegisterOperationAction(AnalyzeStorage, OperationKind.FieldReference);
        context.RegisterOperationAction(AnalyzeQuery, OperationKind.InterpolatedStringHandlerCreation);
        context.RegisterOperationAction(AnalyzeCall, OperationKind.Invocation, OperationKind.MethodReference);
        context.RegisterOperationAction(AnalyzeAwait, OperationKind.Await);
    }

    private static void AnalyzeAwait(OperationAnalysisContext context)
    {
        if (DroppedResults.Check(context.Operation) is { } diagnostic)
        {
            context.ReportDiagnostic(diagnostic);
        }
    }

    private static void AnalyzeCall(OperationAnalysisContext context)
    {
        foreach (var diagnostic in DocumentUses.Check(context.Operation))
        {
            context.ReportDiagnostic(diagnostic);
        }
    }

    private static void AnalyzeIndex(OperationAnalysisContext context)
    {
        if (context.Operation is IPropertyReferenceOperation
            {
                Arguments: [{ Value: { ConstantValue.Value: string index } argument }],
                Instance.Type: { } type,
            } access
            && access.Property.ContainingType.IsOurs("BusinessObject")
            && IndexedField.AllOf(type) is { } fields
            && IndexRules.Check(type.Name, fields, index, IsWritten(access)) is var (rule, message))
        {
            context.ReportDiagnostic(Fix.Diagnose(
                rule, argument.Syntax.GetLocation(), message, UsageFixes.CorrectIndex(argument.Syntax, index, fields)));
        }
    }

    private static bool IsWritten(IOperation operation) => operation.Parent switch
    {
        IAssignmentOperation assignment => assignment.Target == operation,
        ITupleOperation tuple => IsWritten(tuple),
        _ => false,
    };

    private static void AnalyzeStorage(OperationAnalysisContext context)
    {
        if (context.Operation is IFieldReferenceOperation
            {
                Field: { IsStatic: false, DeclaredAccessibility: Accessibility.Private } storage,
                Syntax: var syntax,
            }
            && !syntax.SyntaxTree.IsGenerated()
            && storage.IsGenerated())
        {
            context.ReportDiagnostic(Diagnostic.Create(
                Descriptors.StorageAccess,
                syntax.GetLocation(),
                $"'{storage.Name}' is generated storage, and an edit made through it would not be saved. Use the "
                + "property instead."));
        }
    }

    private static void AnalyzeQuery(OperationAnalysisContext context)
    {
        var isFragment = context.Operation.Type.IsOurs("InterpolatedFragment");
        if (isFragment || context.Operation.Type.IsOurs("InterpolatedSql"))
        {
            var sql = new InterpolatedText(context.Operation.Syntax, InterpolationRules.Hole);
            foreach (var (rule, span, message) in InterpolationRules.Check(sql.Text, isFragment))
            {
                Report(rule, span, message);
            }

            foreach (var (hole, message) in InterpolationRules.SortingHoles(sql.Text))
            {
                if (IsValue(TypeAt(hole.Start)))
                {
                    Report(Descriptors.SortedByValue, hole, message);
                }
            }

            foreach (var (hole, message) in
                InterpolationRules.ListHoles(sql.Text, at => IsArray(TypeAt(at)) ? sql.HoleAt(at)!.ToString() : null))
            {
                Report(Descriptors.ArrayInList, hole, message);
            }

            void Report(DiagnosticDescriptor rule, TextSpan span, string message) => context.ReportDiagnostic(Fix.Diagnose(
                rule, sql.Locate(span), message, UsageFixes.InQuery(rule, sql, span, context.Operation.SemanticModel!)));

            ITypeSymbol? TypeAt(int offset) => sql.HoleAt(offset) is { } value
                ? context.Operation.SemanticModel!.GetTypeInfo(value, context.CancellationToken).Type
                : null;
        }
    }

    private static bool IsArray(ITypeSymbol? type) => type is IArrayTypeSymbol array
        ? array.ElementType.SpecialType != SpecialType.System_Byte
        : type is { SpecialType: not SpecialType.System_String } && SequenceReader.ElementOf(type) is not null
            && type.ContainingNamespace.Name != "NpgsqlTypes";

    // An object or a type parameter may turn out to be a field.
    private static bool IsValue(ITypeSymbol? type) =>
        type is { TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Enum or TypeKind.Array }
            and { SpecialType: not SpecialType.System_Object }
        && !ValueReader.Underlying(type).IsOurs("SqlFragment")
        && !type.BaseTypes().Prepend(type).Any(static each => each.IsOurs("BusinessField"));
}
