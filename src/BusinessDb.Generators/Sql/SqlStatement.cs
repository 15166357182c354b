namespace BusinessDb.Generators.Sql;

/// <summary>SQL text, read as one statement.</summary>
internal sealed class SqlStatement
{
    /// <summary>Far beyond real SQL. Reading a phrase takes time for each pair of brackets around it.</summary>
    public const int DeepestNesting = 200;

    /// <inheritdoc cref="SqlLexer.Lex"/>
    public SqlStatement(string text, Func<string, bool> isParameterName)
    {
        Text = text;
        AllTokens = SqlLexer.Lex(text, isParameterName);

        var all = new Phrase([.. AllTokens.Where(static token => token.Kind != TokenKind.Comment)]);
        all = WithoutLeadingSemicolons(all);
        var end = EndOfStatement(all);
        Body = all.Before(end);
        Surplus = WithoutLeadingSemicolons(all.From(end));
        TooDeep = FirstTooDeep(Body);
        Shape = TooDeep is null ? ShapeReader.Read(Body) : new StatementShape(Verb.Other, Body[0]);
    }

    public string Text { get; }

    /// <summary>Every token of the text, comments included.</summary>
    public IReadOnlyList<Token> AllTokens { get; }

    /// <summary>The first statement, without its semicolon.</summary>
    public Phrase Body { get; }

    /// <summary>Any statements after the first.</summary>
    public Phrase Surplus { get; }

    /// <summary>The bracket that passes <see cref="DeepestNesting"/>. Nothing is known of such a statement's shape.</summary>
    public Token? TooDeep { get; }

    public StatementShape Shape { get; }

    public IEnumerable<Token> Parameters => Body.Tokens.Where(static token => token.Kind == TokenKind.Parameter);

    private static Token? FirstTooDeep(Phrase body)
    {
        var depth = 0;
        foreach (var token in body.Tokens)
        {
            depth += token.Opens ? 1 : token.Closes && depth > 0 ? -1 : 0;
            if (depth > DeepestNesting)
            {
                return token;
            }
        }

        return null;
    }

    private static Phrase WithoutLeadingSemicolons(Phrase phrase) =>
        phrase.From(phrase.Tokens.TakeWhile(static token => token.Is(";")).Count());

    // The body of CREATE FUNCTION … BEGIN ATOMIC has semicolons of its own, up to an END that follows one.
    private static int EndOfStatement(Phrase all)
    {
        var semicolon = all.Find(";");
        var atomic = all[0].Is("create") ? all.Find("begin", "atomic") : all.Length;
        return atomic < semicolon && !all[atomic + 2].Is("end") ? all.Find(";", "end") + 2 : semicolon;
    }
}
