using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>The rules on the columns of a plain row. They stand at the statement, since the row's type may serve many.</summary>
internal static class PlainRowColumns
{
    public static IEnumerable<Finding> Check(DescribedStatement described, RowModel row) =>
        row.Flaw == RowFlaw.None ? row.Members.SelectMany(member => OnMember(described, row, member)) : [];

    private static IEnumerable<Finding> OnMember(DescribedStatement described, RowModel row, RowMember member)
    {
        var (all, place) = (described.Description.Columns, described.ResultPlace);
        return ColumnsOf(all, row, member) switch
        {
            [] when described.Statement.KnownColumns is not null => [],
            [] =>
            [
                PlainRowRules.Missing(SchemaDescriptors.MissingColumn, place, row, member, all.Select(static each => each.Name)),
            ],
            [var column] => ValueFit.Check(
                member, PlaceOf(described, column) ?? place, $"'{row.NameOf(member)}'", member.Value, column, described.Snapshot),
            var tie =>
            [
                new(
                    SchemaDescriptors.UnfitResult,
                    place,
                    $"{tie.Count} columns of the result fit '{row.NameOf(member)}': "
                    + $"{Suggestion.Listed(tie.Select(static column => column.Name))}. Rename all but one with AS."),
            ],
        };
    }

    private static List<ResultColumn> ColumnsOf(IReadOnlyList<ResultColumn> all, RowModel row, RowMember member) =>
        all.Where(column => column.Name == member.Column).ToList() is { Count: > 0 } exact
            ? exact
            : [.. all.Where(column => PlainRowRules.Fits(row, member, column.Name))];

    private static Place? PlaceOf(DescribedStatement described, ResultColumn column) =>
        described.Statement.Shape.Outputs?.FirstOrDefault(output => output.KnownName == column.Name) is { } output
            ? new Place(described.Statement.Sql, output.Item.Span)
            : null;
}
