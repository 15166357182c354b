using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on a check that a stale object can pass, because its version is not that of one state of one row.</summary>
internal static class RowRules
{
    public const string DrawVersions = "Draw it from a sequence with nextval(…), or use gen_random_uuid() or xmin.";

    public static IEnumerable<Finding> Check(BoundType type) =>
        type.Stores.Concat(type.Deletes).Select(statement => OnRowNamed(type, statement)).OfType<Finding>()
            .Concat(type.ClassStatements.SelectMany(statement => OnCounting(type, statement)));

    /// <summary>Finds <c>version = version + 1</c> in any statement on a table whose version the class checks.</summary>
    public static IEnumerable<Finding> OnCounting(BoundType type, BoundStatement statement) =>
        from write in statement.Shape.WritingWith.Append(statement.Shape)
        from assignment in write.Assignments
        let version = CountedVersion(type, statement, write, assignment)
        where version is not null
        select new Finding(
            Descriptors.CountedVersion,
            new Place(statement.Sql, assignment.Value.Span),
            $"'{version.Name}' is counted, so after a rollback two states of the row get the same number, and an object that "
            + $"holds the first overwrites the second. {DrawVersions}");

    /// <summary>A version of one's own may be unique in its table, which only the schema shows.</summary>
    public static Finding? OnRowNamed(BoundType type, SaveStatement statement)
    {
        if (statement is not { Kind: SaveKind.Checked, Checks: [var first, ..], Shape.Verb: Verb.Update or Verb.Delete }
            || !statement.Versions.All(version => version.IsXmin || OnCounting(type, statement).Any())
            || Conditions.Conjuncts(statement.Shape.Where).Exists(conjunct => CanNameRow(statement, conjunct)))
        {
            return null;
        }

        var key = string.Join(" AND ", type.Key.Select(static field => $"{field.Column} = @{field.Column}"));
        return new(
            Descriptors.NoRowNamed,
            statement.At(first.Comparison.Parameter.Name),
            $"This statement finds its row by '{first.Version.Name}' alone. Other rows can have the same version, so a stale "
            + $"object would overwrite one of them. Name the row's key in the WHERE too, as in '{key}'.");
    }

    // A table of one row may name it by a constant, or by a boolean key alone.
    private static bool CanNameRow(SaveStatement statement, Phrase conjunct) =>
        conjunct.Tokens.Any(token => token.Kind == TokenKind.Parameter
            ? statement.ParameterOf(token)?.Field is not { IsVersion: true }
            : token.Kind is TokenKind.Number or TokenKind.String || token.Is("true"))
        || (!Conditions.Comparisons(conjunct).Any() && !conjunct[0].Is("not") && !conjunct.Last.IsAny("null", "false"));

    private static FieldModel? CountedVersion(
        BoundType type, BoundStatement statement, StatementShape write, Assignment assignment)
    {
        var (column, tokens) = (assignment.Column.Value, assignment.Value.Tokens);
        if (!tokens.Any(static token => token.IsAny("+", "-")) || tokens.Any(static token => token.Is("nextval")))
        {
            return null;
        }

        return type.Stores.Concat(type.Deletes)
            .Where(save => save.Shape.Target?.Name == write.Target?.Name)
            .SelectMany(static save => save.Checks)
            .Where(check => check.Column.Value == column)
            .Select(static check => check.Version)
            .FirstOrDefault(version => tokens.Any(token =>
                (token.IsName && token.Value == column) || statement.ParameterOf(token)?.Field == version));
    }
}
