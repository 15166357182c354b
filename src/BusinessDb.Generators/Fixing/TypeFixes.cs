using System.Text.RegularExpressions;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Fixing;

/// <summary>Makes the type of a field, an argument, a result or a plain row's member fit its column.</summary>
internal static class TypeFixes
{
    public static IEnumerable<Fix> MakeNullable(Scene scene, Finding finding) => Fix.From(
        "Make the type nullable",
        from type in TypesOf(scene, finding)
        where type is not NullableTypeSyntax
        select Edits.After(type, "?"));

    public static IEnumerable<Fix> ChangeType(Scene scene, Finding finding)
    {
        if (finding.Proposed is not [var proposed] || TypesOf(scene, finding) is not [var first, ..] types
            || finding.Subject is FieldModel { DeclaredSqlType: not null })
        {
            return [];
        }

        return Fix.From(
            $"Declare it as {scene.Shortened(proposed, first)}",
            types.Select(type => Edits.Replace(type, scene.Shortened(proposed, type))));
    }

    public static IEnumerable<Fix> AddMembers(Scene scene, Finding finding)
    {
        var type = TypesOf(scene, finding) is [var syntax, ..]
            ? scene.Compilation.GetSemanticModel(syntax.SyntaxTree)
                .GetTypeInfo((syntax as NullableTypeSyntax)?.ElementType ?? syntax).Type
            : null;
        type = type is IArrayTypeSymbol array ? ValueReader.Underlying(array.ElementType) : type;
        if (type?.Declarations().FirstOrDefault() is not EnumDeclarationSyntax { Members: [.., var last] } declaration
            || !scene.Compilation.ContainsSyntaxTree(declaration.SyntaxTree))
        {
            return [];
        }

        HashSet<string> taken = [.. declaration.Members.Select(static member => member.Identifier.ValueText)];
        var space = Edits.BreakBefore(last.SyntaxTree, last.SpanStart) ?? " ";
        var members = finding.Proposed.Select(label => taken.Claim(MemberFor(label)) is var name && Names.Label(name) == label
            ? name
            : $"[{scene.Attribute("NpgsqlTypes.PgName", last)}({SymbolDisplay.FormatLiteral(label, quote: true)})] {name}");
        return Fix.From(
            $"Add a member for {Suggestion.Listed(finding.Proposed)}",
            Edits.After(last, string.Concat(members.Select(member => $",{space}{member}"))));
    }

    private static string MemberFor(string label)
    {
        var name = string.Concat(Regex.Matches(label, @"[\p{L}\d]+").Cast<Match>().Select(static word =>
            char.ToUpperInvariant(word.Value[0]) + word.Value.Substring(1).ToLowerInvariant()));
        return SyntaxFacts.IsValidIdentifier(name) ? name : "Label" + name;
    }

    // Where the subject's type is written. A field's hook must go on matching it.
    private static List<TypeSyntax> TypesOf(Scene scene, Finding finding)
    {
        var method = scene.EditorAt(finding)?.Statement.Method;
        IEnumerable<TypeSyntax?> types = finding.Subject switch
        {
            FieldModel field when scene.SymbolOf(field) is { } property =>
            [
                TypeIn(property),
                .. from hook in property.ContainingType.GetMembers(GeneratedNames.Changing(field)).OfType<IMethodSymbol>()
                   from parameter in (hook.PartialImplementationPart ?? hook).Parameters
                   select TypeIn(parameter),
            ],
            ArgumentModel argument => [TypeIn(scene.SymbolOf(argument))],
            MethodModel single => [RowType(scene, single)],
            RowMember member when RowType(scene, method) is { } row =>
                MemberTypes(scene, (row as NullableTypeSyntax)?.ElementType ?? row, member),
            _ => [],
        };
        return [.. types.OfType<TypeSyntax>().Where(type => scene.Compilation.ContainsSyntaxTree(type.SyntaxTree)).Distinct()];
    }

    private static IEnumerable<TypeSyntax?> MemberTypes(Scene scene, TypeSyntax row, RowMember member) =>
        scene.Compilation.GetSemanticModel(row.SyntaxTree).GetTypeInfo(row).Type is INamedTypeSymbol type
            ?
            [
                .. type.GetMembers(member.Name).Select(TypeIn),
                .. type.InstanceConstructors.SelectMany(static each => each.Parameters)
                    .Where(each => each.Name == member.Parameter).Select(TypeIn),
            ]
            : [];

    // The T of Task<T>, Task<IReadOnlyList<T>> or IAsyncEnumerable<T>.
    private static TypeSyntax? RowType(Scene scene, MethodModel? method) =>
        ArgumentOf(scene.SyntaxOf<MethodDeclarationSyntax>(method)?.ReturnType) is var result
            && method?.Result.Shape == ResultShape.List
            ? ArgumentOf(result)
            : result;

    private static TypeSyntax? ArgumentOf(TypeSyntax? type) =>
        ((type as QualifiedNameSyntax)?.Right ?? type) is GenericNameSyntax { TypeArgumentList.Arguments: [var only] }
            ? only
            : null;

    private static TypeSyntax? TypeIn(ISymbol? symbol) => symbol?.Declarations().FirstOrDefault() switch
    {
        PropertyDeclarationSyntax property => property.Type,
        ParameterSyntax parameter => parameter.Type,
        TupleElementSyntax element => element.Type,
        VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax { Variables: [_] } field } => field.Type,
        _ => null,
    };
}
