using System.Text;

namespace BusinessDb.Generators.Sql;

/// <summary>An item of a select list or of RETURNING.</summary>
/// <param name="Item">All of it.</param>
/// <param name="Name">The token that gives the column its name, where the text makes that certain.</param>
internal sealed record OutputColumn(Phrase Item, Token? Name)
{
    private const int LongestName = 63;

    /// <summary>Its name, or else the one that PostgreSQL makes up for a plain call or a literal.</summary>
    public string? KnownName => Name?.Value ?? Item switch
    {
        [{ Kind: TokenKind.Number or TokenKind.Parameter }] => "?column?",
        _ when Item.NameLength() is > 0 and var length && IsCall(Item) && !Item[0].IsAny("trim", "cast", "treat") =>
            Verbatim(Item[length - 1])?.Value,
        _ => null,
    };

    public static List<OutputColumn> ReadList(Phrase list) =>
        list.SplitAtCommas().ConvertAll(static item => new OutputColumn(item, Verbatim(NameOf(item))));

    private static Token? NameOf(Phrase item)
    {
        if (Operand.Read(item) is { } operand)
        {
            return operand.IsParameter ? null : operand.Name;
        }

        var expression = item.Before(item.Length - 1);
        var isLabel = item.Last.IsName && (expression.Last.Is("as")
            || (TakesBareLabel(expression) && !item.Last.IsAny(
                "isnull", "notnull", "precision", "varying", "array", "year", "month", "day", "hour", "minute",
                "second", "char", "character")));
        return isLabel ? item.Last : null;
    }

    private static bool TakesBareLabel(Phrase expression) => Operand.Read(expression) is not null || IsCall(expression);

    // Parentheses with no name before them count too.
    private static bool IsCall(Phrase expression) =>
        expression.From(expression.NameLength()).IsParenthesized && !expression[0].IsAny("operator", "not");

    // PostgreSQL shortens a long name, and decodes the escapes of U&"…".
    private static Token? Verbatim(Token? name) =>
        name is { } token
        && Encoding.UTF8.GetByteCount(token.Value) <= LongestName
        && (token.Kind == TokenKind.Word || token.Span.Length == token.Value.Replace("\"", "\"\"").Length + 2)
            ? name
            : null;
}
