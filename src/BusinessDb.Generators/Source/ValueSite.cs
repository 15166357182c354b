using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Source;

/// <summary>Where a type is used, which decides the converters that apply to it.</summary>
/// <param name="Assembly">The assembly whose generated code will send or read it.</param>
/// <param name="Origins">Is told of the types whose members the model depends on.</param>
internal sealed record ValueSite(IAssemblySymbol Assembly, Origins? Origins = null)
{
    /// <summary>Our attributes that say how the property, argument or result is stored.</summary>
    public IReadOnlyList<AttributeData> Marks { get; private init; } = [];

    /// <summary>The types whose column form this one is, so that a circle of them ends.</summary>
    public int Depth { get; private init; }

    public static bool IsConverter(AttributeData attribute) => attribute.AttributeClass.IsOurs("ColumnConverterAttribute");

    public static bool IsJson(AttributeData attribute) => attribute.AttributeClass.IsOurs("JsonColumnAttribute");

    public ValueSite With(IEnumerable<AttributeData> attributes) =>
        this with { Marks = [.. attributes.Where(static each => IsConverter(each) || IsJson(each))] };

    public ValueSite ForColumn() => this with { Marks = [], Depth = Depth + 1 };

    /// <summary>Whether code anywhere in the assembly can name a type.</summary>
    public bool CanReach(ITypeSymbol type) => type.Parts().All(part => part switch
    {
        { IsFileLocal: true } => false,
        { DeclaredAccessibility: Accessibility.Internal or Accessibility.ProtectedOrInternal } =>
            SymbolEqualityComparer.Default.Equals(part.ContainingAssembly, Assembly)
            || part.ContainingAssembly.GivesAccessTo(Assembly),
        _ => part.DeclaredAccessibility == Accessibility.Public,
    });
}

internal static class TypeParts
{
    /// <summary>The named types that spelling a type takes: itself, those around it, and their type arguments.</summary>
    public static IEnumerable<INamedTypeSymbol> Parts(this ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType.Parts(),
        INamedTypeSymbol named => named.SelfAndContainers()
            .SelectMany(static each => each.TypeArguments.SelectMany(Parts).Prepend(each)),
        _ => [],
    };

    /// <summary>The type as generated code spells it where it is not null.</summary>
    public static string NotNull(this ITypeSymbol type) =>
        ValueReader.Underlying(type).WithNullableAnnotation(NullableAnnotation.NotAnnotated).Spelled();

    public static ValueModel Flawed(this ValueModel value, ValueFlaw flaw, string? culprit = null) =>
        value with { Flaw = flaw, Culprit = culprit };
}
