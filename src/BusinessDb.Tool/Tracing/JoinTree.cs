using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Tracing;

/// <summary>A condition of a query's <c>FROM</c> or <c>WHERE</c>.</summary>
/// <param name="Test">The expression.</param>
/// <param name="Governed">The ranges for which it holds: it is true of each row in which one of them has a row.</param>
internal sealed record JoinCondition(Node Test, IReadOnlySet<int> Governed);

/// <summary>What a query's joins and <c>WHERE</c> prove about each of its rows.</summary>
internal sealed class JoinTree
{
    private readonly SchemaCatalog _catalog;
    private readonly IReadOnlyList<Node> _rangeTable;
    private readonly List<JoinCondition> _conditions = [];
    private readonly HashSet<ColumnRef> _notNull = [];
    private readonly HashSet<int> _optional = [];

    /// <summary>Works out the facts, given columns that an outer query has shown not to be NULL.</summary>
    public JoinTree(Node query, IEnumerable<ColumnRef> notNull, SchemaCatalog catalog)
    {
        _catalog = catalog;
        _rangeTable = query.Nodes("rtable");
        var root = query["jointree"];
        Ranges = root is null ? [] : [.. RangesIn(root)];
        if (root is not null)
        {
            Visit(root, always: true, [.. notNull.Select(Resolve)]);
        }
    }

    /// <summary>The tables, subqueries and functions of the <c>FROM</c> clause, from left to right.</summary>
    public IReadOnlyList<int> Ranges { get; }

    public IReadOnlyList<JoinCondition> Tests => _conditions;

    /// <summary>Whether an outer join may leave the range without a row.</summary>
    public bool IsOptional(int range) => _optional.Contains(range);

    /// <summary>Whether the column has a value wherever its range has a row.</summary>
    public bool IsNotNull(ColumnRef column) => _notNull.Contains(column);

    public IEnumerable<int> NotNullIn(int range) =>
        _notNull.Where(column => column.Range == range).Select(column => column.Number);

    /// <summary>Follows a column of a join, or of the grouping step of PostgreSQL 18, to what it stands for.</summary>
    public ColumnRef Resolve(ColumnRef column) => Alias(column)?.AsColumn() is { } inner ? Resolve(inner) : column;

    /// <summary>The expression behind a column of a join or of the grouping step.</summary>
    public Node? Alias(ColumnRef column)
    {
        var range = _rangeTable[column.Range - 1];
        return range.Items(range.Has("groupexprs") ? "groupexprs" : "joinaliasvars")
            .ElementAtOrDefault(column.Number - 1) as Node;
    }

    private static IEnumerable<int> RangesIn(Node item) =>
        item.Kind == "RANGETBLREF" ? [item.Number("rtindex")] : Parts(item).SelectMany(RangesIn);

    private static IReadOnlyList<Node> Parts(Node item) =>
        item.Kind == "JOINEXPR" ? [item["larg"]!, item["rarg"]!] : item.Nodes("fromlist");

    /// <summary>Looks at one item of the <c>FROM</c> clause.</summary>
    /// <param name="item">A join, a list of items or a range.</param>
    /// <param name="always">Whether the item has a row in every row of the query.</param>
    /// <param name="proven">Columns that have a value wherever the item has a row.</param>
    private void Visit(Node item, bool always, HashSet<ColumnRef> proven)
    {
        if (item.Kind == "RANGETBLREF")
        {
            var range = item.Number("rtindex");
            _notNull.UnionWith(proven.Where(column => column.Range == range));
            if (!always)
            {
                _optional.Add(range);
            }

            return;
        }

        var parts = Parts(item);
        var type = (JoinType)item.Number("jointype");

        // A value in one of its columns shows that an outer join has found a row for that side.
        bool HasRow(int side) =>
            type == JoinType.Inner
            || type == (side == 0 ? JoinType.Left : JoinType.Right)
            || RangesIn(parts[side]).Any(range => proven.Any(column => column.Range == range));

        var governed = new HashSet<int>();
        for (var side = 0; side < parts.Count; side++)
        {
            var provenHere = new HashSet<ColumnRef>(proven);

            // Where both sides have a row, they have matched.
            if (item["quals"] is { } test && (type == JoinType.Inner || HasRow(1 - side)))
            {
                governed.UnionWith(RangesIn(parts[side]));
                provenHere.UnionWith(Conditions.ProvenNotNull(test, _catalog).Select(Resolve));
            }

            Visit(parts[side], always && HasRow(side), provenHere);
        }

        if (governed.Count > 0)
        {
            _conditions.Add(new JoinCondition(item["quals"]!, governed));
        }
    }
}
