namespace BusinessDb.Generators.Model;

internal enum ConversionKind
{
    /// <summary>A type that holds nothing but its <c>Value</c>.</summary>
    Wrapper,

    Converter,

    /// <summary>A <c>[JsonColumn]</c>.</summary>
    Json,

    /// <summary><c>JsonElement</c> or <c>JsonNode</c>, which need no attribute.</summary>
    JsonTree,
}

/// <summary>How a type that the driver does not know becomes one that it does.</summary>
/// <param name="Kind">What says so.</param>
/// <param name="Type">The type, as generated code spells it where it is not null.</param>
/// <param name="Column">The form in which it is stored, which is never null.</param>
internal sealed record Conversion(ConversionKind Kind, string Type, ValueModel Column)
{
    /// <summary>The converter, or a JSON column's context.</summary>
    public string? By { get; init; }

    public bool IsValueType { get; init; }

    /// <summary>A wrapper's <c>Value</c> can be set.</summary>
    public bool HasSetter { get; init; }

    /// <summary>It is the elements of an array that are converted, and not the whole.</summary>
    public bool IsElement { get; init; }

    /// <summary>An attribute on the property or argument asks for it, so it holds there alone.</summary>
    public bool IsLocal { get; init; }

    /// <summary>The type needs no conversion, and so keeps its own form in text and JSON.</summary>
    public bool IsBuiltIn { get; init; }

    /// <summary>Any code of the assembly can name the type.</summary>
    public bool IsReachable { get; init; }
}
