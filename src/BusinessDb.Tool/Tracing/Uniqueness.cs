using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Tracing;

/// <summary>Proves that at most one row of a query has given values in some of its columns.</summary>
internal sealed class Uniqueness
{
    private readonly QueryScope _scope;

    // Among the rows that agree on the given columns: the columns that they agree on too, and the ranges from which
    // they all take the same row.
    private readonly HashSet<ColumnRef> _fixed = [];
    private readonly HashSet<int> _pinned = [];

    private Uniqueness(QueryScope scope, IEnumerable<Node> given)
    {
        _scope = scope;
        _fixed.UnionWith(given.Select(value => value.AsColumn()).OfType<ColumnRef>().Select(scope.Joins.Resolve));
        int before;
        do
        {
            before = _fixed.Count + _pinned.Count;
            FollowEqualities();
            _pinned.UnionWith([.. scope.Joins.Ranges.Except(_pinned).Where(IsPinned)]);
        }
        while (_fixed.Count + _pinned.Count > before);
    }

    /// <summary>Whether the result columns with these numbers tell all rows apart, NULL counting as a value.</summary>
    public static bool IsKey(QueryScope scope, IReadOnlyCollection<int> columns)
    {
        var query = scope.Query;
        if (HasLimitOne(query))
        {
            return true;
        }

        if (query["setOperations"] is { } operation)
        {
            return IsKeyOfSet(scope, operation, columns);
        }

        if (query.Flag("hasTargetSRFs") || query.Has("groupingSets") || !scope.IsSelect)
        {
            return false;
        }

        Node[] given = [.. scope.Outputs.Where((_, index) => columns.Contains(index + 1))];
        var proof = new Uniqueness(scope, given.Select(entry => entry["expr"]!));
        bool AreFixed(string clauses) => query.Nodes(clauses)
            .Select(clause => query.Nodes("targetList")
                .First(entry => entry.Number("ressortgroupref") == clause.Number("tleSortGroupRef")))
            .All(entry => given.Contains(entry) || proof.IsFixed(entry["expr"]!));

        return scope.Joins.Ranges.All(proof._pinned.Contains)
            || (query.Has("distinctClause") && AreFixed("distinctClause"))
            || ((query.Flag("hasAggs") || query.Has("groupClause")) && AreFixed("groupClause"));
    }

    /// <summary>Whether the rows of a query that agree on the given columns all take the same row from a range.</summary>
    public static bool IsOneRowOf(QueryScope scope, int range, IEnumerable<Node> given) =>
        new Uniqueness(scope, given).IsPinned(range);

    // Any other limit option is WITH TIES.
    private static bool HasLimitOne(Node query) =>
        query["limitCount"]?.WithoutCasts(writtenToo: true).Text("constvalue") is "4 [ 1 0 0 0 0 0 0 0 ]"
        && query.Number("limitOption") == 0;

    private static bool IsKeyOfSet(QueryScope scope, Node operation, IReadOnlyCollection<int> columns)
    {
        if (operation.Kind == "RANGETBLREF")
        {
            return scope.Inner(operation.Number("rtindex")) is { } branch && IsKey(branch, columns);
        }

        var (left, right) = (operation["larg"]!, operation["rarg"]!);
        return (!operation.Flag("all") && columns.Count == scope.Outputs.Count)
            || (IsKeyOfSet(scope, left, columns)
                && ((SetOperation)operation.Number("op") != SetOperation.Union
                    || (IsKeyOfSet(scope, right, columns) && AreDisjoint(scope, left, right, columns))));
    }

    private static bool AreDisjoint(QueryScope scope, Node left, Node right, IReadOnlyCollection<int> columns) =>
        Branches(scope, left).All(one => Branches(scope, right).All(other =>
            one is not null && other is not null && columns.Any(column => Differ(one, other, column))));

    private static IEnumerable<QueryScope?> Branches(QueryScope scope, Node operation) =>
        operation.Kind == "RANGETBLREF"
            ? [scope.Inner(operation.Number("rtindex"))]
            : Branches(scope, operation["larg"]!).Concat(Branches(scope, operation["rarg"]!));

    // Branches are told apart by a column of different constants, or one that is NULL in one and never in the other.
    private static bool Differ(QueryScope one, QueryScope other, int column) =>
        (Constant(one, column), Constant(other, column)) switch
        {
            ({ } a, { } b) when a.Flag("constisnull") || b.Flag("constisnull") =>
                a.Flag("constisnull") != b.Flag("constisnull"),
            ({ } a, { } b) => a.Oid("consttype") == b.Oid("consttype") && a.Text("constvalue") != b.Text("constvalue"),
            ({ } a, null) => a.Flag("constisnull") && other.Output(column).IsNever,
            (null, { } b) => b.Flag("constisnull") && one.Output(column).IsNever,
            _ => false,
        };

    private static Node? Constant(QueryScope branch, int column) =>
        branch.Outputs[column - 1]["expr"]!.WithoutRelabeling() is { Kind: "CONST" } constant ? constant : null;

    private void FollowEqualities()
    {
        foreach (var (test, governed) in _scope.Joins.Tests)
        {
            // Whether an outer join finds a row at all depends on everything that its condition reads elsewhere.
            if (!Columns(test).All(column => governed.Contains(column.Range) || IsFixed(column)))
            {
                continue;
            }

            foreach (var (left, right) in Conditions.Equalities(test, _scope.Catalog))
            {
                if (left.AsColumn() is { } column && IsFixed(right))
                {
                    _fixed.Add(_scope.Joins.Resolve(column));
                }
            }
        }
    }

    private IEnumerable<ColumnRef> Columns(Node value) =>
        value.DescendantsAndSelf().Select(node => node.AsColumn()).OfType<ColumnRef>().Select(_scope.Joins.Resolve);

    private bool IsFixed(ColumnRef column) => _pinned.Contains(column.Range) || _fixed.Contains(column);

    private bool IsFixed(Node value) =>
        !value.DescendantsAndSelf().Any(node => node.Kind is "SUBLINK" or "AGGREF" or "WINDOWFUNC")
        && Columns(value).All(IsFixed);

    private bool IsPinned(int range)
    {
        int[] known = [.. _fixed.Where(column => column.Range == range).Select(column => column.Number)];
        if (_scope.Inner(range) is { } inner)
        {
            // A LATERAL subquery is another query for each row to its left.
            return (!_scope.RangeTable[range - 1].Flag("lateral")
                    || _scope.Joins.Ranges.TakeWhile(other => other != range).All(_pinned.Contains))
                && IsKey(inner, known);
        }

        // A materialized view cannot say NOT NULL, so its unique index is taken at its word.
        return _scope.RelationAt(range) is { } table && table.UniqueKeys.Any(key => key.All(number =>
            known.Contains(number)
            && (table.Column(number)!.DeclaredNotNull || !table.IsTable
                || _scope.Joins.IsNotNull(new ColumnRef(range, number)))));
    }
}
