using System.Text.RegularExpressions;
using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.SchemaRules;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Fixing;

/// <summary>A type with all its findings, and the way from its model back to its source.</summary>
internal sealed record Scene(
    BoundType Type, Origins Origins, Compilation Compilation, IReadOnlyList<Finding> Findings, Snapshot? Snapshot)
{
    public ISymbol? SymbolOf(object? part) => part is null ? null : Origins.Of(part) as ISymbol;

    public T? SyntaxOf<T>(object? part)
        where T : SyntaxNode =>
        (part is null ? null : Origins.Of(part)) switch
        {
            ISymbol symbol => symbol.Declarations().OfType<T>().FirstOrDefault(),
            AttributeData attribute => attribute.ApplicationSyntaxReference?.GetSyntax() as T,
            _ => null,
        };

    /// <summary>The editor of the statement that a finding stands in, if it stands in one.</summary>
    public SqlEditor? EditorAt(Finding finding) =>
        EditorOf(Type.Statements.FirstOrDefault(statement => ReferenceEquals(statement.Sql, finding.Place.Part)));

    public SqlEditor? EditorOf(BoundStatement? statement) =>
        SyntaxOf<AttributeSyntax>(statement?.Sql)?.ArgumentList?.Arguments.FirstOrDefault(static each => each.NameEquals is null)
            is { } sql
            ? new SqlEditor(statement!, sql.Expression, Compilation)
            : null;

    /// <summary>What the snapshot, if there is one, says of the class's fetch.</summary>
    public Description? Fetched() =>
        Type.Fetch is not null && Requests.For(Type, Type.Fetch, fetch: null) is { } request ? Snapshot?.Find(request) : null;

    /// <summary>Takes the namespaces off the names in a type, as far as the usings at a place allow.</summary>
    public string Shortened(string type, SyntaxNode place)
    {
        var model = Compilation.GetSemanticModel(place.SyntaxTree);
        return Regex.Replace(type, @"global::([\w.]+)\.(\w+)", name =>
            model.LookupNamespacesAndTypes(place.SpanStart, name: name.Groups[2].Value) is [ITypeSymbol found]
            && found.ContainingNamespace.ToDisplayString() == name.Groups[1].Value
                ? name.Groups[2].Value
                : $"{name.Groups[1].Value}.{name.Groups[2].Value}");
    }

    public string Attribute(string qualified, SyntaxNode place) =>
        Shortened($"global::{qualified}Attribute", place) is var name ? name.Substring(0, name.Length - "Attribute".Length) : "";
}
