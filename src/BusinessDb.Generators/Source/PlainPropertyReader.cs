using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Source;

/// <summary>Reads the properties of a business class that lack only <c>partial</c> to be fields.</summary>
internal static class PlainPropertyReader
{
    private const string Schema = "System.ComponentModel.DataAnnotations.Schema";

    public static IEnumerable<PlainProperty> Read(IEnumerable<ISymbol> members, Origins origins) =>
        from property in members.OfType<IPropertySymbol>()
        where property is { IsPartialDefinition: false, IsStatic: false, IsAbstract: false, ExplicitInterfaceImplementations: [] }
            && !FieldReader.IsMarked(property)
            && !Says(property, "NotMappedAttribute")
        from syntax in property.Declarations().OfType<PropertyDeclarationSyntax>()
        where !syntax.Modifiers.Any(SyntaxKind.PartialKeyword)
            && syntax.AccessorList?.Accessors.All(static each => each is { Body: null, ExpressionBody: null }) == true
        select origins.Add(
            new PlainProperty(
                property.Name,
                FieldReader.ColumnOf(property),
                IsAlwaysDefault: syntax.Initializer is null
                    && property is { IsRequired: false, SetMethod: null or { IsInitOnly: true } },
                Says(property, "ColumnAttribute")),
            property);

    private static bool Says(IPropertySymbol property, string attribute) =>
        property.GetAttributes().Any(each => each.AttributeClass.Is(Schema, attribute));
}
