using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Source;

/// <summary>Finds what keeps a type from taking a generated part.</summary>
internal static class TypeFlaws
{
    /// <summary>The first flaw and the symbol that has it; with no flaw, the type itself.</summary>
    public static (TypeFlaw Flaw, ISymbol Culprit) Find(INamedTypeSymbol type, bool isBusinessClass)
    {
        foreach (var each in type.SelfAndContainers())
        {
            if (each.IsFileLocal || !IsPartial(each))
            {
                return (each.IsFileLocal ? TypeFlaw.FileLocal : TypeFlaw.NotPartial, each);
            }
        }

        if (!isBusinessClass)
        {
            return (TypeFlaw.None, type);
        }

        var constructor = type.InstanceConstructors
            .FirstOrDefault(static each => !each.IsImplicitlyDeclared && !each.IsGenerated());
        return type switch
        {
            { TypeKind: not TypeKind.Class } or { IsRecord: true } => (TypeFlaw.NotAClass, type),
            { IsStatic: true } => (TypeFlaw.Static, type),
            _ when type.BaseTypes().Any(Symbols.IsBusinessClass) => (TypeFlaw.BusinessBase, type),
            _ when UsersBase(type) is not null && !type.BaseTypes().Any(static each => each.IsOurs("BusinessObject")) =>
                (TypeFlaw.ForeignBase, type),
            { IsAbstract: true } => (TypeFlaw.Abstract, type),
            { IsGenericType: true } => (TypeFlaw.Generic, type),
            _ when constructor is not null => (TypeFlaw.Constructor, constructor),
            _ when UsersBase(type)?.InstanceConstructors.Any(NeedsNoArguments) == false =>
                (TypeFlaw.BaseNeedsArguments, type),
            _ => (TypeFlaw.None, type),
        };
    }

    /// <summary>The base class, unless it is <c>object</c> or BusinessObject.</summary>
    public static INamedTypeSymbol? UsersBase(INamedTypeSymbol type) =>
        type.BaseType is { SpecialType: SpecialType.None } found && !found.IsOurs("BusinessObject") ? found : null;

    private static bool IsPartial(INamedTypeSymbol type) =>
        type.Name.Length > 0 && type.Declarations().All(static syntax =>
            syntax is CompilationUnitSyntax
            || (syntax is TypeDeclarationSyntax declaration && declaration.Modifiers.Any(SyntaxKind.PartialKeyword)));

    private static bool NeedsNoArguments(IMethodSymbol constructor) =>
        constructor.DeclaredAccessibility != Accessibility.Private
        && constructor.Parameters.All(static parameter => parameter.IsOptional || parameter.IsParams);
}
