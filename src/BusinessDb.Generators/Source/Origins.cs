using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Source;

/// <summary>Remembers the symbol or attribute that each part of a model was read from.</summary>
internal sealed class Origins
{
    private readonly List<(object Part, object Origin)> _entries = [];

    /// <summary>The types of the user's, other than the model's own, whose members have gone into the model.</summary>
    public List<ITypeSymbol> Dependencies { get; } = [];

    /// <summary>Has the model read again when a file of this type or of its base types changes.</summary>
    public void DependOn(ITypeSymbol type) => Dependencies.Add(type);

    public T Add<T>(T part, object symbolOrAttribute)
        where T : class
    {
        _entries.Add((part, symbolOrAttribute));
        return part;
    }

    /// <summary>The symbol or attribute that a part of the model was read from; null for a part of another model.</summary>
    public object? Of(object part) => _entries.Find(entry => ReferenceEquals(entry.Part, part)).Origin;

    /// <summary>Finds a place of the very model that these origins came with.</summary>
    public Location Locate(Place place, Compilation compilation) =>
        Of(place.Part) switch
        {
            ISymbol symbol => InDeclaration(symbol, place.Spot),
            AttributeData attribute when attribute.ApplicationSyntaxReference?.GetSyntax() is AttributeSyntax syntax =>
                InAttribute(syntax, place, compilation),
            _ => Location.None,
        };

    private static Location InDeclaration(ISymbol symbol, Spot spot)
    {
        var syntax = symbol.Declarations()
            .OrderByDescending(static each => each is TypeDeclarationSyntax { AttributeLists.Count: > 0 })
            .FirstOrDefault();
        return (spot, syntax) switch
        {
            (Spot.Type, BasePropertyDeclarationSyntax property) => property.Type.GetLocation(),
            (Spot.Type, MethodDeclarationSyntax method) => method.ReturnType.GetLocation(),
            (Spot.Type, ParameterSyntax { Type: { } type }) => type.GetLocation(),
            (Spot.Type, TypeDeclarationSyntax { BaseList.Types: [var first, ..] }) => first.GetLocation(),
            (Spot.Setter, BasePropertyDeclarationSyntax { AccessorList: { } list })
                when list.Accessors.FirstOrDefault(static each => !each.IsKind(SyntaxKind.GetAccessorDeclaration))
                    is { } setter => setter.Keyword.GetLocation(),
            (_, TypeDeclarationSyntax type) when !type.Identifier.IsKind(SyntaxKind.None) =>
                type.Identifier.GetLocation(),
            _ => symbol.Locations.FirstOrDefault() ?? Location.None,
        };
    }

    private static Location InAttribute(AttributeSyntax attribute, Place place, Compilation compilation)
    {
        var arguments = attribute.ArgumentList?.Arguments ?? default;
        if (place.Span is { } span && arguments.FirstOrDefault(static each => each.NameEquals is null) is { } sql)
        {
            return ConstantLocator.Locate(sql.Expression, span, compilation);
        }

        var option = arguments.FirstOrDefault(each =>
            each.NameEquals?.Name.Identifier.ValueText == place.Spot.ToString());
        return option?.GetLocation() ?? attribute.Name.GetLocation();
    }
}
