namespace BusinessDb;

/// <summary>
/// Checks an object before each save: its DataAnnotations, then its <c>IValidatableObject</c>, and those of its children.
/// A failure is a <see cref="ValidationFailedException"/>, and shows through <c>INotifyDataErrorInfo</c>.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
public sealed class ValidatedAttribute : Attribute;

/// <summary>
/// Gives a database constraint its words. A save or delete that breaks it throws <see cref="ValidationFailedException"/>,
/// with the message at this field, or on a class at the whole object.
/// </summary>
/// <param name="constraint">The name of the constraint or unique index, as the catalog spells it and without its schema.</param>
/// <param name="message">What to tell the user.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Property, AllowMultiple = true)]
public sealed class ConstraintMessageAttribute(string constraint, string message) : Attribute
{
    /// <summary>The constraint's name.</summary>
    public string Constraint { get; } = constraint;

    /// <summary>What to tell the user.</summary>
    public string Message { get; } = message;
}
