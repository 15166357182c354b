using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Source;

/// <summary>
/// All that a model can depend on outside the files of its type and base types: references, options, usings, the names,
/// modifiers, attribute names and bases of types, enums, constants and the assembly's attributes. While its fingerprint
/// and those files stay the same, so does the model.
/// </summary>
internal sealed class Outline
{
    private static readonly ConditionalWeakTable<Compilation, Outline> OfCompilations = new();
    private static readonly ConditionalWeakTable<SyntaxTree, Outline> OfTrees = new();
    private static readonly ConditionalWeakTable<MetadataReference, string> ReferenceIds = new();

    private Outline(ulong fingerprint, HashSet<string> aliases) => (Fingerprint, Aliases) = (fingerprint, aliases);

    public ulong Fingerprint { get; }

    /// <summary>The names that using directives give to types, any of which could be one of our attributes.</summary>
    public HashSet<string> Aliases { get; }

    public static Outline Of(Compilation compilation) => OfCompilations.GetValue(compilation, static compilation =>
    {
        var options = compilation.Options;
        var text = new StringBuilder(
            $"{compilation.AssemblyName} {options.NullableContextOptions} {options.MetadataImportOptions} ");
        var aliases = new HashSet<string>();
        foreach (var reference in compilation.ExternalReferences)
        {
            text.Append(ReferenceIds.GetValue(reference, static _ => Guid.NewGuid().ToString()));
        }

        // This runs for every file after each edit, so their hashes are only mixed.
        var fingerprint = Hash(text);
        foreach (var tree in compilation.SyntaxTrees)
        {
            if (OfTrees.GetValue(tree, Of) is { Fingerprint: not 0 } outline)
            {
                fingerprint = (fingerprint * 1099511628211) + outline.Fingerprint;
                aliases.UnionWith(outline.Aliases);
            }
        }

        return new Outline(fingerprint, aliases);
    });

    private static Outline Of(SyntaxTree tree)
    {
        var text = new StringBuilder();
        var aliases = new HashSet<string>();
        var nodes = tree.GetRoot().DescendantNodes(static node =>
            node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or TypeDeclarationSyntax);
        foreach (var node in nodes)
        {
            var part = node switch
            {
                UsingDirectiveSyntax or ExternAliasDirectiveSyntax or EnumDeclarationSyntax => node.ToString(),
                AttributeListSyntax { Parent: CompilationUnitSyntax } => node.ToString(),
                DelegateDeclarationSyntax type => $"{type.Identifier}{type.TypeParameterList}",
                BaseNamespaceDeclarationSyntax @namespace => @namespace.Name.ToString(),
                FieldDeclarationSyntax field when field.Modifiers.Any(SyntaxKind.ConstKeyword) => node.ToString(),
                TypeDeclarationSyntax type => string.Join(",", AttributeNames(type.AttributeLists))
                    + $" {type.Modifiers} {type.RawKind} {type.Identifier}{type.TypeParameterList}{type.BaseList}",
                _ => null,
            };
            if (part is not null)
            {
                // With the depth, the order of the parts says what is inside what.
                text.Append(node.Ancestors().Count()).Append(' ').Append(part).Append('\n');
            }

            if (node is UsingDirectiveSyntax { Alias.Name.Identifier.ValueText: var alias })
            {
                aliases.Add(alias);
            }
        }

        return new Outline(text.Length == 0 ? 0 : Hash(text), aliases);
    }

    private static ulong Hash(StringBuilder text)
    {
        using var sha256 = SHA256.Create();
        return BitConverter.ToUInt64(sha256.ComputeHash(Encoding.UTF8.GetBytes(text.ToString())), 0);
    }

    private static IEnumerable<NameSyntax> AttributeNames(SyntaxList<AttributeListSyntax> lists) =>
        lists.SelectMany(static list => list.Attributes, static (_, attribute) => attribute.Name);
}
