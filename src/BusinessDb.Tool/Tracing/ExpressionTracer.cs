using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Tracing;

/// <summary>Says whether an expression can be NULL. Whatever it does not know is "unknown", never "never".</summary>
internal static class ExpressionTracer
{
    private const int CurrentSchema = 14;

    public static ColumnTrace Trace(QueryScope scope, Node value) => value.Kind switch
    {
        "VAR" => Variable(scope, value),
        "CONST" => value.Flag("constisnull") ? ColumnTrace.Possible("the query says NULL") : ColumnTrace.Never,
        "PARAM" => ColumnTrace.Unknown("it is a parameter"),
        "RELABELTYPE" or "COLLATE" or "COLLATEEXPR" => Trace(scope, value["arg"]!),
        "COERCEVIAIO" or "COERCETODOMAIN" or "ARRAYCOERCEEXPR" => Trace(scope, value["arg"]!).Derived,
        "NULLTEST" or "BOOLEANTEST" or "DISTINCTEXPR" or "ROW" or "ROWEXPR" or "GROUPINGFUNC" => ColumnTrace.Never,
        "ARRAY" or "ARRAYEXPR" => ColumnTrace.Never,
        "SQLVALUEFUNCTION" => value.Number("op") == CurrentSchema ? ColumnTrace.Computed : ColumnTrace.Never,
        "NULLIFEXPR" => ColumnTrace.Possible("NULLIF can give NULL"),
        "COALESCE" or "COALESCEEXPR" or "MINMAX" or "MINMAXEXPR" =>
            NeverIf(Arguments(scope, value).Any(argument => argument.IsNever)),
        "BOOLEXPR" => NeverIf(Arguments(scope, value).All(argument => argument.IsNever)),
        "CASE" or "CASEEXPR" => Case(scope, value),
        "FUNCEXPR" or "OPEXPR" => Call(scope, value),
        "AGGREF" => Aggregate(scope, value),
        "WINDOWFUNC" => NeverIf(scope.Catalog.RoutineOf(value).IsNeverNull),
        "SUBLINK" => SubLink(scope, value),
        _ => ColumnTrace.Computed,
    };

    private static ColumnTrace NeverIf(bool proven) => proven ? ColumnTrace.Never : ColumnTrace.Computed;

    private static ColumnTrace[] Arguments(QueryScope scope, Node call) =>
        [.. call.Nodes("args").Select(argument => Trace(scope, argument))];

    private static ColumnTrace Variable(QueryScope scope, Node variable)
    {
        if (variable.Number("varreturningtype") != 0)
        {
            return ColumnTrace.Unknown("the old or the new row of a write may not exist");
        }

        var levels = variable.Number("varlevelsup");
        var trace = RangeTracer.Trace(scope.Up(levels), new(variable.Number("varno"), variable.Number("varattno")));

        // A subquery's copy of an outer column can be missing where the column is not, so it has no origin.
        return levels == 0 ? trace : trace.Derived;
    }

    private static ColumnTrace Case(QueryScope scope, Node value)
    {
        Node[] results = [.. value.Nodes("args").Select(when => when["result"]!), value["defresult"]!];

        // A nullable column among the results proves nothing, as its WHEN may be there to keep NULL out.
        return results.Any(result => result.WithoutCasts(writtenToo: true).Flag("constisnull"))
            ? ColumnTrace.Possible("a CASE gives NULL or has no ELSE")
            : NeverIf(results.All(result => Trace(scope, result).IsNever));
    }

    private static ColumnTrace Call(QueryScope scope, Node call)
    {
        var routine = scope.Catalog.RoutineOf(call);
        if (call.Flag("funcretset") || call.Flag("opretset") || call.Flag("funcvariadic"))
        {
            return ColumnTrace.Computed;
        }

        var arguments = ColumnTrace.AnyOf(Arguments(scope, call));
        return routine.IsNeverNull ? ColumnTrace.Never
            : routine.IsStrict && arguments.IsPossible ? arguments
            : NeverIf(routine.IsTotal && arguments.IsNever);
    }

    private static ColumnTrace Aggregate(QueryScope scope, Node call)
    {
        var routine = scope.Catalog.RoutineOf(call);
        if (routine.IsNeverNull || !(routine.Folds || routine.Collects) || call.Number("agglevelsup") > 0)
        {
            return NeverIf(routine.IsNeverNull);
        }

        var verdict = call.Has("aggfilter") || !scope.Query.Has("groupClause")
            ? ColumnTrace.Possible($"{routine.Name} of no rows is NULL")
            : scope.Query.Has("groupingSets") ? ColumnTrace.Computed
            : routine.Collects ? ColumnTrace.Never
            : Trace(scope, call.Nodes("args")[0]["expr"]!).Derived;
        return verdict.IsPossible && scope.Query.Has("havingQual") ? ColumnTrace.Computed : verdict;
    }

    private static ColumnTrace SubLink(QueryScope scope, Node link)
    {
        var type = (SubLinkType)link.Number("subLinkType");
        if (type != SubLinkType.Value)
        {
            return NeverIf(type is SubLinkType.Exists or SubLinkType.Array);
        }

        var query = link["subselect"]!;
        var result = scope.Nested(query).Output(1).Derived;
        return result.IsNever && !AlwaysHasARow(query) ? ColumnTrace.Unknown("a subquery may find no row") : result;
    }

    private static bool AlwaysHasARow(Node query) =>
        (query.Flag("hasAggs") || !(query["jointree"]!.Has("fromlist") || query["jointree"]!.Has("quals")))
        && !query.Flag("hasTargetSRFs")
        && !Array.Exists(["groupClause", "havingQual", "limitCount", "limitOffset", "setOperations"], query.Has);
}
