using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules that let a new object be inserted, and then found again.</summary>
internal static class InsertRules
{
    public static IEnumerable<Finding> Check(BoundType type)
    {
        var inserts = type.Insertion.Statements;
        List<Finding> findings =
        [
            .. inserts.Select(OnVerb).OfType<Finding>(),
            .. inserts.SelectMany(statement => ResultRules.OnStore(type, statement)),
            .. type.Insertion.Needs.Select(need => OnNeed(type, need.Statement, need.Field)).OfType<Finding>(),
        ];
        return findings.Count > 0 || inserts.Count == 0
            ? findings
            : [.. OnKey(type), .. OnParentKey(type), .. inserts.SelectMany(OnOverwriting)];
    }

    public static string HowToGive(FieldModel key) =>
        $"Return it, as in 'RETURNING {key.Column}'; or, if the caller chooses it, insert '@{key.Column}'.";

    // These report no count of rows, so nothing would show that they inserted one.
    private static Finding? OnVerb(BoundStatement statement) =>
        statement.Shape is { Verb: Verb.Do or Verb.Other, ReturnsRows: false }
            ? new(
                Descriptors.UnfitInsert,
                statement.At(statement.Shape.Keyword),
                "An [InsertSql] must insert or return exactly one row, and this statement tells of none. Write an INSERT, or "
                + "SELECT a function that inserts.")
            : null;

    private static Finding? OnNeed(BoundType type, BoundStatement statement, FieldModel field)
    {
        if (type.Insertion.Statements.TakeWhile(each => each != statement).FirstOrDefault(Insertion.ReturnsUnknown) is { } vague)
        {
            var unnamed = vague.Shape.Outputs?.First(static output => output.KnownName is null);
            return type.Insertion.Needs.First(need => IsAfter(need.Statement, vague)).Field != field ? null : new(
                Descriptors.UnfitInsert,
                unnamed is null ? vague.At(vague.Shape.Keyword) : new Place(vague.Sql, unnamed.Item.Span),
                $"A later [InsertSql] is sent '{field.Name}', and the text does not show whether this one returns it or New "
                + "must take it. List the columns that this one returns, and name each after its field with AS.");
        }

        return !field.IsVersion ? null : new(
            Descriptors.UnfitInsert,
            statement.At(statement.MentionOf(field)),
            $"'{field.Name}' is a row version, and a new object has none yet. Leave the column to its default, or draw its "
            + "value in the SQL.");

        bool IsAfter(BoundStatement later, BoundStatement earlier) =>
            type.Insertion.Statements.SkipWhile(each => each != earlier).Skip(1).Contains(later);
    }

    private static IEnumerable<Finding> OnKey(BoundType type)
    {
        var (insertion, last) = (type.Insertion, type.Insertion.Statements[type.Insertion.Statements.Count - 1]);
        return
            from field in type.Key.Except(insertion.Statements.SelectMany(insertion.Returned))
            where !insertion.IsGiven(field) && !insertion.Statements.Any(Insertion.ReturnsUnknown)
            select new Finding(
                Descriptors.KeyNotGiven,
                last.At(last.Shape.Keyword),
                $"No [InsertSql] of '{type.Model.Name.Simple}' gives the key field '{field.Name}', so the new row could not be "
                + $"read back. {HowToGive(field)}")
            {
                Subject = field,
            };
    }

    private static IEnumerable<Finding> OnParentKey(BoundType type) =>
        from field in type.Model.Fields.Except(type.Insertion.Statements.SelectMany(static each => each.Fields))
        where field.IsParentKey
        let last = type.Insertion.Statements[type.Insertion.Statements.Count - 1]
        select new Finding(
            Descriptors.KeyNotGiven,
            last.At(last.Shape.Keyword),
            $"No [InsertSql] of '{type.Model.Name.Simple}' is sent the [ParentKey] '{field.Name}', so the new row would not "
            + $"belong to its parent. Insert '@{field.Column}'.")
        {
            Subject = field,
        };

    // To get the key of a row that is there already, DO UPDATE sets a column to the value that it has. That loses nothing.
    private static IEnumerable<Finding> OnOverwriting(BoundStatement statement)
    {
        var body = statement.Statement.Body;
        var conflict = body.From(body.Find("on", "conflict") + 2);
        var update = conflict.From(conflict.Find("do", "update") + 3);
        var matched = conflict[0].Is("(") ? conflict.Inside.SplitAtCommas().Where(static item => item.Length == 1) : [];
        var overwritten =
            from item in update.Before(Math.Min(update.Find("where"), update.Find("returning"))).SplitAtCommas()
            where !matched.Any(column => column[0].Value == item[0].Value)
                && item.Tokens.Any(static token => token.Is("excluded") || token.Kind == TokenKind.Parameter)
            select new Finding(
                Descriptors.OverwritingInsert,
                new Place(statement.Sql, item.Span),
                "If the row exists, this overwrites a value that the new object's user never saw. Remove ON CONFLICT, so that "
                + "the save fails; or, to share the row as it is, set only a column of the conflict's target.");
        return overwritten.Take(1);
    }
}
