using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;

namespace BusinessDb.Generators.Rules;

/// <summary>Explains a missing check whose cause is that the version is not marked as one.</summary>
internal static class VersionAdvice
{
    /// <summary>The field that the author takes for the statement's version, if there is one that lacks [RowVersion].</summary>
    public static FieldModel? Unmarked(BoundType type, SaveStatement statement) =>
        statement.Fields.Any(static field => field.IsVersion) ? null
        : statement.Fields.FirstOrDefault(static field => field.ForeignVersionMark is not null)
            ?? statement.Shape.TargetComparisons.Where(static found => found.Column.Name.Value == "xmin")
                .Select(found => statement.ParameterOf(found.Parameter.Name)?.Field).FirstOrDefault()
            ?? (type.Model.Fields.Any(static field => field.IsVersion)
                ? null
                : type.Model.Fields.FirstOrDefault(static field => field.ForeignVersionMark is not null));

    public static Finding For(SaveStatement statement, FieldModel field) => new(
        statement.Sql.SelfChecked ? Descriptors.NothingToCheck : Descriptors.UncheckedWrite,
        statement.Fields.Contains(field) ? statement.At(statement.MentionOf(field)) : statement.At(statement.Shape.Keyword),
        field.ForeignVersionMark is { } mark
            ? $"'{field.Name}' is marked [{mark}], which BusinessDb does not read, so this write has no version to check. Use "
                + "[RowVersion] in its place."
            : $"'{field.Name}' is compared with xmin but is not a row version, so a conflict would go unnoticed. Mark it "
                + "[RowVersion].");
}
