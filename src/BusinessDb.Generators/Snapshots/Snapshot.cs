namespace BusinessDb.Generators.Snapshots;

/// <summary>What PostgreSQL has said of a project's statements: the content of <c>businessdb.schema.json</c>.</summary>
internal sealed class Snapshot
{
    public const string FileName = "businessdb.schema.json";
    public const int Format = 1;

    /// <summary>A revision only adds members, which an older reader passes over. Revision 1 does not state its number.</summary>
    public const int LatestRevision = 2;

    private readonly SortedDictionary<string, Description> _statements = new(StringComparer.Ordinal);

    public int Revision { get; init; } = LatestRevision;

    /// <summary>In an order that depends on nothing but the statements.</summary>
    public IReadOnlyCollection<Description> Statements => _statements.Values;

    /// <summary>The labels of each enum type that the statements read or write.</summary>
    public SortedDictionary<string, IReadOnlyList<string>> Enums { get; } = new(StringComparer.Ordinal);

    /// <summary>What the tool of an earlier revision would have recorded.</summary>
    public Snapshot AsOf(int revision)
    {
        if (revision >= Revision)
        {
            return this;
        }

        var earlier = new Snapshot { Revision = revision, Constraints = Constraints };
        foreach (var statement in Statements)
        {
            earlier.Add(statement with { Hazards = [] });
        }

        foreach (var type in Enums)
        {
            earlier.Enums.Add(type.Key, type.Value);
        }

        return earlier;
    }

    /// <summary>
    /// For each name in a <c>[ConstraintMessage]</c>, whether the database has such a constraint or unique index.
    /// </summary>
    public SortedDictionary<string, bool> Constraints { get; init; } = new(StringComparer.Ordinal);

    public void Add(Description description) => _statements[description.Request.Key] = description;

    public Description? Find(Request request) => _statements.TryGetValue(request.Key, out var found) ? found : null;
}

/// <summary>A statement and the types of its parameters: all that PostgreSQL is told.</summary>
internal sealed class Request(string sql, IReadOnlyList<string> parameters)
{
    /// <summary>The type of a parameter that the server infers.</summary>
    public const string Untyped = "unknown";

    /// <summary>Stands between the types of a parameter that is sent as either, depending on its value.</summary>
    public const char Or = '|';

    /// <summary>With <c>$n</c> for parameters, and the same whichever line ends the C# file has.</summary>
    public string Sql { get; } = sql.Replace("\r\n", "\n");

    public IReadOnlyList<string> Parameters => parameters;

    public string Key => string.Join("\0", [Sql, .. parameters]);
}
