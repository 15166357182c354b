using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>The rules on values that PostgreSQL would take for a column, and change without a word.</summary>
internal static class StoreRules
{
    public static IEnumerable<Finding> Check(DescribedStatement described)
    {
        var statement = described.Statement;
        foreach (var store in described.Description.Stores)
        {
            if (statement.Parameters.ElementAtOrDefault(store.Parameter - 1) is not { } parameter)
            {
                continue;
            }

            // A field that cannot read its column has been reported, and mending that will change its type.
            var column = parameter.Field is { } field ? described.FetchedColumn(field) : null;
            if (column is not null
                && !Readers.CanRead(parameter.Value, DataType.Parse(column.Type), described.Snapshot))
            {
                continue;
            }

            var (place, value) = (PlaceOf(statement, parameter), parameter.Value);
            if (WhyUnstorable(described, parameter, store) is { } why)
            {
                yield return Proposing(store.Type, new(SchemaDescriptors.Unstorable, place, why));
            }
            else if (column is not null && statement.Sql.Role != SqlRole.Insert && WhyLossy(parameter, column, store) is { } loss)
            {
                yield return Proposing(column.Type, new(SchemaDescriptors.LossyRoundTrip, place, loss));
            }

            Finding Proposing(string type, Finding finding) => finding with
            {
                Subject = parameter.Field ?? (object?)parameter.Argument,
                Proposed = parameter.Argument is { Kind: not ArgumentKind.Value }
                    ? []
                    : ValueFit.Proposal(value, DataType.Parse(type), value.IsNullable, described.Snapshot),
            };
        }
    }

    private static Place PlaceOf(BoundStatement statement, BoundParameter parameter) =>
        statement.At(statement.Statement.Parameters.First(token => statement.ParameterOf(token) == parameter));

    private static string? WhyUnstorable(DescribedStatement described, BoundParameter parameter, StoredParameter store)
    {
        var (value, snapshot) = (parameter.Value, described.Snapshot);
        var (sent, target) = (DataType.Parse(store.SentType), DataType.Parse(store.Type));
        var subject = $"'{parameter.Name}' is {value.Spelled()}";
        var fix = Readers.Suggest(target, snapshot) is { } natural
            ? $"Declare it as {natural}, or convert it in the SQL."
            : "Convert it in the SQL.";

        if (value.Kind == ScalarKind.Labels && snapshot.Enums.TryGetValue(target.Name, out var labels))
        {
            return value.Labels.FirstOrDefault(each => !labels.Contains(each.Label)) is { } stray
                ? $"{subject}, whose member {stray.Member} is stored as '{stray.Label}', but {store.Column} takes only "
                    + $"{Suggestion.Listed(labels)}. Give the member a [PgName], or add the label to {target.Name}."
                : null;
        }

        var dependsOnKind = described.Description.Request.Parameters[store.Parameter - 1].IndexOf(Request.Or) >= 0;
        return !Readers.CanRead(value, sent, snapshot)
                ? $"{subject}, which cannot be sent as {store.SentType} for {store.Column}. "
                    + $"Declare it as {Readers.Suggest(sent, snapshot)}, or give its field the right TypeName."
            : !dependsOnKind && !Readers.IsInteger(value) && Losses.OfKind(sent, target) is { } loss
                ? $"{subject} and is sent as {store.SentType}, but {store.Column} is {store.Type}, which {loss}. {fix}"
            : null;
    }

    // An edit starts from the value as it was read, and some statements write a field that was not edited.
    private static string? WhyLossy(BoundParameter parameter, ResultColumn column, StoredParameter store)
    {
        var (read, sent, target) =
            (DataType.Parse(column.Type), DataType.Parse(store.SentType), DataType.Parse(store.Type));
        var consequence = $"A save that writes the field would put that over {store.Column}.";
        return Losses.OfValue(target, read) is { } inFetch
                ? $"'{parameter.Name}' is stored as {store.Type} but fetched as {column.Type}, which {inFetch}. "
                    + $"{consequence} Fetch the column without the cast, or do not store the field."
            : !Readers.IsInteger(parameter.Value) && Losses.OfValue(read, sent) is { } inField
                ? $"'{parameter.Name}' is fetched as {column.Type} but sent as {store.SentType}, which {inField}. "
                    + $"{consequence} Declare it as {Readers.Suggest(read, new Snapshot())}, "
                    + "with the column's own TypeName if any."
            : null;
    }
}
