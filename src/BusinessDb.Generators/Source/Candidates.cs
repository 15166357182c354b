using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Source;

/// <summary>Tells from syntax which declarations can bear our attributes, since binding them all is slow.</summary>
internal static class Candidates
{
    private static readonly HashSet<string> OurAttributes =
    [
        .. Enum.GetNames(typeof(SqlRole)).Select(static role => role + "Sql")
            .Concat(["Updatable", "RowVersion", "Context", "ParentKey"])
            .SelectMany(static name => new[] { name, name + "Attribute" }),
    ];

    public static bool HasAttributes(SyntaxNode node) => AttributeNames(node).Any();

    public static bool CanHaveOurs(SyntaxNode node, Outline outline) => AttributeNames(node).Any(name =>
        OurAttributes.Contains(name) || outline.Aliases.Contains(name) || outline.Aliases.Contains(name + "Attribute"));

    private static IEnumerable<string> AttributeNames(SyntaxNode node) => node is TypeDeclarationSyntax type
        ? type.Members.Where(static member => member is MethodDeclarationSyntax or BasePropertyDeclarationSyntax)
            .Prepend(type)
            .SelectMany(static member => member.AttributeLists)
            .SelectMany(static list => list.Attributes)
            .Select(static attribute => attribute.Name.GetLastToken().ValueText)
        : [];
}
