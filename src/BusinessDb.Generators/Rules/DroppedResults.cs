using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace BusinessDb.Generators.Rules;

/// <summary>The rule on a statement that awaits a <c>SaveResult</c> and does not look at it.</summary>
internal static class DroppedResults
{
    public static Diagnostic? Check(IOperation operation) =>
        operation is IAwaitOperation { Parent: IExpressionStatementOperation, Type: { } type } && type.IsOurs("SaveResult")
            ? Diagnostic.Create(
                Descriptors.DroppedResult,
                operation.Syntax.GetLocation(),
                "Only this result tells of a conflict, in which nothing was saved. Look at its Conflict, or call SaveAsync, "
                + "which throws. If you mean to ignore it, write '_ = await'.")
            : null;
}
