using BusinessDb.Generators.Model;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on <c>[ColumnConverter]</c> and <c>[JsonColumn]</c>.</summary>
internal static class ConverterRules
{
    /// <summary>What follows the type's name in a message. Null for a flaw that is not a conversion's.</summary>
    public static (DiagnosticDescriptor Rule, string Problem)? OnValue(ValueModel value) => value.Flaw switch
    {
        ValueFlaw.NoConverter => (Descriptors.UnfitConverter,
            $"which '{value.Culprit}' does not convert. Let it implement IColumnConverter<"
            + $"{ValueRules.Display(value).TrimEnd('?')}, TColumn>, where TColumn is the type to store"),
        ValueFlaw.UnfitColumnForm => (Descriptors.UnfitConverter,
            $"which '{value.Culprit}' converts to a type that is nullable or cannot be stored. Let it convert to a supported "
            + "type that is not nullable: a converter never sees NULL"),
        ValueFlaw.HiddenConverter => (Descriptors.UnfitConverter,
            $"whose converter '{value.Culprit}' generated code cannot reach. Make it at least internal, and public for use in "
            + "another project"),
        ValueFlaw.SeveralConverters => (Descriptors.UnfitConverter,
            $"which {value.Culprit} both convert. Keep one, or choose with [ColumnConverter<…>] where it is used"),
        ValueFlaw.SeveralMarks => (Descriptors.UnfitConverter,
            "and several attributes that say how to store it. Keep one [ColumnConverter<…>] or [JsonColumn]"),
        ValueFlaw.NestedArray => (Descriptors.UnfitConverter,
            "whose elements are stored as arrays, and arrays do not nest. Store the whole with [JsonColumn]"),
        ValueFlaw.NoJsonContext => (Descriptors.UnfitJsonColumn,
            $"but its [JsonColumn] names '{value.Culprit}', which is no JsonSerializerContext. Name a context, or none"),
        ValueFlaw.JsonInArray => (Descriptors.UnfitJsonColumn,
            "which [JsonColumn] stores as one JSON value, but its TypeName is an array's. Say \"jsonb\" or \"json\""),
        _ => null,
    };

    /// <summary>Checks a converter on an assembly, whether or not anything uses it yet.</summary>
    public static IEnumerable<(DiagnosticDescriptor Rule, string Message)> OnAssembly(
        AttributeData attribute, IAssemblySymbol assembly)
    {
        var named = Converters.ClassOf(attribute);
        var converters = Converters.In(attribute).ToList();
        if (converters.Count == 0 && named.IsResolved())
        {
            yield return (
                Descriptors.UnfitConverter,
                $"'{named.Name}' is no converter. Let it implement IColumnConverter<TValue, TColumn>, where TValue is your type "
                + "and TColumn the type to store.");
        }

        foreach (var converter in converters)
        {
            var value = ValueReader.Read(converter.Value, typeName: null, new ValueSite(assembly));
            if (OnValue(value) is var (rule, problem))
            {
                yield return (rule, $"This converter is for '{ValueRules.Display(value)}', {problem}.");
            }
            else if (converter.Value.NullableAnnotation == NullableAnnotation.Annotated && converter.Value.IsValueType)
            {
                yield return (
                    Descriptors.UnfitConverter,
                    $"'{named.Name}' converts '{ValueRules.Display(value)}', but a converter never sees NULL. Remove the '?'.");
            }
            else if (value.CanBeNamed && value.Conversion is not { Kind: ConversionKind.Converter, IsElement: false })
            {
                yield return (
                    Descriptors.IdleConverter,
                    $"'{named.Name}' converts '{ValueRules.Display(value)}', which is built in, and a converter on an assembly "
                    + $"never changes such a type. Put [ColumnConverter<{named.Name}>] on each property that needs it.");
            }
        }
    }
}
