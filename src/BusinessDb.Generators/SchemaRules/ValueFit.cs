using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>The rules on one C# type reading one column.</summary>
internal static class ValueFit
{
    /// <summary>The type as the user has written it.</summary>
    public static string Spelled(this ValueModel value) => Readers.WithoutNamespaces(value.Type);

    /// <summary>
    /// The natural type for a column, in place of a plain one that does not fit. An enum or a type of the user's is kept.
    /// </summary>
    public static string[] Proposal(ValueModel value, DataType type, bool isNullable, Snapshot snapshot)
    {
        var brackets = type.IsArray || Readers.IsMultirange(type) ? "[]" : "";
        return value is { IsEnum: false, Conversion: null } && Readers.Of(type, snapshot) is [var natural, ..]
            && natural + brackets != value.ErasedType.TrimEnd('?')
                ? [natural + brackets + (isNullable ? "?" : "")]
                : [];
    }

    /// <param name="part">The field, method or member that has the type.</param>
    /// <param name="place">Where the findings stand.</param>
    /// <param name="subject">What a message calls it, such as <c>'Born'</c>.</param>
    /// <param name="value">The C# type.</param>
    /// <param name="column">The column.</param>
    /// <param name="snapshot">The snapshot, for its enums.</param>
    public static IEnumerable<Finding> Check(
        object part, Place place, string subject, ValueModel value, ResultColumn column, Snapshot snapshot)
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
            yield return new(
                SchemaDescriptors.Unreadable,
                place,
                $"{subject} is {value.Spelled()}, which cannot read the column '{column.Name}' "
                + $"of type {column.Type}. {fix}")
            {
                Subject = part,
                Proposed = Proposal(value, type, value.IsNullable || column.Nullability == Nullability.Possible, snapshot),
            };
            yield break;
        }

        if (!value.IsNullable && column.Nullability == Nullability.Possible)
        {
            yield return new(
                SchemaDescriptors.CanBeNull,
                place,
                $"{subject} is {value.Spelled()}, but the column '{column.Name}' can be NULL, because {column.Why}. "
                + $"Declare it as {value.Spelled()}?, or keep NULL out with NOT NULL, WHERE or COALESCE.")
            {
                Subject = part,
            };
        }

        if (value.Kind == ScalarKind.Labels && snapshot.Enums.TryGetValue(type.Name, out var labels)
            && labels.Except(value.Labels.Select(static each => each.Label)).ToList() is [_, ..] unknown)
        {
            yield return new(
                SchemaDescriptors.UnknownLabel,
                place,
                $"{subject} cannot read {Suggestion.Listed(unknown)}, which {type.Name} allows. Add a member to "
                + $"{Readers.WithoutNamespaces(value.Scalar)} for each, or give one a [PgName].")
            {
                Subject = part,
                Proposed = unknown,
            };
        }
    }
}
