using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>The rules on one C# type reading one column.</summary>
internal static class ValueFit
{
    /// <summary>The type as the user has written it.</summary>
    public static string Spelled(this ValueModel value) => Readers.WithoutNamespaces(value.Type);

    /// <param name="subject">What has the type, such as <c>'Born'</c>.</param>
    /// <param name="value">The C# type.</param>
    /// <param name="column">The column.</param>
    /// <param name="snapshot">The snapshot, for its enums.</param>
    public static IEnumerable<(DiagnosticDescriptor Rule, string Message)> Check(
        string subject, ValueModel value, ResultColumn column, Snapshot snapshot)
    {
        var type = DataType.Parse(column.Type);
        if (value.Flaw != ValueFlaw.None)
        {
            yield break;
        }

        if (!Readers.CanRead(value, type, snapshot))
        {
            var fix = value.Kind == ScalarKind.Labels && Readers.Of(type, snapshot)!.Contains("long")
                ? $"To store the enum as a number, say [Column(TypeName = \"{column.Type}\")] on its field."
                : $"Declare it as {Readers.Suggest(type, snapshot)}, or cast the column in the SQL.";
            yield return (
                SchemaDescriptors.Unreadable,
                $"{subject} is {value.Spelled()}, which cannot read the column '{column.Name}' "
                + $"of type {column.Type}. {fix}");
            yield break;
        }

        if (!value.IsNullable && column.Nullability == Nullability.Possible)
        {
            yield return (
                SchemaDescriptors.CanBeNull,
                $"{subject} is {value.Spelled()}, but the column '{column.Name}' can be NULL, because {column.Why}. "
                + $"Declare it as {value.Spelled()}?, or keep NULL out with NOT NULL, WHERE or COALESCE.");
        }

        if (value.Kind == ScalarKind.Labels && snapshot.Enums.TryGetValue(type.Name, out var labels)
            && labels.Except(value.Labels.Select(static each => each.Label)).ToList() is [_, ..] unknown)
        {
            yield return (
                SchemaDescriptors.UnknownLabel,
                $"{subject} cannot read {Suggestion.Listed(unknown)}, which {type.Name} allows. Add a member to "
                + $"{Readers.WithoutNamespaces(value.Scalar)} for each, or give one a [PgName].");
        }
    }
}
