using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on <c>[ConstraintMessage]</c>.</summary>
internal static class ValidationRules
{
    public static IEnumerable<Finding> Check(BoundType type) =>
        from constraint in type.Model.Validation?.Constraints ?? []
        where !constraint.IsInherited
            && (string.IsNullOrWhiteSpace(constraint.Constraint) || string.IsNullOrWhiteSpace(constraint.Message))
        select new Finding(
            Descriptors.BlankConstraint,
            new Place(constraint),
            "A [ConstraintMessage] takes the constraint's name and then the words for the user, and neither may be empty.");
}
