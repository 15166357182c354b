namespace BusinessDb.Generators.Model;

/// <summary>Why a property that was meant as a field cannot be implemented.</summary>
internal enum FieldFlaw
{
    None,
    NotPartial,
    Implemented,
    Static,
    Indexer,
    Initializer,
    NoGetter,
    ByReference,
}

/// <summary>A partial property of a business class, or another property with one of our attributes.</summary>
internal sealed record FieldModel(string Name, string Column, ValueModel Value, FieldFlaw Flaw)
{
    /// <summary>The modifiers as written, which the implementation must repeat.</summary>
    public required string Modifiers { get; init; }

    /// <summary>The getter's modifiers and keyword.</summary>
    public required string Getter { get; init; }

    /// <summary>The setter's modifiers and keyword, such as <c>private set</c>.</summary>
    public string? Setter { get; init; }

    /// <summary>The name of the C# field that holds the value.</summary>
    public required string Storage { get; init; }

    /// <summary>The <c>TypeName</c> of its <c>[Column]</c>, as written.</summary>
    public string? DeclaredSqlType { get; init; }

    /// <summary>The name of the nested class that shows it in JSON in its column form, if it needs one.</summary>
    public string? JsonConverter { get; init; }

    public bool IsPublic { get; init; }

    public bool IsUpdatable { get; init; }

    public bool IsVersion { get; init; }

    /// <summary>The attribute by which Entity Framework would take it for a version, such as <c>Timestamp</c>.</summary>
    public string? ForeignVersionMark { get; init; }

    public bool IsContext { get; init; }

    public bool IsParentKey { get; init; }

    public bool HidesInheritedMember { get; init; }

    public bool IsInitOnly => Setter?.EndsWith("init", StringComparison.Ordinal) == true;

    public bool IsSettable => IsUpdatable && Setter is not null && !IsInitOnly;

    public bool HasNonPublicSetter => IsSettable && !(IsPublic && Setter == "set");

    /// <summary>Whether it is a version that stands for a row's xmin.</summary>
    public bool IsXmin => IsVersion && Value is { Scalar: "uint", Collection: Collection.None };

    public bool CanBeImplemented => Flaw == FieldFlaw.None && Value.CanBeNamed;
}
