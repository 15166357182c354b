using BusinessDb.Generators.Model;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>The C# enums for the PostgreSQL enums that columns have turned out to use.</summary>
/// <param name="classNames">The names that are taken.</param>
internal sealed class EnumTypes(IEnumerable<string> classNames)
{
    private readonly HashSet<string> _taken = new(classNames, StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, EnumPlan> _plans = [];

    public IEnumerable<EnumPlan> Used => _plans.Values;

    /// <summary>The name of the enum for a type or its elements, if it is an enum that has labels.</summary>
    public string? NameFor(DataType type, Snapshot snapshot)
    {
        if (!snapshot.Enums.TryGetValue(type.Name, out var labels) || labels.Count == 0)
        {
            return null;
        }

        if (!_plans.TryGetValue(type.Name, out var plan))
        {
            var members = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
            _plans[type.Name] = plan = new(
                CSharpNames.OfEnum(type.Name, _taken),
                type.Name,
                [.. labels.Select(label => (members.Claim(CSharpNames.Pascal(label, "Value")), label))]);
        }

        return plan.Name;
    }
}

internal sealed record EnumPlan(string Name, string SqlName, IReadOnlyList<(string Name, string Label)> Members);
