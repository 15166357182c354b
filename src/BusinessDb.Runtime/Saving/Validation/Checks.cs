using System.ComponentModel.DataAnnotations;
using BusinessDb.CompilerServices;
using BusinessDb.Objects;
using BusinessDb.Objects.Documents;

namespace BusinessDb.Saving.Validation;

/// <summary>Applies the rules that a class declares, in the order of <see cref="Validator"/>.</summary>
internal static class Checks
{
    /// <summary>Checks the objects that a save is about to write. That also clears what an earlier attempt showed.</summary>
    public static void Require(BusinessObject[] objects)
    {
        List<Verdict>? failed = null;
        foreach (var target in objects)
        {
            if (HasRules(target) && target.IsModified && Run(target) is { ByPath.Count: > 0 } verdict)
            {
                (failed ??= []).Add(verdict);
            }
        }

        if (failed is not null)
        {
            throw new ValidationFailedException([.. failed]);
        }
    }

    /// <summary>Checks an object and its children, and has each show what was found.</summary>
    public static Verdict Run(BusinessObject root)
    {
        var verdict = new Verdict(root, target => IsValidated(target) ? [.. ProblemsOf(target)] : []);
        verdict.Show();
        return verdict;
    }

    private static bool HasRules(BusinessObject root) =>
        root is IHasValidationRules
            || (root.Lists.Length > 0 && root.WithDescendants().Exists(each => each is IHasValidationRules));

    private static bool IsValidated(BusinessObject? target) =>
        target is IHasValidationRules { Rules.IsValidated: true } || (target is not null && IsValidated(target.Parent()));

    private static bool AwaitsServer(BusinessObject target, string member) =>
        target.State.New is { } row
        && Array.Find(target.Class.Fields, field => field.Name == member) is { } found
        && !row.Set.Contains(found) && !target.Class.NewParameters.Contains(found);

    private static IEnumerable<Problem> ProblemsOf(BusinessObject target)
    {
        var rules = (target as IHasValidationRules)?.Rules;
        List<Problem> problems =
        [
            .. from property in rules?.Properties ?? []
               where !AwaitsServer(target, property.Name)
               from result in property.Check(target)
               select ProblemOf(result, property.Name),
        ];

        // The rules on the whole object may take those on its properties for granted.
        if (problems.Count > 0)
        {
            return problems;
        }

        var (context, results) = (new ValidationContext(target, target.Class.Name, null, null), new List<ValidationResult>());
        if (Validator.TryValidateValue(target, context, results, rules?.Attributes ?? []) && target is IValidatableObject own)
        {
            results.AddRange(own.Validate(context)?.OfType<ValidationResult>() ?? []);
        }

        return results.Select(result => ProblemOf(result, ""))
            .Where(problem => !problem.Members.All(member => AwaitsServer(target, member)));
    }

    private static Problem ProblemOf(ValidationResult result, string member) =>
        new([.. result.MemberNames.Select(name => name ?? "").DefaultIfEmpty(member).Distinct()],
            result.ErrorMessage ?? "Not valid.");
}
