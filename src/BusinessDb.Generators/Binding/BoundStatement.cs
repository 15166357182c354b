using BusinessDb.Generators.Model;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Binding;

/// <summary>What a <c>@parameter</c> stands for: a field, or else an argument.</summary>
internal sealed record BoundParameter(FieldModel? Field, ArgumentModel? Argument)
{
    public string Name => Field?.Name ?? Argument!.Name;

    /// <summary>Its C# type, and in <see cref="ValueModel.SentType"/> the PostgreSQL type that it is sent as.</summary>
    public ValueModel Value => Field?.Value ?? Argument!.Value;
}

/// <summary>The SQL of one attribute, with its parameters resolved.</summary>
internal class BoundStatement
{
    private readonly Dictionary<string, BoundParameter> _byName = [];

    public BoundStatement(SqlModel sql, ParameterScope scope, MethodModel? method = null)
    {
        (Sql, Method, Scope) = (sql, method, scope);
        Statement = new SqlStatement(sql.Text ?? "", name => scope.Find(name).Count > 0);

        var parameters = new List<BoundParameter>();
        foreach (var token in Statement.Parameters)
        {
            if (FragmentOf(token) is null && !_byName.ContainsKey(token.Value) && scope.Find(token.Value) is [var parameter])
            {
                _byName.Add(token.Value, parameter);
                if (!parameters.Exists(known => ReferenceEquals(known, parameter)))
                {
                    parameters.Add(parameter);
                }
            }
        }

        Parameters = parameters;
        Rewritten = new RewrittenSql(
            Statement,
            token => FragmentOf(token) is null
                ? parameters.FindIndex(known => ReferenceEquals(known, ParameterOf(token))) + 1
                : null);
    }

    public SqlModel Sql { get; }

    /// <summary>Null for a statement of the class itself.</summary>
    public MethodModel? Method { get; }

    public SqlStatement Statement { get; }

    public StatementShape Shape => Statement.Shape;

    /// <summary>What <c>$1</c>, <c>$2</c> and so on stand for.</summary>
    public IReadOnlyList<BoundParameter> Parameters { get; }

    /// <summary>The text that is sent. A parameter that names nothing is <c>$0</c>.</summary>
    public RewrittenSql Rewritten { get; }

    public IEnumerable<FieldModel> Fields => Parameters.Select(static each => each.Field).OfType<FieldModel>();

    public ParameterScope Scope { get; }

    /// <summary>
    /// The names of its result's columns, if its text shows them all. A fragment among them could be any number.
    /// </summary>
    public IReadOnlyList<string>? KnownColumns =>
        Shape.Outputs is { } outputs && outputs.All(each => each.KnownName is not null && !each.Item.Tokens.Any(IsFragment))
            ? [.. outputs.Select(static each => each.KnownName!)]
            : null;

    public bool IsFragment(Token token) => FragmentOf(token) is not null;

    /// <summary>Null unless the token names an argument that is a <c>SqlFragment</c>.</summary>
    public ArgumentModel? FragmentOf(Token token) =>
        Method is not null && token.Kind == TokenKind.Parameter
        && Scope.Find(token.Value) is [{ Argument: { Kind: ArgumentKind.Fragment } fragment }]
            ? fragment
            : null;

    /// <summary>Null unless the token is a parameter that names exactly one value.</summary>
    public BoundParameter? ParameterOf(Token token) =>
        token.Kind == TokenKind.Parameter && _byName.TryGetValue(token.Value, out var parameter) ? parameter : null;

    /// <summary>The first mention of a field.</summary>
    public Token MentionOf(FieldModel field) =>
        Statement.Parameters.First(token => ReferenceEquals(ParameterOf(token)?.Field, field));

    public Place At(Token token) => new(Sql, token.Span);

    /// <summary>The place of an offset in <see cref="Rewritten"/>.</summary>
    public Place AtRewritten(int offset) => new(Sql, Rewritten.OriginalSpan(offset));
}
