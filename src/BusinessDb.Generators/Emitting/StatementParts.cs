using System.Text;
using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Sql;
using static BusinessDb.Generators.Emitting.CodeWriter;
using static BusinessDb.Generators.Emitting.Spelling;

namespace BusinessDb.Generators.Emitting;

/// <summary>
/// Cuts a checked statement into the pieces from which the runtime makes its variants. A piece is a composite format, in
/// which <c>{0}</c> is the statement's first parameter, so the runtime never has to lex.
/// </summary>
internal static class StatementParts
{
    /// <summary>Writes the initializer of <c>Parts</c>, if the statement is a checked update or upsert.</summary>
    public static void EmitUpdate(CodeWriter code, SaveStatement statement, OwnAssignments own)
    {
        var (shape, body) = (statement.Shape, statement.Statement.Body);
        if (statement is not { Checks.Count: > 0, Sql.SelfChecked: false, Shape.SetItems: [_, ..] items } || body[0].Is("("))
        {
            return;
        }

        code.Open($"Parts = new {Services}UpdateParts(")
            .Line($"{Piece(statement, body.Before(IndexOf(body, shape.Set[0])))},")
            .Open("[");
        foreach (var item in items)
        {
            var field = own.FieldOf(statement, item) is { } found ? $", {found.Token()}" : "";
            code.Line($"new({Piece(statement, item.Column)}, {Piece(statement, item.Value)}{field}),");
        }

        code.Close("],").Line($"{Piece(statement, body.From(IndexOf(body, shape.Where[0])))})").Outdent().Open();
        code.Line($"Target = {Literal(NameOfTarget(statement, whole: true))},");
        if (shape.HasOtherRelations)
        {
            code.Line($"From = {Piece(statement, shape.OtherRelations)},");
        }

        if (statement.Checks.Any(check => !check.Version.IsXmin && !items.Any(item => Assigns(item, check.Column))))
        {
            code.Line("NamesEveryColumn = true,");
        }

        // With a subquery, or a * that would take in the set's own columns, one statement for many rows means something else.
        if (body[0].Is("update") && !shape.HasOtherRelations && shape.ColumnNames is not null
            && !body.Tokens.Any(static token => token.IsAny("select", "table", "values"))
            && !CallsWhatMayRead(body))
        {
            code.Line("IsRowWise = true,");
        }

        code.Close("},");
    }

    /// <summary>
    /// The literal of a query that locks the row that a checked delete would remove, if its text shows that row.
    /// </summary>
    public static string? Lock(SaveStatement statement)
    {
        var (shape, body) = (statement.Shape, statement.Statement.Body);
        if (statement is not { Checks.Count: > 0, Sql.SelfChecked: false, Shape.Verb: Verb.Delete or Verb.Update }
            || body[0] != shape.Keyword)
        {
            return null;
        }

        var (start, end) = shape.Verb == Verb.Update
            ? (1, IndexOf(body, shape.Set[0]) - 1)
            : (2, IndexOf(body, shape.HasOtherRelations ? shape.OtherRelations[0] : shape.Where[0]) - 1);
        var others = shape.HasOtherRelations ? $", {Format(statement, shape.OtherRelations)}" : "";
        return Literal(
            $"SELECT 1 FROM {Format(statement, body.Between(start, end))}{others} WHERE {Format(statement, shape.Where)} "
            + $"FOR UPDATE OF {NameOfTarget(statement, whole: false)}");
    }

    /// <summary>A stable function would see the rows as they were before the whole set, and so let through too much.</summary>
    private static bool CallsWhatMayRead(Phrase body) => body.Tokens.Zip(body.Tokens.Skip(1), (name, next) => (name, next)).Any(
        static pair => pair.name.IsName && pair.next.Is("(") && !pair.name.IsAny(
            "set", "where", "returning", "and", "or", "not", "in", "any", "all", "when", "then", "else", "from", "row", "cast",
            "numeric", "decimal", "char", "varchar", "timestamp", "timestamptz", "coalesce", "nullif", "greatest", "least",
            "lower", "upper", "trim", "round", "now", "clock_timestamp", "nextval", "gen_random_uuid"));

    private static bool Assigns(SetItem item, Token column) => item.Column.Tokens.Any(token => token.Value == column.Value);

    private static string NameOfTarget(SaveStatement statement, bool whole)
    {
        var target = statement.Shape.Target!;
        return target.Alias is { } alias
            ? Escaped($"\"{alias.Replace("\"", "\"\"")}\"")
            : Format(statement, whole ? target.Path : target.Path.From(target.Path.Length - 1));
    }

    private static int IndexOf(Phrase body, Token token) => body.Tokens.TakeWhile(each => each != token).Count();

    private static string Piece(SaveStatement statement, Phrase phrase) => Literal(Format(statement, phrase));

    private static string Format(SaveStatement statement, Phrase phrase)
    {
        var (sent, text) = (statement.Rewritten, new StringBuilder());
        var from = sent.OffsetOf(phrase[0]);
        foreach (var token in phrase.Tokens.Where(static token => token.Kind == TokenKind.Parameter))
        {
            var (at, parameter) = (sent.OffsetOf(token), statement.ParameterOf(token));
            var index = statement.Parameters.TakeWhile(each => !ReferenceEquals(each, parameter)).Count();
            text.Append(Escaped(sent.Text.Substring(from, at - from))).Append('{').Append(index).Append('}');
            from = at + $"${index + 1}".Length;
        }

        var end = phrase.Last.Kind == TokenKind.Parameter ? from : sent.OffsetOf(phrase.Last) + phrase.Last.Span.Length;
        return text.Append(Escaped(sent.Text.Substring(from, end - from))).ToString();
    }

    private static string Escaped(string text) => text.Replace("{", "{{").Replace("}", "}}");
}
