using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Tracing;

/// <summary>
/// Finds what a statement writes, where its parameters go, and what its condition compares them with.
/// </summary>
internal static class WriteTracer
{
    /// <summary>The target of a top-level <c>INSERT</c>, <c>UPDATE</c> or <c>DELETE</c>.</summary>
    public static WriteTarget? Target(QueryScope scope) => Table(scope) is { } table
        ? new WriteTarget(table.WholeName, IsDiverted(scope), table.Relatives, [.. Comparisons(scope)])
        : null;

    /// <summary>What takes the write in the end, beneath any views; null for a statement that is no write.</summary>
    public static Relation? Table(QueryScope scope) =>
        scope.IsSelect || scope.Query.Number("resultRelation") == 0 ? null : Layers(scope).Last();

    /// <summary>Whether an <c>INSTEAD OF</c> trigger or a rule does the write in the statement's place.</summary>
    public static bool IsDiverted(QueryScope scope) => Layers(scope).Last().Diverted.Contains(scope.Command);

    /// <summary>The parameters that are stored as they are, also by a write inside <c>WITH</c>.</summary>
    public static IEnumerable<StoredParameter> Stores(QueryScope scope)
    {
        var inWith = scope.Query.Nodes("cteList").SelectMany(cte => Stores(scope.Nested(cte["ctequery"]!)));
        if (scope.Command is not (CommandType.Insert or CommandType.Update))
        {
            return inWith;
        }

        var target = scope.RelationAt(scope.Query.Number("resultRelation"))!;
        var own =
            from entry in scope.Query.Nodes("targetList")
                .Concat(scope.Query["onConflict"]?.Nodes("onConflictSet") ?? [])
            where !entry.Flag("resjunk")
            let column = target.Column(entry.Number("resno"))!
            from parameter in Sources(scope, entry["expr"]!)
            select new StoredParameter(
                parameter.AsParameter()!.Value,
                scope.Catalog.TypeName(parameter.Oid("paramtype"), modifier: -1),
                $"{target.WholeName}.{column.SqlName}",
                scope.Catalog.TypeName(column.TypeOid, column.TypeModifier));
        return inWith.Concat(own).Distinct();
    }

    /// <summary>The named target, then what each view passes the write on to.</summary>
    private static IEnumerable<Relation> Layers(QueryScope scope)
    {
        var (level, range) = (scope, scope.Query.Number("resultRelation"));
        while (level.RelationAt(range) is { } relation)
        {
            yield return relation;
            if (relation.Diverted.Contains(scope.Command)
                || level.Inner(range) is not { Joins.Ranges: [var only] } view)
            {
                yield break;
            }

            (level, range) = (view, only);
        }
    }

    // The values of INSERT … SELECT and of several VALUES rows stand one level down.
    private static IEnumerable<Node> Sources(QueryScope scope, Node value)
    {
        value = value.WithoutCasts(writtenToo: false);
        if (value.AsColumn() is not { Number: > 0 } column || scope.Command != CommandType.Insert)
        {
            return value.AsParameter() is null ? [] : [value];
        }

        var range = scope.RangeTable[column.Range - 1];
        var values = range.Has("subquery")
            ? [scope.Inner(column.Range)!.Outputs[column.Number - 1]["expr"]!]
            : range.Items("values_lists").Cast<List<object?>>().Select(row => (Node)row[column.Number - 1]!);
        return values.Select(source => source.WithoutCasts(writtenToo: false))
            .Where(source => source.AsParameter() is not null);
    }

    private static IEnumerable<ComparedParameter> Comparisons(QueryScope scope)
    {
        var condition = scope.Query["onConflict"]?["onConflictWhere"] ?? scope.Query["jointree"];
        return (
            from test in condition?.DescendantsAndSelf() ?? []
            where test.Kind is "OPEXPR" or "DISTINCTEXPR" && scope.Catalog.IsEquality(test.Oid("opno"))
            let sides = test.Nodes("args").Select(side => side.WithoutCasts(writtenToo: true)).ToArray()
            let parameter = sides[0].AsParameter() ?? sides[1].AsParameter()
            let reference = sides[0].AsColumn() ?? sides[1].AsColumn()
            where parameter is not null && reference is not null
            let column = scope.Joins.Resolve(reference.Value)
            let isOwn = column.Range == scope.Query.Number("resultRelation") && IsOfRow(scope, column)
            orderby parameter, isOwn
            select new ComparedParameter(parameter.Value, isOwn)).Distinct();
    }

    // A view that can be written may still look a column up in another table.
    private static bool IsOfRow(QueryScope scope, ColumnRef column) =>
        scope.Inner(column.Range) is not { } view
        || view.Outputs.ElementAtOrDefault(column.Number - 1)?["expr"] is not { } value
        || value.DescendantsAndSelf().All(part =>
            part.Kind != "SUBLINK" && (part.AsColumn() is not { } inner || IsOfRow(view, inner)));
}
