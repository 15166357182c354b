using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Rules;

/// <summary>The rule on a parameter that stands where a column's name was meant.</summary>
internal static class OrderRules
{
    // Only a parameter that is sent as a value counts. A fragment becomes part of the text.
    public static IEnumerable<Finding> Check(BoundStatement statement) =>
        from found in Orderings.LoneTokens(statement.Statement.Body)
        let parameter = statement.ParameterOf(found.Token)
        where parameter is not null && statement.Parameters.Contains(parameter)
        select new Finding(
            Descriptors.SortedByValue,
            statement.At(found.Token),
            $"{Problem($"'@{found.Token.Value}'", found.Clause)} Take a SqlFragment argument in a [QuerySql] method, and pass "
            + "it Fields.X.Ascending or Fields.X.Descending.");

    public static string Problem(string subject, string clause) =>
        $"{subject} is sent as a value, which is the same for every row, so {clause} does not use the column that it names.";
}
