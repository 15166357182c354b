using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Source;

/// <summary>One <c>IColumnConverter</c> that a class implements.</summary>
internal sealed record Converter(ITypeSymbol Class, ITypeSymbol Value, ITypeSymbol Column);

/// <summary>Finds the converters that attributes name.</summary>
internal static class Converters
{
    private static readonly ConditionalWeakTable<IAssemblySymbol, List<Converter>> Declared = new();
    private static readonly ConditionalWeakTable<IAssemblySymbol, List<Converter>> Referenced = new();

    public static ITypeSymbol ClassOf(AttributeData attribute) => attribute.AttributeClass!.TypeArguments[0];

    public static IEnumerable<Converter> In(AttributeData attribute) =>
        from contract in ClassOf(attribute).AllInterfaces
        where contract.IsOurs("IColumnConverter") && ClassOf(attribute).TypeKind != TypeKind.Interface
        select new Converter(ClassOf(attribute), contract.TypeArguments[0], contract.TypeArguments[1]);

    /// <summary>The assembly's own converters, and then those of the assemblies that it references.</summary>
    public static IEnumerable<Converter> Serving(IAssemblySymbol assembly) => Of(assembly).Concat(OfReferences(assembly));

    /// <summary>The converters of a type. The assembly's own hide those that it references.</summary>
    public static List<Converter> For(ITypeSymbol type, IAssemblySymbol assembly) =>
        Of(assembly).For(type) is { Count: > 0 } own ? own : OfReferences(assembly).For(type);

    public static List<Converter> For(this IEnumerable<Converter> converters, ITypeSymbol type) =>
    [
        .. converters.Where(each => SymbolEqualityComparer.Default.Equals(each.Value, type))
            .GroupBy(static each => (each.Class.Erased(), each.Column.Erased()), static (_, alike) => alike.First()),
    ];

    private static List<Converter> Of(IAssemblySymbol assembly) => Declared.GetValue(
        assembly, static assembly => [.. assembly.GetAttributes().Where(ValueSite.IsConverter).SelectMany(In)]);

    // Decoding the attributes of all of .NET's assemblies would be felt.
    private static List<Converter> OfReferences(IAssemblySymbol assembly) => Referenced.GetValue(assembly, static assembly =>
    [
        .. assembly.Modules.SelectMany(static module => module.ReferencedAssemblySymbols)
            .Where(static each => each.Modules.Any(static module =>
                module.ReferencedAssemblies.Any(static reference => reference.Name == "BusinessDb")))
            .SelectMany(Of),
    ]);
}
