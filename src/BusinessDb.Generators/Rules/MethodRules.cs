using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on SQL methods.</summary>
internal static class MethodRules
{
    public static IEnumerable<Finding> OnSignature(MethodModel method)
    {
        if (Problem(method) is { } problem)
        {
            return
            [
                new(
                    Descriptors.UnfitMethod,
                    new Place(method, method.Flaw == MethodFlaw.ReturnType ? Spot.Type : Spot.Name),
                    $"The {method.Sql.Attribute} method '{method.Name}' {problem}."),
            ];
        }

        if (method.Result.StreamedDocument is { } document)
        {
            var message = $"{DocumentUses.NotRowByRow(document)} Return Task<IReadOnlyList<{document}>>, a page at a time.";
            return [new(Descriptors.PartOfDocument, new Place(method, Spot.Type), message)];
        }

        return method.Arguments
            .Select(static argument => ValueRules.Check(argument.Value, argument, $"The argument '{argument.Name}'"))
            .Append(method.Result.Value is { } value
                ? ValueRules.Check(value, method, $"The result of '{method.Name}'")
                : null)
            .OfType<Finding>()
            .Concat(method.Result.Row is { } row ? PlainRowRules.OnType(method, row) : []);
    }

    public static IEnumerable<Finding> OnUse(BoundStatement statement) =>
        statement.Method!.Arguments
            .Where(argument => !statement.Parameters.Any(parameter => ReferenceEquals(parameter.Argument, argument))
                && !statement.Statement.Parameters.Any(token => ReferenceEquals(statement.FragmentOf(token), argument)))
            .Select(argument => new Finding(
                Descriptors.UnusedArgument,
                new Place(argument),
                $"The SQL of '{statement.Method.Name}' never uses the argument '{argument.Name}'. Write "
                + $"@{argument.Name} where it belongs, outside any quotes, or remove it."));

    private static string? Problem(MethodModel method) => (method.Flaw, method.Sql.Role) switch
    {
        (MethodFlaw.NotPartial, _) => "must be partial. Add the 'partial' modifier, and give it no body",
        (MethodFlaw.Implemented, _) => "is implemented by hand, so its SQL would never run. Remove the body",
        (MethodFlaw.Async, _) => "cannot be 'async', as its body is generated. Remove 'async'",
        (MethodFlaw.Generic, _) => "cannot be generic. Remove its type parameters",
        (MethodFlaw.SeveralAttributes, _) => "has several SQL attributes. Keep one",
        (MethodFlaw.NoDatabase, _) => "must take a BusinessDatabase first. Add 'BusinessDatabase db'",
        (MethodFlaw.ByReference, _) => "cannot take an argument by reference. Remove 'ref', 'in' or 'out'",
        (MethodFlaw.NotStatic, _) => "must be static, as there is no object yet. Add 'static'",
        (MethodFlaw.ReturnType, SqlRole.Execute) =>
            "must return Task, or Task<int> for the rows touched. To read what the SQL returns, use [QuerySql]",
        (MethodFlaw.ReturnType, SqlRole.Create) => "must return Task<T>, where T is a business class and not nullable",
        (MethodFlaw.ReturnType, _) =>
            "must return Task<T>, Task<T?>, Task<IReadOnlyList<T>>, Task<List<T>> or IAsyncEnumerable<T>, where T is a "
            + "business class, a single value of a supported type, or a plain row: a record, a class or a named tuple",
        _ => null,
    };
}
