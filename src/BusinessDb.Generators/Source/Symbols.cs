using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Source;

/// <summary>Recognizes and spells symbols. Names are compared, so that this needs no compilation.</summary>
internal static class Symbols
{
    /// <summary>The compiler files generated code under its generator's full name.</summary>
    private const string GeneratedFolder = "BusinessDb.Generators.BusinessObjectGenerator";

    private static readonly SymbolDisplayFormat Annotated = SymbolDisplayFormat.FullyQualifiedFormat
        .AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    public static bool Is(this ITypeSymbol? type, string @namespace, string name) =>
        type?.Name == name && type.ContainingType is null && IsNamed(type.ContainingNamespace, @namespace.AsSpan());

    public static bool IsOurs(this ITypeSymbol? type, string name) => type.Is("BusinessDb", name);

    public static bool Has(this ISymbol symbol, string ourAttribute) =>
        symbol.GetAttributes().Any(attribute => attribute.AttributeClass.IsOurs(ourAttribute));

    public static bool IsBusinessClass(this ITypeSymbol type) => type.Has("FetchSqlAttribute");

    public static SqlRole? Role(this AttributeData attribute) => attribute.AttributeClass switch
    {
        { } type when !type.IsOurs(type.Name) => null,
        { Name: "FetchSqlAttribute" } => SqlRole.Fetch,
        { Name: "InsertSqlAttribute" } => SqlRole.Insert,
        { Name: "StoreSqlAttribute" } => SqlRole.Store,
        { Name: "DeleteSqlAttribute" } => SqlRole.Delete,
        { Name: "ChildSqlAttribute" } => SqlRole.Child,
        { Name: "QuerySqlAttribute" } => SqlRole.Query,
        { Name: "ExecuteSqlAttribute" } => SqlRole.Execute,
        { Name: "CreateSqlAttribute" } => SqlRole.Create,
        _ => null,
    };

    public static object? Option(this AttributeData attribute, string name) =>
        attribute.NamedArguments.FirstOrDefault(argument => argument.Key == name).Value.Scalar();

    public static string? Text(this AttributeData attribute) =>
        attribute.ConstructorArguments.FirstOrDefault().Scalar() as string;

    /// <summary>An analyzer sees our own output, which must not change how a class is read.</summary>
    public static bool IsGenerated(this SyntaxTree? tree) => tree?.FilePath.Contains(GeneratedFolder) == true;

    public static bool IsGenerated(this ISymbol symbol) =>
        symbol.Locations is [var first, ..] && first.SourceTree.IsGenerated();

    public static IEnumerable<SyntaxNode> Declarations(this ISymbol symbol) =>
        symbol.DeclaringSyntaxReferences
            .Where(static reference => !reference.SyntaxTree.IsGenerated())
            .Select(static reference => reference.GetSyntax());

    public static IEnumerable<INamedTypeSymbol> SelfAndContainers(this INamedTypeSymbol type)
    {
        for (var current = type; current is not null; current = current.ContainingType)
        {
            yield return current;
        }
    }

    public static bool IsPublic(this INamedTypeSymbol type) =>
        type.SelfAndContainers().All(static each => each.DeclaredAccessibility == Accessibility.Public);

    public static IEnumerable<INamedTypeSymbol> BaseTypes(this ITypeSymbol type)
    {
        for (var current = type.BaseType; current is not null; current = current.BaseType)
        {
            yield return current;
        }
    }

    public static string Spelled(this ITypeSymbol type) => type.ToDisplayString(Annotated);

    public static string Erased(this ISymbol symbol) =>
        symbol.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    public static string Spelled(this SyntaxTokenList modifiers) =>
        string.Concat(modifiers.Select(static modifier => modifier.Text + " "));

    /// <summary>Whether the compiler has found the type, and every type that it is made of.</summary>
    public static bool IsResolved(this ITypeSymbol type) => type switch
    {
        IErrorTypeSymbol => false,
        IArrayTypeSymbol array => array.ElementType.IsResolved(),
        IPointerTypeSymbol pointer => pointer.PointedAtType.IsResolved(),
        INamedTypeSymbol named => named.TypeArguments.All(IsResolved),
        _ => true,
    };

    private static object? Scalar(this TypedConstant constant) =>
        constant.Kind == TypedConstantKind.Primitive ? constant.Value : null;

    private static bool IsNamed(INamespaceSymbol? @namespace, ReadOnlySpan<char> dotted)
    {
        var dot = dotted.LastIndexOf('.');
        return @namespace is not null
            && dotted.Slice(dot + 1).SequenceEqual(@namespace.Name.AsSpan())
            && (dot < 0
                ? @namespace.ContainingNamespace is { IsGlobalNamespace: true }
                : IsNamed(@namespace.ContainingNamespace, dotted.Slice(0, dot)));
    }
}
