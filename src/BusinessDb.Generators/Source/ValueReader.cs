using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Source;

/// <summary>Reads the type of a field, an argument or a result.</summary>
internal static class ValueReader
{
    /// <summary>Reads a type, given the PostgreSQL type that the user asks for, if any.</summary>
    public static ValueModel Read(ITypeSymbol type, string? typeName, ValueSite site) =>
        new ConversionReader(type, typeName, site).Read(ReadBuiltIn(type, typeName));

    /// <summary>The <c>T</c> of a <c>Nullable&lt;T&gt;</c>, or else the type itself.</summary>
    public static ITypeSymbol Underlying(ITypeSymbol type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable
            ? nullable.TypeArguments[0]
            : type;

    // With nullable off, nothing promises that a reference is not null.
    public static bool IsNullable(ITypeSymbol type) => type.IsValueType
        ? type.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T
        : type.NullableAnnotation != NullableAnnotation.NotAnnotated;

    private static ValueModel ReadBuiltIn(ITypeSymbol type, string? typeName)
    {
        var isArray =
            type is IArrayTypeSymbol { IsSZArray: true, ElementType.SpecialType: not SpecialType.System_Byte };
        var element = isArray ? ((IArrayTypeSymbol)type).ElementType : type;
        var scalar = Underlying(element);
        var name = scalar.Erased();
        var sqlType = SqlTypes.OfScalar(typeName, isArray);

        var erasedElement = SymbolEqualityComparer.Default.Equals(scalar, element) ? name : name + "?";
        var spelledElement = IsNullable(element) ? name + "?" : name;
        var value = new ValueModel(
            isArray ? spelledElement + (IsNullable(type) ? "[]?" : "[]") : spelledElement,
            isArray ? erasedElement + "[]" : erasedElement,
            name)
        {
            Collection = isArray ? Collection.Array : Collection.None,
            IsNullable = IsNullable(type),
            IsScalarNullable = IsNullable(element),
            IsMutable = isArray || SqlTypes.IsMutable(name),
            IsPublic = scalar.Parts().All(static part => part.DeclaredAccessibility == Accessibility.Public),
        };

        if (scalar is INamedTypeSymbol { TypeKind: TypeKind.Enum } enumType)
        {
            return SentAs(ReadEnum(value, enumType, sqlType), sqlType);
        }

        if (!SqlTypes.TryGetDefault(name, out var defaultType))
        {
            return value with { Type = type.Spelled(), ErasedType = type.Erased(), Flaw = FlawOfUnsupported(type) };
        }

        value = value with { Kind = scalar.IsValueType ? ScalarKind.Struct : ScalarKind.Class };
        var isMultirange = isArray && SqlTypes.IsRange(name) && !value.IsScalarNullable
            && sqlType?.EndsWith("multirange", StringComparison.OrdinalIgnoreCase) == true;
        return isMultirange
            ? value with { Collection = Collection.Multirange, ScalarSqlType = defaultType, SentType = sqlType }
            : SentAs(value, sqlType ?? defaultType);
    }

    private static ValueModel SentAs(ValueModel value, string? sqlType) => value with
    {
        ScalarSqlType = sqlType,
        SentType = sqlType is not null && value.Collection == Collection.Array ? sqlType + "[]" : sqlType,
    };

    private static ValueFlaw FlawOfUnsupported(ITypeSymbol type) => type switch
    {
        _ when !type.IsResolved() => ValueFlaw.Unresolved,
        IArrayTypeSymbol array => FlawOfUnsupported(array.ElementType),
        { IsRefLikeType: true } or { IsStatic: true } or { SpecialType: SpecialType.System_Void }
            or { TypeKind: TypeKind.Pointer or TypeKind.FunctionPointer or TypeKind.Dynamic }
            or INamedTypeSymbol { IsFileLocal: true } or { IsTupleType: true } => ValueFlaw.Unusable,
        _ => ValueFlaw.Unsupported,
    };

    private static ValueModel ReadEnum(ValueModel value, INamedTypeSymbol type, string? sqlType)
    {
        if (type.SelfAndContainers().Any(static each => each.IsFileLocal))
        {
            return value with { Flaw = ValueFlaw.Unusable };
        }

        if (SqlTypes.IsInteger(sqlType))
        {
            return value with { Kind = ScalarKind.Numbers };
        }

        var members = type.GetMembers().OfType<IFieldSymbol>()
            .Where(static member => member.HasConstantValue && member.Name.Length > 0)
            .Select(static member => (member.Name, Number: member.ConstantValue, Label: LabelOf(member)))
            .GroupBy(static member => (member.Number, member.Label), static (_, aliases) => aliases.First())
            .ToList();
        var sharedLabel = members.GroupBy(static member => member.Label).FirstOrDefault(group => group.Count() > 1);
        var sharedNumber = members.GroupBy(static member => member.Number).FirstOrDefault(group => group.Count() > 1);
        var colliding = sharedLabel ?? sharedNumber?.AsEnumerable();
        return value with
        {
            Kind = ScalarKind.Labels,
            Labels = [.. members.Select(static member => new EnumLabel(member.Name, member.Label))],
            Flaw = type.GetAttributes().Any(static attribute => attribute.AttributeClass.Is("System", "FlagsAttribute"))
                ? ValueFlaw.FlagsAsLabels
                : sharedLabel is not null ? ValueFlaw.SharedLabel
                : sharedNumber is not null ? ValueFlaw.SharedNumber
                : ValueFlaw.None,
            Culprit = colliding is null ? null : string.Join(" and ", colliding.Select(member => $"'{member.Name}'")),
        };
    }

    private static string LabelOf(IFieldSymbol member) =>
        member.GetAttributes()
            .FirstOrDefault(static attribute => attribute.AttributeClass.Is("NpgsqlTypes", "PgNameAttribute"))?.Text()
        ?? Names.Label(member.Name);
}
