using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Source;

/// <summary>Reads an argument that is some <c>IEnumerable&lt;T&gt;</c> as the array that it is sent as.</summary>
internal static class SequenceReader
{
    // To Npgsql, and so in a hole, a list of ranges is a multirange.
    private static readonly Dictionary<string, string> Multiranges = new()
    {
        ["int4range"] = "int4multirange",
        ["int8range"] = "int8multirange",
        ["numrange"] = "nummultirange",
        ["daterange"] = "datemultirange",
        ["tstzrange"] = "tstzmultirange",
    };

    /// <summary>Null unless the type is a sequence of exactly one kind of element.</summary>
    public static ITypeSymbol? ElementOf(ITypeSymbol type) =>
        ValueReader.Underlying(type) is INamedTypeSymbol named
        && named.AllInterfaces.Prepend(named)
            .Where(static each => each.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T)
            .ToList() is [var only]
            ? only.TypeArguments[0]
            : null;

    /// <summary>The array of an element.</summary>
    /// <param name="sequence">The argument's type.</param>
    /// <param name="element">Its element.</param>
    /// <param name="like">The value of a field that holds such an array, and so says what it is to PostgreSQL.</param>
    public static ValueModel ArrayOf(ITypeSymbol sequence, ValueModel element, ValueModel? like)
    {
        var isNullable = sequence.IsValueType
            ? sequence.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T
            : sequence.NullableAnnotation != NullableAnnotation.NotAnnotated;
        var multirange = element.IsNullable ? null
            : like is not null ? (like.Collection == Collection.Multirange ? like.SentType : null)
            : Multiranges.TryGetValue(element.SentType ?? "", out var name) ? name
            : null;
        return element with
        {
            Type = element.Type + (isNullable ? "[]?" : "[]"),
            ErasedType = element.ErasedType + "[]",
            Collection = multirange is null ? Collection.Array : Collection.Multirange,
            IsNullable = isNullable,
            IsMutable = true,
            Conversion = element.Conversion is { } conversion ? conversion with { IsElement = true } : null,
            SentType = multirange ?? (element.SentType is null ? null : element.SentType + "[]"),
        };
    }
}
