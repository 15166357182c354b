using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Source;

/// <summary>
/// Reads the types of arguments, results and members of plain rows. Where these say nothing of how they are stored, they follow
/// the fields of their class.
/// </summary>
internal sealed class MethodValues(INamedTypeSymbol owner, IReadOnlyList<FieldModel> fields, Origins origins)
{
    private readonly ValueSite _site = new(owner.ContainingAssembly, origins);

    /// <summary>Reads a type as its attributes say, or else as the fields of that type are, where those agree.</summary>
    public ValueModel Read(ITypeSymbol type, IEnumerable<AttributeData> attributes, string? typeName = null)
    {
        var site = _site.With(attributes);
        var value = ValueReader.Read(type, typeName, site);
        if (typeName is not null || site.Marks.Count > 0 || !CanFollow(type, value))
        {
            return value;
        }

        var followed = fields.Where(field => field.Value.Element == value.Element || field.Value.Element == type.NotNull())
            .Select(field => Like(field, type, []) ?? value)
            .Distinct();
        return followed.ToList() is [var agreed] ? agreed : value;
    }

    /// <summary>Reads a type as a field's is read. Null if it is not the field's type, an array of it, or its element.</summary>
    public ValueModel? Like(FieldModel field, ITypeSymbol type, IEnumerable<AttributeData> attributes)
    {
        var site = _site.With(attributes);
        var isMarked = site.Marks.Count > 0;
        if (!isMarked && field.Value.Conversion is { IsLocal: true } local)
        {
            var marked = _site.With(owner.GetMembers(field.Name).SelectMany(static property => property.GetAttributes()));
            if (AsField(marked) is { Conversion: { } conversion } converted && conversion.Type == local.Type)
            {
                return converted;
            }
        }

        var own = ValueReader.Read(type, typeName: null, site);
        return own.Scalar == field.Value.Scalar && (own.Conversion is null || own.Element == field.Value.Element)
            ? AsField(site)
            : null;

        ValueModel AsField(ValueSite at) => ValueReader.Read(
            type,
            type is IArrayTypeSymbol { ElementType.SpecialType: not SpecialType.System_Byte }
                || field.Value.Conversion is { IsElement: false }
                ? field.Value.SentType
                : field.Value.ScalarSqlType,
            at);
    }

    // A string or a List<string> is too common a type for one field's attribute to speak for all its uses.
    private static bool CanFollow(ITypeSymbol type, ValueModel value) =>
        value.IsEnum
        || ((value.Conversion is not null || value.Flaw == ValueFlaw.Unsupported)
            && SequenceReader.ElementOf(type) is null
            && value.Conversion is not { Kind: ConversionKind.JsonTree });
}
