namespace BusinessDb.Generators.Model;

/// <summary>Each is the name of the runtime's factory for such a value map.</summary>
internal enum ScalarKind
{
    Struct,
    Class,
    Labels,
    Numbers,
}

internal enum Collection
{
    None,
    Array,
    Multirange,
}

/// <summary>Why values of a C# type cannot go to the database and back.</summary>
internal enum ValueFlaw
{
    None,
    Unsupported,
    Unresolved,

    /// <summary>A pointer, a ref struct, or a type that is hidden from the generated members.</summary>
    Unusable,
    FlagsAsLabels,
    SharedLabel,
    SharedNumber,

    /// <summary>The class that its <c>[ColumnConverter]</c> names has no conversion for it.</summary>
    NoConverter,
    UnfitColumnForm,
    HiddenConverter,
    SeveralConverters,
    SeveralMarks,
    NestedArray,
    NoJsonContext,
    JsonInArray,
}

internal sealed record EnumLabel(string Member, string Label);

/// <summary>A C# type, and how its values are sent and read.</summary>
/// <param name="Type">As generated code spells it.</param>
/// <param name="ErasedType">The same without nullable reference annotations, as overloads tell types apart.</param>
/// <param name="Scalar">The type without array and nullability. For a converted type it is that of its column form.</param>
internal sealed record ValueModel(string Type, string ErasedType, string Scalar)
{
    public ScalarKind Kind { get; init; }

    public Collection Collection { get; init; }

    public bool IsNullable { get; init; }

    /// <summary>Whether the value itself, or for an array each element, can be null.</summary>
    public bool IsScalarNullable { get; init; }

    /// <summary>Whether the value can be edited in place.</summary>
    public bool IsMutable { get; init; }

    public bool IsPublic { get; init; } = true;

    /// <summary>The scalar's PostgreSQL type; null if the server or the value decides.</summary>
    public string? ScalarSqlType { get; init; }

    /// <summary>The PostgreSQL type that a parameter is sent as; null if the server or the value decides.</summary>
    public string? SentType { get; init; }

    public EquatableArray<EnumLabel> Labels { get; init; }

    public ValueFlaw Flaw { get; init; }

    /// <summary>The enum members that collide, or the converter or context that does not fit, for a message.</summary>
    public string? Culprit { get; init; }

    /// <summary>If it is set, all that is not about the C# type itself describes the column form.</summary>
    public Conversion? Conversion { get; init; }

    /// <summary>The user's own type without array and nullability.</summary>
    public string Element => Conversion?.Type ?? Scalar;

    public bool CanBeNamed => Flaw is not (ValueFlaw.Unresolved or ValueFlaw.Unusable);

    public bool IsEnum => Kind is ScalarKind.Labels or ScalarKind.Numbers;
}
