using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>A statement, and what the snapshot says of it and of its class's fetch.</summary>
internal sealed record DescribedStatement(
    BoundType Type, BoundStatement Statement, Description Description, Description? Fetch, Snapshot Snapshot)
{
    /// <summary>Where its result is spelled out, or else its first word.</summary>
    public Place ResultPlace => Statement.Shape.Outputs is [var first, ..]
        ? new Place(Statement.Sql, first.Item.Span)
        : Statement.AtRewritten(0);

    /// <summary>The column that the fetch reads a field from.</summary>
    public ResultColumn? FetchedColumn(FieldModel field) =>
        Fetch?.ColumnsOf(field, Type) is [var column] ? column : null;
}

/// <summary>Applies every rule that needs a snapshot to a type.</summary>
internal static class SchemaVerdict
{
    /// <summary>
    /// The findings on a type, given a way to find the other business classes that its methods return.
    /// </summary>
    public static List<Finding> On(BoundType type, Snapshot snapshot, Func<string, BoundType?> findClass)
    {
        Description? fetch = null;
        var (inserts, stores) = (new List<DescribedStatement>(), new List<DescribedStatement>());
        var findings = ConstraintRules.Check(type, snapshot).ToList();
        foreach (var statement in type.Statements)
        {
            if (FixedText.WhyUnchecked(statement) is { } open)
            {
                findings.Add(open);
                continue;
            }

            if (Requests.For(type, statement, fetch) is not { } request)
            {
                continue;
            }

            var description = snapshot.Find(request);
            fetch = statement == type.Fetch ? description : fetch;
            if (description is not { Rejection: null })
            {
                findings.Add(description is null
                    ? NotInSnapshot(statement)
                    : RejectionRule.Explain(statement, request, description.Rejection!));
                continue;
            }

            var described = new DescribedStatement(type, statement, description, fetch, snapshot);
            findings.AddRange(ColumnRules.Check(described, findClass));
            findings.AddRange(StoreRules.Check(described));
            findings.AddRange(VersionRules.Check(described));
            findings.AddRange(snapshot.Revision < 2 ? [] : OnHazards(described));
            inserts.AddRange(statement.Sql.Role == SqlRole.Insert ? [described] : []);
            stores.AddRange(statement.Sql.Role == SqlRole.Store ? [described] : []);
        }

        findings.AddRange(NewRowRules.Check(type, inserts));
        if (stores.Count == type.Stores.Count)
        {
            findings.AddRange(VersionRules.OnComingBack(stores));
            findings.AddRange(snapshot.Revision < 2 ? [] : OriginRules.OnStores(stores).Concat(TargetRules.OnRefreshing(stores)));
        }

        return findings;
    }

    private static IEnumerable<Finding> OnHazards(DescribedStatement described) =>
    [
        .. TargetRules.Check(described),
        .. ConversionRules.Check(described),
        .. described.Statement == described.Type.Fetch
            ? OriginRules.OnPlainProperties(described.Type, described.Description)
            : [],
    ];

    private static Finding NotInSnapshot(BoundStatement statement) => new(
        SchemaDescriptors.NotInSnapshot,
        new Place(statement.Sql),
        $"This statement, or the type of one of its parameters, has changed since {Snapshot.FileName} was written, so "
        + "it is not checked against the schema. Run 'businessdb snapshot'.");
}
