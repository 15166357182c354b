using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Source;

/// <summary>Reads a class's lists of children, and as much of the children's classes as the parent's rules need.</summary>
internal static class ChildListReader
{
    public static bool IsList(IPropertySymbol property) =>
        property.Has("ChildSqlAttribute") || (property.Type.IsOurs("ChildList") && IsPartial(property));

    /// <summary>Whether objects of a type have children.</summary>
    public static bool IsDocument(this ITypeSymbol type) => type.IsBusinessClass() && Properties(type).Any(IsList);

    /// <summary>Whether objects of a type belong to a parent.</summary>
    public static bool IsChild(this ITypeSymbol type) => type.IsBusinessClass() && Properties(type).Any(IsParentKey);

    public static ListModel Read(IPropertySymbol property, FieldModel declaration, Origins origins)
    {
        var attribute = property.GetAttributes().FirstOrDefault(static each => each.Role() == SqlRole.Child);
        return new ListModel(
            declaration,
            attribute is null ? null : origins.Add(TypeReader.ReadSql(attribute), attribute),
            ChildOf(property) is { } child ? ReadChild(child, property.ContainingType, origins) : null);
    }

    private static ChildModel ReadChild(INamedTypeSymbol child, INamedTypeSymbol parent, Origins origins)
    {
        var family = SelfAndDescendants(child);
        family.ForEach(origins.DependOn);

        // Once compiled, nothing shows that a property was partial, but each field has its token in Fields.
        var tokens = child.GetTypeMembers("Fields").FirstOrDefault()?.MemberNames ?? [];
        var fields =
            from property in Properties(child)
            where !IsList(property) && (IsParentKey(property) || IsPartial(property) || tokens.Contains(property.Name))
            select new ChildField(
                property.Name,
                FieldReader.ColumnOf(property),
                ValueReader.Underlying(property.Type).Erased(),
                IsParentKey(property));
        return new ChildModel(child.Name, child.Erased(), [.. fields])
        {
            IsPublic = child.IsPublic(),
            IsHidden = child.SelfAndContainers().Any(static each => each.DeclaredAccessibility
                is Accessibility.Private or Accessibility.Protected or Accessibility.ProtectedAndInternal),
            IsInAnotherProject = !SymbolEqualityComparer.Default.Equals(child.ContainingAssembly, parent.ContainingAssembly),
            IsWritable = family.SelectMany(static each => each.GetAttributes())
                .Any(static attribute => attribute.Role() is SqlRole.Insert or SqlRole.Store or SqlRole.Delete),
            ContainsParent = family.Contains(parent, SymbolEqualityComparer.Default),
        };
    }

    private static List<INamedTypeSymbol> SelfAndDescendants(INamedTypeSymbol type)
    {
        List<INamedTypeSymbol> family = [type.OriginalDefinition];
        for (var i = 0; i < family.Count; i++)
        {
            foreach (var child in Properties(family[i]).Where(IsList).Select(ChildOf).OfType<INamedTypeSymbol>())
            {
                if (!family.Contains(child.OriginalDefinition, SymbolEqualityComparer.Default))
                {
                    family.Add(child.OriginalDefinition);
                }
            }
        }

        return family;
    }

    private static INamedTypeSymbol? ChildOf(IPropertySymbol list) =>
        list.Type is INamedTypeSymbol { TypeArguments: [INamedTypeSymbol child] } type
        && type.IsOurs("ChildList") && child.IsBusinessClass()
            ? child
            : null;

    private static IEnumerable<IPropertySymbol> Properties(ITypeSymbol type) =>
        type.GetMembers().OfType<IPropertySymbol>().Where(static property => !property.IsStatic && !property.IsIndexer);

    private static bool IsParentKey(IPropertySymbol property) => property.Has("ParentKeyAttribute");

    // One that is implemented by hand is the user's own.
    private static bool IsPartial(IPropertySymbol property) =>
        property.PartialImplementationPart?.IsGenerated() != false
        && property.Declarations().Any(static syntax =>
            syntax is PropertyDeclarationSyntax declaration && declaration.Modifiers.Any(SyntaxKind.PartialKeyword));
}
