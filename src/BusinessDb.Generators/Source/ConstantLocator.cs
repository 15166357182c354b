using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Source;

/// <summary>Finds where a span of a constant string's value is written, through constants and concatenations.</summary>
internal static class ConstantLocator
{
    /// <summary>
    /// A span that crosses literals is cut at the end of the first. Text from another assembly is located at the
    /// constant's name.
    /// </summary>
    public static Location Locate(ExpressionSyntax expression, TextSpan span, Compilation compilation)
    {
        var offset = span.Start;
        while (true)
        {
            var model = compilation.GetSemanticModel(expression.SyntaxTree);
            ExpressionSyntax? inner = null;
            switch (expression)
            {
                case LiteralExpressionSyntax literal when literal.Token.Value is string:
                    return LiteralMap.Of(literal.Token).Locate(offset, span.Length);
                case ParenthesizedExpressionSyntax parenthesized:
                    inner = parenthesized.Expression;
                    break;
                case CastExpressionSyntax cast:
                    inner = cast.Expression;
                    break;
                case BinaryExpressionSyntax sum when sum.IsKind(SyntaxKind.AddExpression):
                    var leftLength = LengthOf(sum.Left, model);
                    (inner, offset) = offset < leftLength ? (sum.Left, offset) : (sum.Right, offset - leftLength);
                    break;
                case InterpolatedStringExpressionSyntax interpolated:
                    foreach (var content in interpolated.Contents)
                    {
                        var map = content is InterpolatedStringTextSyntax text ? LiteralMap.Of(text) : null;
                        var hole = (content as InterpolationSyntax)?.Expression;
                        var length = map?.Length ?? LengthOf(hole!, model);
                        if (offset < length && map is not null)
                        {
                            return map.Locate(offset, span.Length);
                        }

                        if (offset < length)
                        {
                            inner = hole;
                            break;
                        }

                        offset -= length;
                    }

                    break;
                default:
                    inner = Initializer(model.GetSymbolInfo(expression).Symbol, compilation);
                    break;
            }

            if (inner is null)
            {
                return expression.GetLocation();
            }

            expression = inner;
        }
    }

    private static int LengthOf(ExpressionSyntax expression, SemanticModel model) =>
        (model.GetConstantValue(expression).Value as string)?.Length ?? 0;

    private static ExpressionSyntax? Initializer(ISymbol? symbol, Compilation compilation) =>
        symbol is IFieldSymbol { HasConstantValue: true, DeclaringSyntaxReferences: [var reference] }
        && compilation.ContainsSyntaxTree(reference.SyntaxTree)
            ? (reference.GetSyntax() as VariableDeclaratorSyntax)?.Initializer?.Value
            : null;
}
