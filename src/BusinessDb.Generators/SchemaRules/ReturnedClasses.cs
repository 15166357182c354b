using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>Finds the business classes that a type's methods return and its lists hold, also those of other assemblies.</summary>
internal static class ReturnedClasses
{
    public static BoundType? Find(INamedTypeSymbol owner, string qualifiedName) =>
        owner.GetMembers().OfType<IMethodSymbol>().SelectMany(static method => TypesIn(method.ReturnType))
            .FirstOrDefault(type => type.IsBusinessClass() && type.Erased() == qualifiedName) is { } found
            ? new BoundType(TypeReader.Read(found)?.Model ?? ReadCompiled(found))
            : null;

    private static IEnumerable<INamedTypeSymbol> TypesIn(ITypeSymbol type) =>
        type is INamedTypeSymbol named ? named.TypeArguments.SelectMany(TypesIn).Prepend(named) : [];

    // Once compiled, nothing shows that a property was partial, but each field has its token in Fields.
    private static TypeModel ReadCompiled(INamedTypeSymbol type)
    {
        var fields =
            from token in type.GetTypeMembers("Fields").SelectMany(static tokens => tokens.GetMembers())
            from property in type.GetMembers(token.Name).OfType<IPropertySymbol>()
            let column = property.GetAttributes().FirstOrDefault(static attribute =>
                attribute.AttributeClass.Is("System.ComponentModel.DataAnnotations.Schema", "ColumnAttribute"))
            select new FieldModel(
                property.Name,
                column?.Text() ?? Names.Column(property.Name),
                ValueReader.Read(
                    property.Type,
                    column?.Option("TypeName") as string,
                    new ValueSite(type.ContainingAssembly).With(property.GetAttributes())),
                FieldFlaw.None)
            {
                Modifiers = "",
                Getter = "",
                Storage = "",
                IsVersion = property.Has("RowVersionAttribute"),
            };
        return new TypeModel(new TypeName(type.Name, type.Erased(), type.MetadataName, null, []), TypeFlaw.None, true)
        {
            ModelClass = "",
            Culprit = "",
            Fields = [.. fields],
            Fetch = TypeReader.ReadSql(
                type.GetAttributes().First(static attribute => attribute.Role() == SqlRole.Fetch)),
        };
    }
}
