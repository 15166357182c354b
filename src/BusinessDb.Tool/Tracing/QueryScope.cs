using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Tracing;

/// <summary>
/// One level of a parsed query, at one place where it is used: a statement, a view, a subquery or a <c>WITH</c> query.
/// It traces the level's result columns down to tables. Plans play no part, so statistics cannot change a verdict.
/// </summary>
internal sealed class QueryScope
{
    // Views can be made to refer to each other, and PostgreSQL only objects when they are queried.
    private const int MaxDepth = 100;

    private readonly Dictionary<int, QueryScope?> _inner = [];
    private readonly Dictionary<int, ColumnTrace> _traced = [];
    private readonly IReadOnlyList<int> _notNull;
    private readonly int _depth;

    public QueryScope(Node query, SchemaCatalog catalog)
        : this(query, catalog, outer: null, path: "", depth: 0, notNull: [])
    {
    }

    private QueryScope(Node query, SchemaCatalog catalog, QueryScope? outer, string path, int depth, int[] notNull)
    {
        (Query, Catalog, Outer, Path, _depth, _notNull) = (query, catalog, outer, path, depth, notNull);
        RangeTable = query.Nodes("rtable");
        Outputs = IsSelect
            ? [.. query.Nodes("targetList").Where(entry => !entry.Flag("resjunk"))]
            : query.Nodes("returningList");

        var proven = notNull.Select(number => Outputs.ElementAtOrDefault(number - 1)?["expr"]!.AsColumn())
            .OfType<ColumnRef>()
            .Concat(query["havingQual"] is { } having ? Conditions.ProvenNotNull(having, catalog) : []);
        Joins = new JoinTree(query, IsSelect ? proven : [], catalog);
    }

    public Node Query { get; }

    public SchemaCatalog Catalog { get; }

    /// <summary>The level that encloses this one in the text. A view has none.</summary>
    public QueryScope? Outer { get; }

    /// <summary>The way from the statement to this level, which tells two uses of one view apart.</summary>
    public string Path { get; }

    public IReadOnlyList<Node> RangeTable { get; }

    /// <summary>The entries of the select list, or of <c>RETURNING</c>.</summary>
    public IReadOnlyList<Node> Outputs { get; }

    public JoinTree Joins { get; }

    /// <summary>What is known so far of the columns of each recursive query that this level declares.</summary>
    public Dictionary<Node, ColumnTrace[]> Assumptions { get; } = [];

    public CommandType Command => (CommandType)Query.Number("commandType");

    public bool IsSelect => Command == CommandType.Select;

    /// <summary>Traces a result column. The first is number 1.</summary>
    public ColumnTrace Output(int number)
    {
        if (number < 1 || number > Outputs.Count)
        {
            return ColumnTrace.Unknown("it is a whole row, or a column that PostgreSQL adds");
        }

        if (!_traced.TryGetValue(number, out var trace))
        {
            _traced[number] = trace =
                Query["setOperations"] is { } operation ? SetOperations.Trace(this, operation, number)
                : Query.Has("groupingSets") ? GroupingSets.Trace(this, Outputs[number - 1])
                : ExpressionTracer.Trace(this, Outputs[number - 1]["expr"]!);
        }

        return trace;
    }

    /// <summary>The table or view that a range names, if it names one.</summary>
    public Relation? RelationAt(int range) =>
        (RangeKind)RangeTable[range - 1].Number("rtekind") == RangeKind.Relation
            ? Catalog.Relation(RangeTable[range - 1].Oid("relid"))
            : null;

    /// <summary>The query behind a range that is a view, a subquery or a <c>WITH</c> query without recursion.</summary>
    public QueryScope? Inner(int range)
    {
        if (!_inner.TryGetValue(range, out var inner))
        {
            _inner[range] = inner = _depth < MaxDepth ? Open(range) : null;
        }

        return inner;
    }

    /// <summary>The level of a query that stands in an expression of this one.</summary>
    public QueryScope Nested(Node query) => new(query, Catalog, this, Path + "/()", _depth + 1, []);

    /// <summary>The <c>WITH</c> query that a range names, and the level that declares it.</summary>
    public (QueryScope Owner, Node Cte) FindCte(Node range)
    {
        var owner = Up(range.Number("ctelevelsup"));
        return (owner, owner.Query.Nodes("cteList").First(cte => cte.Text("ctename") == range.Text("ctename")));
    }

    public QueryScope Up(int levels) => levels == 0 ? this : Outer!.Up(levels - 1);

    private QueryScope? Open(int range)
    {
        var entry = RangeTable[range - 1];
        var (query, outer) = (RangeKind)entry.Number("rtekind") switch
        {
            RangeKind.Relation => (RelationAt(range)!.Definition, null),
            RangeKind.Subquery => (entry["subquery"], this),
            RangeKind.Cte when FindCte(entry) is var (owner, cte) && !cte.Flag("cterecursive") =>
                (cte["ctequery"], owner),
            _ => ((Node?)null, (QueryScope?)null),
        };

        // What a write's condition says of the old row does not hold for the row that it returns.
        var notNull = range == Query.Number("resultRelation") ? []
            : Query.Has("setOperations") ? _notNull
            : Joins.NotNullIn(range);
        return query is null
            ? null
            : new QueryScope(query, Catalog, outer, $"{Path}/{range}", _depth + 1, [.. notNull]);
    }
}
