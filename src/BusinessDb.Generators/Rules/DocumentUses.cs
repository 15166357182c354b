using BusinessDb.Generators.Model;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on code that would write or read a part of a document without the rest.</summary>
internal static class DocumentUses
{
    public static string NotRowByRow(string document) =>
        $"'{document}' has children, which cannot be loaded while its rows are being read.";

    /// <summary>Checks a call of a method, or a reference to one.</summary>
    public static IEnumerable<Diagnostic> Check(IOperation use)
    {
        var method = use is IInvocationOperation call ? call.TargetMethod : ((IMethodReferenceOperation)use).Method;
        var owner = method.ContainingType;
        return method.Name switch
        {
            "SaveAsync" or "TrySaveAsync" when IsGenerated(method, SqlRole.Store, SqlRole.Insert) && owner.IsChild() =>
                [OnChild(use, owner, "Save the root.")],
            "DeleteAsync" when IsGenerated(method, SqlRole.Delete) && owner.IsChild() =>
                [OnChild(use, owner, "Remove it from its list, and save the root.")],
            "SaveAllAsync" when owner.IsOurs("BusinessDatabase") && use is IInvocationOperation all =>
                all.Arguments.Where(static argument => argument.Parameter?.Ordinal == 0).SelectMany(each => OnItems(each.Value)),
            "ReadAllAsync" when method.Parameters is [var reader, _] && reader.Type.Is("System.Data.Common", "DbDataReader")
                && owner.IsDocument() =>
                [
                    Diagnostic.Create(
                        Descriptors.PartOfDocument,
                        use.Syntax.GetLocation(),
                        $"{NotRowByRow(owner.Name)} Use {owner.Name}.QueryAsync or a [QuerySql] method."),
                ],
            _ => [],
        };
    }

    // In a class with such statements, a method of the user's with this signature would clash with ours.
    private static bool IsGenerated(IMethodSymbol method, params SqlRole[] needs) =>
        method.Parameters is [var first, _] && first.Type.IsOurs("BusinessDatabase")
        && method.Parameters[1].Type.Is("System.Threading", "CancellationToken")
        && method.ContainingType.GetAttributes().Any(attribute => attribute.Role() is { } role && needs.Contains(role));

    private static IEnumerable<Diagnostic> OnItems(IOperation items) => items switch
    {
        IConversionOperation { IsImplicit: true } conversion => OnItems(conversion.Operand),
        ISpreadOperation spread => OnItems(spread.Operand),
        ICollectionExpressionOperation collection =>
            collection.Elements.SelectMany(static each => each is ISpreadOperation ? OnItems(each) : OnItem(each)),
        IArrayCreationOperation { Initializer: { } initializer } => initializer.ElementValues.SelectMany(OnItem),
        { Type: { } type } => type.AllInterfaces.Prepend(type).OfType<INamedTypeSymbol>()
            .Where(static each => each.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T)
            .Where(static each => each.TypeArguments[0].IsChild())
            .Take(1)
            .Select(each => OnChild(items, each.TypeArguments[0], "Pass the roots.")),
        _ => [],
    };

    private static IEnumerable<Diagnostic> OnItem(IOperation item) => item switch
    {
        IConversionOperation { IsImplicit: true } conversion => OnItem(conversion.Operand),
        { Type: { } type } when type.IsChild() => [OnChild(item, type, "Pass the root.")],
        _ => [],
    };

    private static Diagnostic OnChild(IOperation use, ITypeSymbol child, string fix) => Diagnostic.Create(
        Descriptors.ChildOnItsOwn,
        use.Syntax.GetLocation(),
        $"'{child.Name}' has a [ParentKey], so it is written only with its document, whose version guards it. {fix}");
}
