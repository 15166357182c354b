namespace BusinessDb.Generators.Model;

/// <summary>Why code cannot be generated for a type as it is declared.</summary>
internal enum TypeFlaw
{
    None,
    NotPartial,
    FileLocal,
    NotAClass,
    Static,
    Abstract,
    Generic,
    Constructor,
    ForeignBase,
    BusinessBase,
    BaseNeedsArguments,
}

/// <summary>A type's name, and what it takes to declare another part of it.</summary>
/// <param name="Simple">Such as <c>Patient</c>.</param>
/// <param name="Qualified">Such as <c>global::Clinic.Patient</c>.</param>
/// <param name="Metadata">Such as <c>Clinic.Outer+Patient</c>.</param>
/// <param name="Namespace">As C# spells it; null for the global one.</param>
/// <param name="Headers">Such as <c>partial class Patient</c>, from the outermost type to this one.</param>
internal sealed record TypeName(
    string Simple, string Qualified, string Metadata, string? Namespace, EquatableArray<string> Headers);

/// <summary>A member of the user's with a name that generated code may want.</summary>
/// <param name="Name">The name.</param>
/// <param name="ParameterTypes">For a method that could be an overload, its erased parameter types; else null.</param>
internal sealed record Namesake(string Name, string? ParameterTypes);

/// <summary>
/// All that the generator knows of a business class, or of another type with SQL methods. Like every model it is plain
/// data with no position in a file, so that it changes only when the generated code would.
/// </summary>
internal sealed record TypeModel(TypeName Name, TypeFlaw Flaw, bool IsBusinessClass)
{
    /// <summary>The name of what has the flaw, which may be a type around this one.</summary>
    public required string Culprit { get; init; }

    /// <summary>The base class that the user names, unless that is BusinessObject itself.</summary>
    public string? BaseClass { get; init; }

    public SqlModel? Fetch { get; init; }

    public EquatableArray<SqlModel> Inserts { get; init; }

    public EquatableArray<SqlModel> Stores { get; init; }

    public EquatableArray<SqlModel> Deletes { get; init; }

    public EquatableArray<FieldModel> Fields { get; init; }

    public EquatableArray<ListModel> Lists { get; init; }

    public EquatableArray<PlainProperty> PlainProperties { get; init; }

    public EquatableArray<MethodModel> Methods { get; init; }

    public EquatableArray<Namesake> Namesakes { get; init; }

    /// <summary>Null unless it has rules or constraint messages.</summary>
    public ValidationModel? Validation { get; init; }

    /// <summary>The name of the private class that holds the statements and value maps.</summary>
    public required string ModelClass { get; init; }

    /// <summary>All indexers of a class must share one name, so ours follow the user's.</summary>
    public string IndexerName { get; init; } = GeneratedNames.Indexer;

    public bool HasRequiredMembers { get; init; }
}
