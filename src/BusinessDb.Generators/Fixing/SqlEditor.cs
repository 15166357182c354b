using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Source;
using BusinessDb.Generators.Sql;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Fixing;

/// <summary>
/// Edits a statement's SQL where it is written, through constants and concatenations. An edit is null where it cannot be made,
/// as in a constant of another assembly.
/// </summary>
internal sealed class SqlEditor(BoundStatement statement, ExpressionSyntax expression, Compilation compilation)
{
    public BoundStatement Statement => statement;

    public Phrase Body => statement.Statement.Body;

    /// <summary>Keywords in the case that the statement's author uses.</summary>
    public string Keyword(string upper) =>
        char.IsLower(statement.Statement.Text[statement.Shape.Keyword.Span.Start]) ? upper.ToLowerInvariant() : upper;

    public string TextOf(TextSpan span) => statement.Statement.Text.Substring(span.Start, span.Length);

    public Edit? Replace(TextSpan span, string text)
    {
        var (first, last) = (Locate(span.Start), Locate(span.End - 1));
        return Literals.Around(first) is { } literal && literal == Literals.Around(last)
            && Literals.Escape(literal, text) is { } escaped
            ? Edits.Between(first.SourceTree!, first.SourceSpan.Start, last.SourceSpan.End, escaped)
            : null;
    }

    public Edit? Before(Token token, string text) =>
        Locate(token.Span.Start) is var place && Literals.Around(place) is { } literal && !IsShared(literal)
            ? Insert(literal, place.SourceSpan.Start, "", "", text)
            : null;

    /// <summary>Adds what only this statement should have, so never to a constant that others use too.</summary>
    public Edit? After(Token token, string text) => Append(token, "", text, null, mayBeShared: false);

    /// <summary>Adds a clause, on a line of its own if its model has one.</summary>
    public Edit? AppendClause(Token after, string text, Token model) => Append(after, "", text, model, mayBeShared: false);

    /// <summary>Adds an item to a list with commas, on a line of its own if the last has one.</summary>
    public Edit? AppendItem(Phrase last, string text, bool mayBeShared = false)
    {
        var comma = Body.Tokens.TakeWhile(token => token != last[0]).LastOrDefault();
        return comma.Is(",") && BreakBefore(comma) is not null
            ? Append(last.Last, "", $", {text}", comma, mayBeShared)
            : Append(last.Last, ",", text, last[0], mayBeShared);
    }

    private static Edit? Insert(SyntaxToken literal, int position, string glue, string space, string text) =>
        Literals.Escape(literal, text) is { } escaped
            ? Edits.Between(literal.SyntaxTree!, position, position, glue + space + escaped)
            : null;

    private Edit? Append(Token after, string glue, string text, Token? model, bool mayBeShared)
    {
        var place = Locate(after.Span.End - 1);
        var blank = model is null ? "" : " ";
        if (Literals.Around(place) is not { } literal || (!mayBeShared && IsShared(literal)))
        {
            return AtUse(after.Span.End, glue + blank + text);
        }

        var lineBreak = model is { } token && Literals.Around(Locate(token.Span.Start))?.Parent is { } holder
            && (holder == literal.Parent || (holder is InterpolatedStringTextSyntax && holder.Parent == literal.Parent!.Parent))
                ? BreakBefore(token)
                : null;
        return Insert(literal, place.SourceSpan.End, glue, lineBreak ?? blank, text);
    }

    private string? BreakBefore(Token token) =>
        Locate(token.Span.Start) is var place && Literals.Around(place) is { } literal && Literals.SpansLines(literal)
            ? Edits.BreakBefore(place.SourceTree!, place.SourceSpan.Start)
            : null;

    // Where a constant ends at the offset, the text can follow its name in the attribute.
    private Edit? AtUse(int offset, string text)
    {
        var model = compilation.GetSemanticModel(expression.SyntaxTree);
        var pieces = expression.DescendantNodesAndSelf(IsJoined).Where(static node => !IsJoined(node));
        var end = 0;
        foreach (var piece in pieces)
        {
            end += piece is InterpolatedStringTextSyntax literal ? LiteralMap.Of(literal).Length
                : (model.GetConstantValue((piece as InterpolationSyntax)?.Expression ?? piece).Value as string)?.Length ?? 0;
            if (end == offset)
            {
                return piece is InterpolationSyntax hole
                    ? Insert(hole.CloseBraceToken, hole.Span.End, "", "", text)
                    : Edits.After(piece, $" + {SymbolDisplay.FormatLiteral(text, quote: true)}");
            }
        }

        return null;

        static bool IsJoined(SyntaxNode node) =>
            node is BinaryExpressionSyntax or ParenthesizedExpressionSyntax or InterpolatedStringExpressionSyntax;
    }

    // A constant that the attribute reaches only through another is taken to have more users.
    private bool IsShared(SyntaxToken literal) =>
        literal.Parent!.FirstAncestorOrSelf<VariableDeclaratorSyntax>() is { Identifier.ValueText: var name } constant
        && (!expression.DescendantTokens().Any(token => token.ValueText == name) || UsesOf(constant).Skip(1).Any());

    private IEnumerable<SyntaxNode> UsesOf(VariableDeclaratorSyntax constant)
    {
        var symbol = compilation.GetSemanticModel(constant.SyntaxTree).GetDeclaredSymbol(constant)!;
        var files = symbol.DeclaredAccessibility == Accessibility.Private
            ? symbol.ContainingType.DeclaringSyntaxReferences.Select(static part => part.SyntaxTree).Distinct()
            : compilation.SyntaxTrees;
        return
            from file in files
            where !file.IsGenerated()
            from use in file.GetRoot().DescendantNodes().OfType<IdentifierNameSyntax>()
            where use.Identifier.ValueText == symbol.Name
                && SymbolEqualityComparer.Default.Equals(compilation.GetSemanticModel(file).GetSymbolInfo(use).Symbol, symbol)
            select use;
    }

    private Location Locate(int offset) => ConstantLocator.Locate(expression, new TextSpan(offset, 1), compilation);
}
