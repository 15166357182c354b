using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on the plain rows that a query returns.</summary>
internal static class PlainRowRules
{
    public static IEnumerable<Finding> OnType(MethodModel method, RowModel row) => Problem(row) is { } problem
        ?
        [
            new(
                Descriptors.UnfitRow,
                new Place(method, Spot.Type),
                $"'{method.Name}' cannot make a '{row.Name}' of a row: {problem}."),
        ]
        : row.Members
            .Select(member => ValueRules.Check(member.Value, method, $"The member '{row.NameOf(member)}'"))
            .OfType<Finding>();

    /// <summary>Finds the members without a column, where the statement's text names all of its columns.</summary>
    public static IEnumerable<Finding> OnColumns(BoundStatement statement, RowModel row)
    {
        if (statement.Shape.Outputs is not [var first, ..] || statement.KnownColumns is not { } columns)
        {
            return [];
        }

        return row.Members
            .Where(member => !columns.Any(column => Fits(row, member, column)))
            .Select(member =>
                Missing(Descriptors.MissingColumn, new Place(statement.Sql, first.Item.Span), row, member, columns));
    }

    /// <summary>Whether a column may go into a member. One that is named exactly like another member's does not.</summary>
    public static bool Fits(RowModel row, RowMember member, string column) => column == member.Column
        || (Names.Loose(column) == Names.Loose(member.Column) && !row.Members.Any(other => other.Column == column));

    public static Finding Missing(
        DiagnosticDescriptor rule, Place place, RowModel row, RowMember member, IEnumerable<string> columns)
    {
        var spare = columns.Where(column => !row.Members.Any(other => Fits(row, other, column)));
        var message = $"This statement returns no column '{member.Column}' for '{row.NameOf(member)}'. "
            + (Suggestion.Nearest(member.Column, spare) is { } near
                ? $"Is it '{near}'? Then rename that with AS."
                : $"Select it, as in '… AS {member.Column}'.");
        return new(rule, place, message) { Subject = member, Proposed = Suggestion.Proposal(member.Column, spare) };
    }

    private static string? Problem(RowModel row) => row.Flaw switch
    {
        RowFlaw.UnnamedElement =>
            "columns are matched by name. Name each element after its column, as in (int Id, string Name)",
        RowFlaw.Abstract => "it is abstract or static. Return a type that can be constructed, such as a record",
        RowFlaw.Hidden => "it is file-local, but generated code is another file. Replace 'file' with 'internal'",
        RowFlaw.NoConstructor => "it has no constructor that can be called from here. Make one public or internal",
        RowFlaw.SeveralConstructors =>
            "several of its constructors fit equally well. Keep one accessible, whose parameters are named like the columns",
        RowFlaw.NoMembers =>
            "nothing in it can take a column. Give it constructor parameters or public properties with 'init'; if it "
            + "stands for a single value, give it a [ColumnConverter]",
        RowFlaw.Unfilled =>
            $"{row.Culprit} cannot be set, and would be empty in every row. Add 'init;' or a constructor, or say [NotMapped]",
        RowFlaw.Demanded =>
            $"{row.Culprit} must be given a value, but says [NotMapped] or cannot be set. Let it take a column, or make "
            + "it optional",
        RowFlaw.SharedColumn => $"{row.Culprit} stand for one column. Remove one, or name another column with [Column(\"…\")]",
        _ => null,
    };
}
