using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Source;
using BusinessDb.Generators.Sql;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Fixing;

/// <summary>Fixes a string index, and the SQL of an interpolated string.</summary>
internal static class UsageFixes
{
    public static IEnumerable<Fix> CorrectIndex(SyntaxNode argument, string index, List<IndexedField> fields) =>
        argument is LiteralExpressionSyntax && IndexRules.Nearest(fields, index) is { } name
            ? Fix.From($"Write '{name}'", Edits.Replace(argument, SymbolDisplay.FormatLiteral(name, quote: true)))
            : [];

    public static IEnumerable<Fix> InQuery(DiagnosticDescriptor rule, InterpolatedText sql, TextSpan span, SemanticModel model)
    {
        var body = new SqlStatement(sql.Text, isParameterName: static _ => false).Body;
        var index = body.Tokens.TakeWhile(token => token.Span.End <= span.Start).Count();
        return rule == Descriptors.ParameterInQuery ? MakeHole(sql, span, model)
            : rule == Descriptors.QuotedHole && body[index].Span.Contains(span) ? Unquote(sql, body, index)
            : rule == Descriptors.ArrayInList ? UseAny(sql, body, index)
            : [];
    }

    private static IEnumerable<Fix> MakeHole(InterpolatedText sql, TextSpan span, SemanticModel model)
    {
        var written = sql.Text.Substring(span.Start, span.Length);
        var name = written.StartsWith("%(", StringComparison.Ordinal)
            ? written.Substring(2, written.Length - 4)
            : written.Substring(1);
        var place = sql.Locate(span);
        if (written == "@")
        {
            return Fix.From("Remove the '@'", Replace(sql, span, ""));
        }

        return written[0] is '@' or ':' || written.StartsWith("%(", StringComparison.Ordinal)
            ? from symbol in model.LookupSymbols(place.SourceSpan.Start, name: name).Take(1)
              where symbol is ILocalSymbol or IParameterSymbol or IPropertySymbol or IFieldSymbol
              let literal = Literals.Around(place)
              where literal is not null && IsInOnePiece(sql, span)
              select new Fix(
                  $"Write the hole {{{name}}}", [new Edit(place, Literals.Hole(literal.Value, Model.Names.Escaped(name)))])
            : [];
    }

    // '%{word}%' becomes ('%' || {word} || '%'). After a type's name, as in interval '{n} days', no expression may stand.
    private static IEnumerable<Fix> Unquote(InterpolatedText sql, Phrase body, int index)
    {
        const char Hole = InterpolationRules.Hole;
        var (token, before) = (body[index], body[index - 1]);
        if (token is not { Kind: TokenKind.String, IsUnclosed: false, Span: var span, Value: var value }
            || sql.Text[span.Start] != '\''
            || value.Contains($"{Hole}{Hole}")
            || (before.IsName && !before.IsAny("like", "ilike", "select", "where", "and", "or", "when", "then", "else")))
        {
            return [];
        }

        var (open, close) = value.Length == 1 ? ("", "") : ("(", ")");
        var edits = new List<Edit?>
        {
            Replace(sql, new TextSpan(span.Start, 1), value[0] == Hole ? open : $"{open}'"),
        };
        for (var i = 0; i < value.Length; i++)
        {
            if (value[i] == Hole && sql.HoleAt(span.Start + 1 + i)?.Parent is { } hole)
            {
                edits.AddRange(
                    [Edits.Before(hole, i == 0 ? "" : "' || "), Edits.After(hole, i == value.Length - 1 ? "" : " || '")]);
            }
        }

        edits.Add(Replace(sql, new TextSpan(span.End - 1, 1), value[value.Length - 1] == Hole ? close : $"'{close}"));
        return Fix.From("Take the hole out of the quotes", edits);
    }

    private static IEnumerable<Fix> UseAny(InterpolatedText sql, Phrase body, int list)
    {
        var parentheses = body[list - 1].Is("(") ? 1 : 0;
        var negation = body[list - parentheses - 2].Is("not") ? 1 : 0;
        var test = negation == 0 ? "= ANY" : "<> ALL";
        var words = TextSpan.FromBounds(body[list - parentheses - 1 - negation].Span.Start, body[list].Span.Start);
        return Fix.From(
            $"Write '{test}(…)'",
            Replace(sql, words, $"{test}("),
            Edits.After(sql.HoleAt(body[list].Span.Start)!.Parent!, parentheses == 0 ? ")" : ""));
    }

    // The text holds nothing that a string must escape.
    private static Edit? Replace(InterpolatedText sql, TextSpan span, string text) =>
        IsInOnePiece(sql, span) ? new Edit(sql.Locate(span), text) : null;

    private static bool IsInOnePiece(InterpolatedText sql, TextSpan span) =>
        Literals.Around(sql.Locate(span)) is { } literal && literal == Literals.Around(sql.Locate(new TextSpan(span.End - 1, 1)));
}
