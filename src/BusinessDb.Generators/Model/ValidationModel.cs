namespace BusinessDb.Generators.Model;

/// <summary>A property with DataAnnotations.</summary>
/// <param name="Name">The property's name.</param>
/// <param name="Attributes">For each attribute, the expression that makes it.</param>
/// <param name="Display">The same for its <c>[Display]</c>.</param>
internal sealed record CheckedProperty(string Name, EquatableArray<string> Attributes, string? Display);

/// <summary>A <c>[ConstraintMessage]</c>. Its member is empty if it stands on the class.</summary>
internal sealed record ConstraintModel(string Constraint, string Member, string Message)
{
    /// <summary>Whether it stands in a base class.</summary>
    public bool IsInherited { get; init; }
}

/// <summary>What a business class says of the values that it accepts.</summary>
/// <param name="IsValidated">It says <c>[Validated]</c>.</param>
/// <param name="Properties">Its properties with DataAnnotations.</param>
/// <param name="Attributes">For each of the DataAnnotations on the class, the expression that makes it.</param>
/// <param name="Constraints">Its words for the database's constraints.</param>
internal sealed record ValidationModel(
    bool IsValidated,
    EquatableArray<CheckedProperty> Properties,
    EquatableArray<string> Attributes,
    EquatableArray<ConstraintModel> Constraints);
