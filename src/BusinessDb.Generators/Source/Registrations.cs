using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Source;

/// <summary>Finds the types of the user's that a hole may hold, so that the runtime can be told of them beforehand.</summary>
internal static class Registrations
{
    /// <summary>The types that an assembly has a converter for, its own or a referenced one.</summary>
    public static EquatableArray<Conversion> OfConverters(IAssemblySymbol assembly) =>
    [
        .. from converter in Converters.Serving(assembly)
           let value = ValueReader.Read(converter.Value, typeName: null, new ValueSite(assembly))
           where value is { Flaw: ValueFlaw.None, Conversion: { Kind: ConversionKind.Converter, IsReachable: true } }
           select value.Conversion!,
    ];

    /// <summary>The wrappers that a type's fields and methods use.</summary>
    public static EquatableArray<Conversion> OfWrappers(TypeModel model)
    {
        IEnumerable<ValueModel?> values =
        [
            .. model.Fields.Select(static field => field.Value),
            .. model.Methods.SelectMany(static method => method.Arguments, static (_, argument) => argument.Value),
            .. model.Methods.Select(static method => method.Result.Value),
            .. model.Methods.SelectMany(static method => method.Result.Row?.Members ?? [], static (_, member) => member.Value),
        ];
        return
        [
            .. from value in values
               where value is { Flaw: ValueFlaw.None, Conversion: { Kind: ConversionKind.Wrapper, IsReachable: true } }
               select value!.Conversion! with { IsElement = false },
        ];
    }
}
