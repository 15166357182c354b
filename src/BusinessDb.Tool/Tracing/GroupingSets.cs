using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Tracing;

/// <summary>Traces a column of a query with <c>ROLLUP</c>, <c>CUBE</c> or <c>GROUPING SETS</c>.</summary>
internal static class GroupingSets
{
    public static ColumnTrace Trace(QueryScope scope, Node entry)
    {
        var value = entry["expr"]!;
        var group = entry.Number("ressortgroupref");
        if (scope.Query.Nodes("groupClause").Any(clause => clause.Number("tleSortGroupRef") == group))
        {
            return scope.Query.Nodes("groupingSets").Any(set => AlwaysHolds(set, group))
                ? ExpressionTracer.Trace(scope, value)
                : ColumnTrace.Possible("a grouping set leaves it out");
        }

        // Any other expression may contain a grouped one, which PostgreSQL replaces as a whole with NULL.
        return value.Kind is "AGGREF" or "GROUPINGFUNC" or "CONST"
            ? ExpressionTracer.Trace(scope, value)
            : ColumnTrace.Unknown("it is computed from grouping sets");
    }

    private static bool AlwaysHolds(Node set, int group) => (GroupingSetKind)set.Number("kind") switch
    {
        GroupingSetKind.Simple => set.Items("content").Contains(FormattableString.Invariant($"{group}")),
        GroupingSetKind.Sets => set.Nodes("content").All(inner => AlwaysHolds(inner, group)),
        _ => false,
    };
}
