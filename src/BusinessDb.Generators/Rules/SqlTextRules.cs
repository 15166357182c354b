using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules that the text of every SQL attribute must meet.</summary>
internal static class SqlTextRules
{
    public static IEnumerable<Finding> Check(BoundType type, BoundStatement statement) =>
        (OnCompleteness(statement) ?? OnKind(statement)) is { } finding
            ? [finding]
            : [.. OnParameters(type, statement), .. OnPlaceholders(statement), .. OnDoBlock(statement)];

    private static Finding? OnCompleteness(BoundStatement statement)
    {
        var (sql, text) = (statement.Sql, statement.Statement);
        return text switch
        {
            _ when sql.Text is null => Incomplete(
                new Place(sql),
                $"This {sql.Attribute} cannot be evaluated. Give it a string literal or a constant, but none that "
                + "another generator writes."),
            { AllTokens: [.., { IsUnclosed: true } last] } => Incomplete(
                statement.At(last), $"This {Describe(last)} is never closed. Add its end."),
            { Body.IsEmpty: true } => Incomplete(
                new Place(sql), $"This {sql.Attribute} is empty. Write one SQL statement in it."),
            { TooDeep: { } bracket } => new(
                Descriptors.TooDeep,
                statement.At(bracket),
                $"This bracket is nested more than {SqlStatement.DeepestNesting} deep, which is more than BusinessDb reads. Take "
                + "parentheses out, or move the expression into a view or a function."),
            _ when Unpaired(text.Body) is { } bracket => Incomplete(
                statement.At(bracket), $"This '{bracket.Value}' has no partner. Add one, or remove it."),
            _ => null,
        };

        static Finding Incomplete(Place place, string message) => new(Descriptors.IncompleteSql, place, message);
    }

    public static string Describe(Token quoted) => quoted.Kind switch
    {
        TokenKind.String => "SQL string",
        TokenKind.QuotedName => "quoted name",
        _ => "SQL comment",
    };

    public static Token? Unpaired(Phrase body)
    {
        var open = new Stack<Token>();
        foreach (var token in body.Tokens)
        {
            if (token.Opens)
            {
                open.Push(token);
            }
            else if (token.Closes && (open.Count == 0 || open.Pop().Is("(") != token.Is(")")))
            {
                return token;
            }
        }

        return open.Count > 0 ? open.Pop() : null;
    }

    private static Finding? OnKind(BoundStatement statement)
    {
        var (sql, shape) = (statement.Sql, statement.Shape);
        return statement switch
        {
            { Shape.Verb: Verb.TransactionControl } => new(
                Descriptors.TransactionControl,
                statement.At(shape.Keyword),
                $"{shape.Keyword.Value.ToUpperInvariant()} would interfere with the transaction that makes a save "
                + "all or nothing. Remove it; for a transaction of your own, call db.BeginTransactionAsync()."),
            { Statement.Surplus.IsEmpty: false } => new(
                Descriptors.SeveralStatements,
                statement.At(statement.Statement.Surplus[0]),
                $"This {sql.Attribute} holds a second statement. "
                + (sql.Role is SqlRole.Insert or SqlRole.Store or SqlRole.Delete
                    ? $"Give each its own {sql.Attribute}, so that the rows of each are counted."
                    : "Keep one, or join them with WITH.")),
            { Shape.Writes: true, Sql.Role: SqlRole.Fetch or SqlRole.Child } => new(
                Descriptors.ReadThatWrites,
                statement.At(shape.FirstWrite.Keyword),
                $"A {sql.Attribute} may not write, as it also runs to refetch and to explain a conflict. Move the write to "
                + "a [QuerySql] or [CreateSql] method."),
            { Shape.Writes: true, Method.Result.Shape: ResultShape.Stream } => new(
                Descriptors.ReadThatWrites,
                statement.At(shape.FirstWrite.Keyword),
                $"'{statement.Method.Name}' writes, but a stream runs only if and as far as it is read. Return "
                + "Task<IReadOnlyList<T>> instead."),
            _ => null,
        };
    }

    private static IEnumerable<Finding> OnParameters(BoundType type, BoundStatement statement)
    {
        foreach (var token in statement.Statement.Parameters.Where(IsUnbound))
        {
            var owner = type.Model.Name.Simple;
            var sought = statement.Method switch
            {
                null => $"field of '{owner}'",
                { IsStatic: false } method when type.Model.IsBusinessClass =>
                    $"argument of '{method.Name}' and no field of '{owner}'",
                var method => $"argument of '{method.Name}'",
            };
            var add = statement.Method is null ? "Add a partial property of that name" : "Add an argument of that name";
            yield return statement.Scope.Find(token.Value) is { Count: > 1 } tie
                ? new(
                    Descriptors.AmbiguousName,
                    statement.At(token),
                    $"'@{token.Value}' matches {Suggestion.Listed(tie.Select(static each => each.Name))} equally well. "
                    + "Spell it exactly like one of them.")
                : new(
                    Descriptors.UnknownParameter,
                    statement.At(token),
                    $"'@{token.Value}' names no {sought}. "
                    + Suggestion.For(token.Value, statement.Scope.Spellings, $"{add}, or correct it.", prefix: "@"));
        }

        bool IsUnbound(Token token) => statement.ParameterOf(token) is null && !statement.IsFragment(token);
    }

    private static IEnumerable<Finding> OnPlaceholders(BoundStatement statement) =>
        Placeholders.In(statement.Statement).Select(found => new Finding(
            Descriptors.ForeignPlaceholder,
            new Place(statement.Sql, found.Span),
            $"'{statement.Statement.Text.Substring(found.Span.Start, found.Span.Length)}' is not a parameter here. "
            + (found.Name is null ? "Write @ and the name of a field or an argument." : $"Write '@{found.Name}'.")));

    private static IEnumerable<Finding> OnDoBlock(BoundStatement statement)
    {
        // In other languages, such as Perl, @name has a meaning of its own.
        var body = statement.Statement.Body;
        var language = body.Find("language");
        if (statement.Shape.Verb != Verb.Do || (language < body.Length && body[language + 1].Value != "plpgsql"))
        {
            yield break;
        }

        foreach (var block in body.Tokens.Where(static token => token.Kind == TokenKind.String))
        {
            // In a block between single quotes every quote is doubled; a blank in place of one keeps the offsets.
            var isDollarQuoted = statement.Statement.Text[block.Span.Start] == '$';
            var code = isDollarQuoted ? block.Value : block.Value.Replace("''", "' ").Replace("\\'", " '");
            var start = block.Span.End - code.Length - (isDollarQuoted ? (block.Span.Length - code.Length) / 2 : 1);
            foreach (var token in SqlLexer.Lex(code, name => statement.Scope.Find(name).Count > 0))
            {
                if (token.Kind == TokenKind.Parameter)
                {
                    yield return new(
                        Descriptors.ParameterInDo,
                        new Place(statement.Sql, new(start + token.Span.Start, token.Span.Length)),
                        $"'@{token.Value}' is inside a DO block, which takes no parameters: PostgreSQL would read it "
                        + "as an absolute value. Use a plain statement, or call a function with it.");
                }
            }
        }
    }
}
