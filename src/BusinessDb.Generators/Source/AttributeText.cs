using System.Globalization;
using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Generators.Source;

/// <summary>Spells the expression that makes an attribute, so that no reflection is needed to get it.</summary>
internal static class AttributeText
{
    /// <summary>Null for an attribute with a mistake, which the compiler reports.</summary>
    public static string? Of(AttributeData attribute)
    {
        if (attribute.AttributeConstructor is not { } constructor
            || attribute.ConstructorArguments.Concat(attribute.NamedArguments.Select(static each => each.Value)).Any(IsFaulty))
        {
            return null;
        }

        // An argument for an object must not choose another overload.
        var arguments = attribute.ConstructorArguments.Zip(constructor.Parameters, static (value, parameter) =>
            (parameter.Type.SpecialType == SpecialType.System_Object ? "(object)" : "") + Of(value));
        var settings = attribute.NamedArguments.Select(static each => $"{Names.Escaped(each.Key)} = {Of(each.Value)}").ToList();
        return $"new {attribute.AttributeClass!.Erased()}({string.Join(", ", arguments)})"
            + (settings.Count == 0 ? "" : $" {{ {string.Join(", ", settings)} }}");
    }

    private static bool IsFaulty(TypedConstant constant) => constant switch
    {
        { Kind: TypedConstantKind.Array } => !constant.IsNull && constant.Values.Any(IsFaulty),
        _ => constant.Kind == TypedConstantKind.Error,
    };

    private static string Of(TypedConstant constant) => constant switch
    {
        { IsNull: true } => constant.Type is null ? "null" : $"default({constant.Type.Erased()})",
        { Kind: TypedConstantKind.Array } =>
            $"new {constant.Type!.Erased()} {{ {string.Join(", ", constant.Values.Select(Of))} }}",
        { Value: ITypeSymbol type } => $"typeof({type.Erased()})",
        { Kind: TypedConstantKind.Primitive, Value: string or char or bool or (int and >= 0) } => Literal(constant.Value!),
        _ => $"({constant.Type!.Erased()})({Literal(constant.Value!)})",
    };

    private static string Literal(object value) => value switch
    {
        float single => Literal((double)single),
        double.NaN => "double.NaN",
        double.PositiveInfinity => "double.PositiveInfinity",
        double.NegativeInfinity => "double.NegativeInfinity",
        double number => number.ToString("R", CultureInfo.InvariantCulture) + "d",
        _ => SymbolDisplay.FormatPrimitive(value, quoteStrings: true, useHexadecimalNumbers: false)!,
    };
}
