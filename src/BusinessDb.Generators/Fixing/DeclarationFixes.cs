using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Fixing;

/// <summary>Fixes modifiers, accessors and attributes.</summary>
internal static class DeclarationFixes
{
    public static IEnumerable<Fix> MakeTypePartial(Scene scene, Finding finding) => Fix.From(
        "Add 'partial'",
        from type in (scene.SymbolOf(finding.Place.Part) as INamedTypeSymbol)?.SelfAndContainers() ?? []
        from part in type.Declarations().OfType<TypeDeclarationSyntax>()
        where !part.Modifiers.Any(SyntaxKind.PartialKeyword)
        select Edits.Before(part.Keyword, "partial "));

    public static IEnumerable<Fix> MakeField(Scene scene, Finding finding)
    {
        if (scene.SyntaxOf<PropertyDeclarationSyntax>(finding.Place.Part) is not { AccessorList: { } list } property
            || list.Accessors.Any(static each => each is not { Body: null, ExpressionBody: null })
            || (finding.Place.Part as FieldModel)?.Flaw is FieldFlaw.Implemented or FieldFlaw.Static or FieldFlaw.ByReference)
        {
            return [];
        }

        Edit?[] edits =
        [
            property.Modifiers.Any(SyntaxKind.PartialKeyword) ? null : Edits.Before(property.Type, "partial "),
            list.Accessors.Any(SyntaxKind.GetAccessorDeclaration) ? null : Edits.After(list.OpenBraceToken, " get;"),
            finding.Place.Part is PlainProperty && Setter(property) is { Keyword.Text: "init" } init
                ? Edits.RemoveBackwards(init)
                : null,
            property.Initializer is null ? null : Edits.Between(property.SyntaxTree, list.Span.End, property.Span.End, ""),
        ];
        return Fix.From($"Let '{property.Identifier.ValueText}' be generated", edits.OfType<Edit>());
    }

    public static IEnumerable<Fix> AddSetter(Scene scene, Finding finding) =>
        scene.SyntaxOf<PropertyDeclarationSyntax>(finding.Place.Part) is { AccessorList.Accessors: [.., var last] } property
            ? Fix.From(
                "Add 'set;'", Setter(property) is { } init ? Edits.Replace(init.Keyword, "set") : Edits.After(last, " set;"))
            : [];

    public static IEnumerable<Fix> MakeUpdatable(Scene scene, Finding finding)
    {
        if (finding.Place.Part is not FieldModel field || scene.SyntaxOf<PropertyDeclarationSyntax>(field) is not { } property)
        {
            return [];
        }

        var readOnly = MakeReadOnly(scene, finding);
        return field.IsVersion || field.IsInitOnly || field.IsParentKey || scene.Type.Key.Contains(field) ? readOnly :
        [
            .. Fix.From("Add [Updatable]", Edits.AddAttribute(property, scene.Attribute("BusinessDb.Updatable", property)))
                .AsGuesses(scene.Type.Stores.Count == 0),
            .. readOnly.AsGuesses(),
        ];
    }

    public static IEnumerable<Fix> MakeReadOnly(Scene scene, Finding finding) =>
        scene.SyntaxOf<PropertyDeclarationSyntax>(finding.Place.Part) is { } property
            ? Fix.From(
                $"Make '{property.Identifier.ValueText}' read-only",
                [
                    .. AttributesOf(scene, finding.Place.Part, "Updatable").Select(Edits.RemoveAttribute),
                    .. Setter(property) is { } setter ? [Edits.RemoveBackwards(setter)] : Array.Empty<Edit>(),
                ])
            : [];

    /// <summary>A version is read-only, so the setter that Entity Framework wanted goes too.</summary>
    public static IEnumerable<Fix> MarkVersion(Scene scene, Finding finding)
    {
        if (scene.EditorAt(finding)?.Statement is not SaveStatement statement
            || VersionAdvice.Unmarked(scene.Type, statement) is not { IsUpdatable: false } field
            || scene.SyntaxOf<PropertyDeclarationSyntax>(field) is not { } property)
        {
            return [];
        }

        var name = scene.Attribute("BusinessDb.RowVersion", property);
        return Fix.From(
            $"Mark '{field.Name}' [RowVersion]",
            [
                AttributesOf(scene, field, field.ForeignVersionMark).FirstOrDefault() is { } mark
                    ? Edits.Replace(mark, name)
                    : Edits.AddAttribute(property, name),
                .. Setter(property) is { } setter ? [Edits.RemoveBackwards(setter)] : Array.Empty<Edit>(),
            ]);
    }

    public static IEnumerable<Fix> MendSignature(Scene scene, Finding finding) =>
        ((finding.Place.Part as MethodModel)?.Flaw, scene.SyntaxOf<MethodDeclarationSyntax>(finding.Place.Part)) switch
        {
            (MethodFlaw.NotPartial, { Body: null, ExpressionBody: null } method) =>
                Fix.From("Add 'partial'", Edits.Before(method.ReturnType, "partial ")),
            (MethodFlaw.Async, { } method) => Fix.From(
                "Remove 'async'",
                method.Modifiers.Where(static each => each.IsKind(SyntaxKind.AsyncKeyword))
                    .Select(static each => Edits.Remove(each, each))),
            (MethodFlaw.NotStatic, { Modifiers: [.., var partial] }) =>
                Fix.From("Add 'static'", Edits.Before(partial, "static ")),
            (MethodFlaw.NoDatabase, { ParameterList: var list } method)
                when !list.Parameters.Any(
                    static each => each.Identifier.ValueText == "db" || each.Modifiers.Any(SyntaxKind.ThisKeyword)) =>
                Fix.From(
                    "Add 'BusinessDatabase db'",
                    Edits.Before(
                        list.OpenParenToken.GetNextToken(),
                        $"{scene.Shortened(GeneratedNames.Database, method)} db{(list.Parameters.Count == 0 ? "" : ", ")}")),
            _ => [],
        };

    // Between Unchecked and SelfChecked, only the author can choose.
    public static IEnumerable<Fix> RemoveOption(Scene scene, Finding finding) => Fix.From(
        $"Remove {finding.Place.Spot}",
        scene.SyntaxOf<AttributeSyntax>(finding.Place.Part)?.ArgumentList?.Arguments
            .Where(each => each.NameEquals?.Name.Identifier.ValueText == finding.Place.Spot.ToString())
            .Select(Edits.RemoveItem) ?? [])
        .AsGuesses(finding.Place.Part is SqlModel { Unchecked: true, SelfChecked: true });

    public static IEnumerable<AttributeSyntax> AttributesOf(Scene scene, object part, string? name) =>
        scene.SymbolOf(part)!.GetAttributes().Where(each => each.AttributeClass?.Name == name + "Attribute")
            .Select(static each => each.ApplicationSyntaxReference?.GetSyntax()).OfType<AttributeSyntax>();

    private static AccessorDeclarationSyntax? Setter(PropertyDeclarationSyntax property) =>
        property.AccessorList?.Accessors.FirstOrDefault(static each => !each.IsKind(SyntaxKind.GetAccessorDeclaration));
}
