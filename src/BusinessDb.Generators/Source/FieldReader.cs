using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Source;

/// <summary>Reads a property of a business class.</summary>
internal static class FieldReader
{
    private static readonly string[] ForeignVersionMarks = ["Timestamp", "ConcurrencyCheck"];

    public static bool IsMarked(IPropertySymbol property) =>
        property.Has("UpdatableAttribute") || property.Has("RowVersionAttribute") || property.Has("ContextAttribute")
        || property.Has("ParentKeyAttribute") || property.Has("ChildSqlAttribute");

    /// <summary>Gives null for a property that is not meant as a field.</summary>
    /// <param name="property">The property.</param>
    /// <param name="inherited">The names of the members that its class inherits.</param>
    /// <param name="taken">The names in use in its class; the one for its storage is added.</param>
    /// <param name="origins">Is told of the types that the field depends on.</param>
    public static FieldModel? Read(IPropertySymbol property, HashSet<string> inherited, HashSet<string> taken, Origins origins)
    {
        if (property.Declarations().FirstOrDefault() is not BasePropertyDeclarationSyntax syntax
            || property.Name.Length == 0)
        {
            return null;
        }

        var flaw = FlawOf(property, syntax);
        if (flaw is FieldFlaw.NotPartial or FieldFlaw.Implemented or FieldFlaw.Static or FieldFlaw.Indexer
            && !IsMarked(property))
        {
            return null;
        }

        var isVersion = property.Has("RowVersionAttribute");
        var isPublic = property.DeclaredAccessibility == Accessibility.Public;
        var typeName = ColumnAttribute(property)?.Option("TypeName") as string;
        var site = new ValueSite(property.ContainingAssembly, origins).With(property.GetAttributes());
        var value = ValueReader.Read(property.Type, typeName, site);
        if (isVersion && typeName is null && value is { Scalar: "uint", Collection: Collection.None })
        {
            value = ValueReader.Read(property.Type, "xid", site);
        }

        var isOutOfReach = !value.IsPublic && (isPublic ? property.ContainingType.IsPublic() : IsHidden(property.Type));

        return new FieldModel(
            property.Name,
            ColumnOf(property),
            isOutOfReach && value.CanBeNamed ? value with { Flaw = ValueFlaw.Unusable } : value,
            flaw)
        {
            Modifiers = syntax.Modifiers.Spelled(),
            Getter = Accessor(syntax, isGetter: true) ?? "get",
            Setter = Accessor(syntax, isGetter: false),
            Storage = taken.Claim("_" + Names.CamelCase(property.Name)),
            DeclaredSqlType = typeName,
            JsonConverter = NeedsJsonConverter(property, value) ? taken.Claim($"BusinessDb{property.Name}Json") : null,
            IsPublic = isPublic,
            IsUpdatable = property.Has("UpdatableAttribute"),
            IsVersion = isVersion,
            ForeignVersionMark = ForeignVersionMarks.FirstOrDefault(mark => property.GetAttributes().Any(attribute =>
                attribute.AttributeClass.Is("System.ComponentModel.DataAnnotations", mark + "Attribute"))),
            IsContext = property.Has("ContextAttribute"),
            IsParentKey = property.Has("ParentKeyAttribute"),
            HidesInheritedMember = inherited.Contains(property.Name)
                && !property.IsOverride && !syntax.Modifiers.Any(SyntaxKind.NewKeyword),
        };
    }

    public static string ColumnOf(IPropertySymbol property) =>
        ColumnAttribute(property)?.Text() is { Length: > 0 } name ? name : Names.Column(property.Name);

    private static AttributeData? ColumnAttribute(IPropertySymbol property) =>
        property.GetAttributes().FirstOrDefault(static attribute =>
            attribute.AttributeClass.Is("System.ComponentModel.DataAnnotations.Schema", "ColumnAttribute"));

    private static bool NeedsJsonConverter(IPropertySymbol property, ValueModel value) =>
        value.Flaw == ValueFlaw.None
        && value.Conversion is { Kind: ConversionKind.Wrapper or ConversionKind.Converter, IsBuiltIn: false }
        && !property.GetAttributes().Any(static attribute =>
            attribute.AttributeClass?.BaseTypes().Prepend(attribute.AttributeClass)
                .Any(static each => each.Is("System.Text.Json.Serialization", "JsonConverterAttribute")) == true
            && !attribute.ApplicationSyntaxReference!.SyntaxTree.IsGenerated());

    private static FieldFlaw FlawOf(IPropertySymbol property, BasePropertyDeclarationSyntax syntax) => property switch
    {
        { IsIndexer: true } => FieldFlaw.Indexer,
        { IsStatic: true } => FieldFlaw.Static,
        _ when !syntax.Modifiers.Any(SyntaxKind.PartialKeyword) => FieldFlaw.NotPartial,

        // The syntax says it, since the symbols of a referenced project may not tell a partial definition.
        _ when syntax.AccessorList?.Accessors.All(static each => each is { Body: null, ExpressionBody: null }) != true =>
            FieldFlaw.Implemented,
        { PartialImplementationPart: { } part } when !part.IsGenerated() => FieldFlaw.Implemented,
        { GetMethod: null } => FieldFlaw.NoGetter,
        { RefKind: not RefKind.None } => FieldFlaw.ByReference,
        _ when syntax is PropertyDeclarationSyntax { Initializer: not null } => FieldFlaw.Initializer,
        _ => FieldFlaw.None,
    };

    // The field's token is at least internal, so its type must be too.
    private static bool IsHidden(ITypeSymbol type) => type.Parts().Any(static part => part.DeclaredAccessibility
        is Accessibility.Private or Accessibility.Protected or Accessibility.ProtectedAndInternal);

    private static string? Accessor(BasePropertyDeclarationSyntax syntax, bool isGetter) =>
        syntax.AccessorList?.Accessors.FirstOrDefault(accessor => isGetter
            ? accessor.IsKind(SyntaxKind.GetAccessorDeclaration)
            : accessor.Kind() is SyntaxKind.SetAccessorDeclaration or SyntaxKind.InitAccessorDeclaration) is { } found
            ? found.Modifiers.Spelled() + found.Keyword.Text
            : null;
}
