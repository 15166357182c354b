using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Source;

/// <summary>Reads a type that is stored as another: by an attribute, by an assembly's converter, or as a wrapper.</summary>
internal sealed class ConversionReader(ITypeSymbol type, string? typeName, ValueSite site)
{
    private const int MaxDepth = 4;

    private readonly ITypeSymbol _whole = ValueReader.Underlying(type);

    private readonly ITypeSymbol? _element = type is IArrayTypeSymbol { IsSZArray: true } array ? array.ElementType : null;

    /// <summary>Adds the conversion to what the type is by itself. Gives that unchanged if there is none.</summary>
    public ValueModel Read(ValueModel plain)
    {
        var isWanted = site.Marks.Count > 0 ? plain.CanBeNamed : plain.Flaw == ValueFlaw.Unsupported && site.Depth < MaxDepth;
        if (!isWanted)
        {
            return plain;
        }

        foreach (var part in type.Parts())
        {
            site.Origins?.DependOn(part);
        }

        return site.Marks switch
        {
            [] => Unmarked(plain, _whole, isElement: false)
                ?? (_element is null ? null : Unmarked(plain, ValueReader.Underlying(_element), isElement: true))
                ?? plain,
            [var json] when ValueSite.IsJson(json) => Json(plain, json),
            [var converter] => Marked(plain, converter),
            _ => plain.Flawed(ValueFlaw.SeveralMarks),
        };
    }

    private static bool IsJsonTree(ITypeSymbol type) => type.Is("System.Text.Json", "JsonElement")
        || (type.Name is "JsonNode" or "JsonObject" or "JsonArray" && type.Is("System.Text.Json.Nodes", type.Name));

    private ValueModel? Unmarked(ValueModel plain, ITypeSymbol target, bool isElement)
    {
        if (IsJsonTree(target))
        {
            return Converted(plain, target, new(ConversionKind.JsonTree, target.NotNull(), JsonText(isElement)), isElement);
        }

        if (Converters.For(target, site.Assembly) is { Count: > 0 } converters)
        {
            return converters is [var only] && !site.CanReach(only.Class)
                ? plain.Flawed(ValueFlaw.HiddenConverter, only.Class.Name)
                : ByConverter(plain, converters, isElement);
        }

        return Wrappers.ValueOf(target) is var (held, hasSetter)
            && Column(held, isElement) is { Flaw: not (ValueFlaw.Unsupported or ValueFlaw.Unresolved) } column
                ? Converted(
                    plain, target, new(ConversionKind.Wrapper, target.NotNull(), column) { HasSetter = hasSetter }, isElement)
                : null;
    }

    private ValueModel Marked(ValueModel plain, AttributeData attribute)
    {
        var named = Converters.ClassOf(attribute);
        var offered = Converters.In(attribute).ToList();
        site.Origins?.DependOn(named);
        var value = named.Parts().Any(static part => part.IsFileLocal) ? plain.Flawed(ValueFlaw.HiddenConverter, named.Name)
            : offered.For(_whole) is { Count: > 0 } ofWhole ? ByConverter(plain, ofWhole, isElement: false)
            : _element is not null && offered.For(ValueReader.Underlying(_element)) is { Count: > 0 } ofElements
                ? ByConverter(plain, ofElements, isElement: true)
            : plain.Flawed(ValueFlaw.NoConverter, named.Name);
        return value with { Conversion = value.Conversion is { } conversion ? conversion with { IsLocal = true } : null };
    }

    private ValueModel ByConverter(ValueModel plain, List<Converter> converters, bool isElement)
    {
        if (converters is not [var (named, target, stored)])
        {
            return plain.Flawed(
                ValueFlaw.SeveralConverters, string.Join(" and ", converters.Select(static each => $"'{each.Class.Name}'")));
        }

        site.Origins?.DependOn(named);
        var (by, column) = (named.Erased(), Column(stored, isElement));
        return column.Flaw is ValueFlaw.Unsupported or ValueFlaw.Unresolved or ValueFlaw.Unusable || column.IsNullable
            || stored.NullableAnnotation == NullableAnnotation.Annotated
            ? plain.Flawed(ValueFlaw.UnfitColumnForm, named.Name)
            : Converted(plain, target, new(ConversionKind.Converter, target.NotNull(), column) { By = by }, isElement);
    }

    private ValueModel Json(ValueModel plain, AttributeData attribute)
    {
        var context = attribute.ConstructorArguments is [{ Kind: TypedConstantKind.Type } named]
            ? named.Value as ITypeSymbol
            : null;
        var column = JsonText(isElement: false);
        var kind = context is null && IsJsonTree(_whole) ? ConversionKind.JsonTree : ConversionKind.Json;
        return context is not null
            && !context.BaseTypes().Any(static each => each.Is("System.Text.Json.Serialization", "JsonSerializerContext"))
                ? plain.Flawed(ValueFlaw.NoJsonContext, context.Name)
            : column.SentType!.EndsWith("]", StringComparison.Ordinal) ? plain.Flawed(ValueFlaw.JsonInArray)
            : Converted(plain, _whole, new(kind, _whole.NotNull(), column) { By = context?.Erased(), IsLocal = true }, false);
    }

    private ValueModel JsonText(bool isElement)
    {
        var sqlType = SqlTypes.OfScalar(typeName, isElement) ?? "jsonb";
        return new("string", "string", "string") { Kind = ScalarKind.Class, ScalarSqlType = sqlType, SentType = sqlType };
    }

    // With nullable off a reference is taken for nullable, but here it stands where NULL never comes.
    private ValueModel Column(ITypeSymbol stored, bool isElement) => ValueReader.Read(
        stored.IsValueType ? stored : stored.WithNullableAnnotation(NullableAnnotation.NotAnnotated),
        isElement ? SqlTypes.OfScalar(typeName, isArray: true) : typeName,
        site.ForColumn());

    private ValueModel Converted(ValueModel plain, ITypeSymbol target, Conversion conversion, bool isElement)
    {
        var column = conversion.Column;
        if (column.Flaw != ValueFlaw.None || (isElement && column.Collection != Collection.None))
        {
            return plain.Flawed(column.Flaw == ValueFlaw.None ? ValueFlaw.NestedArray : column.Flaw, column.Culprit);
        }

        var isScalarNullable = ValueReader.IsNullable(isElement ? _element! : type);
        var scalar = (isElement ? _element! : type).NotNull() + (isScalarNullable ? "?" : "");
        return column with
        {
            Type = isElement ? scalar + (plain.IsNullable ? "[]?" : "[]") : scalar,
            ErasedType = type.Erased(),
            Collection = isElement ? Collection.Array : column.Collection,
            IsNullable = plain.IsNullable,
            IsScalarNullable = isScalarNullable,
            IsMutable = isElement || conversion.Kind != ConversionKind.Wrapper || conversion.HasSetter || column.IsMutable,
            IsPublic = plain.IsPublic,
            SentType = isElement && column.SentType is not null ? column.SentType + "[]" : column.SentType,
            Conversion = conversion with
            {
                IsValueType = target.IsValueType,
                IsElement = isElement,
                IsBuiltIn = plain.Flaw != ValueFlaw.Unsupported,
                IsReachable = site.CanReach(target),
            },
        };
    }
}
