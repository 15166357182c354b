using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>The rule on the constraints that a class has words for.</summary>
internal static class ConstraintRules
{
    public static IEnumerable<ConstraintModel> NamedBy(BoundType type) =>
        type.Model.Validation?.Constraints.Where(static each => !string.IsNullOrWhiteSpace(each.Constraint)) ?? [];

    public static IEnumerable<Finding> Check(BoundType type, Snapshot snapshot)
    {
        foreach (var constraint in NamedBy(type))
        {
            var place = constraint.IsInherited ? new Place(type.Model) : new Place(constraint);
            if (!snapshot.Constraints.TryGetValue(constraint.Constraint, out var exists))
            {
                yield return new(
                    SchemaDescriptors.NotInSnapshot,
                    place,
                    $"The constraint '{constraint.Constraint}' was not named when {Snapshot.FileName} was written, so it is not "
                    + "checked against the schema. Run 'businessdb snapshot'.");
            }
            else if (!exists)
            {
                yield return new(
                    SchemaDescriptors.UnknownConstraint,
                    place,
                    $"No constraint or unique index is named '{constraint.Constraint}', so this message would never be shown. "
                    + "Spell the name as psql's \\d shows it, without its schema or quotes.");
            }
        }
    }
}
