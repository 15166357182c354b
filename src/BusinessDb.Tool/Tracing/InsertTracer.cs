using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Tracing;

/// <summary>Finds the <c>NOT NULL</c> columns that an <c>INSERT</c>, also inside <c>WITH</c>, certainly leaves empty.</summary>
internal static class InsertTracer
{
    public static IEnumerable<Hazard> Unfilled(QueryScope scope)
    {
        var inWith = scope.Query.Nodes("cteList").SelectMany(cte => Unfilled(scope.Nested(cte["ctequery"]!)));
        if (scope.Command != CommandType.Insert || WriteTracer.IsDiverted(scope))
        {
            return inWith;
        }

        var named = scope.Query.Nodes("targetList").Where(entry => entry["expr"]!.Kind != "SETTODEFAULT");
        return inWith.Concat(Unfilled(scope, scope.Query.Number("resultRelation"), named.Select(entry => entry.Number("resno"))));
    }

    private static IEnumerable<Hazard> Unfilled(QueryScope level, int range, IEnumerable<int> given)
    {
        if (level.RelationAt(range) is not { } relation)
        {
            return [];
        }

        var demands = level.Catalog.Demands(relation);
        var filled = given.Union(demands.Defaulted).ToList();
        if (!relation.IsTable)
        {
            // A view passes its columns, and its own defaults, on to the one relation that it reads.
            return level.Inner(range) is { Joins.Ranges: [var only] } view
                ? Unfilled(view, only, filled.Select(number => view.Outputs[number - 1]["expr"]!.AsColumn()?.Number ?? 0))
                : [];
        }

        var triggered = demands.Triggers.SelectMany(trigger => TriggerEffects.Of(trigger, relation)).ToList();
        return
            from number in demands.NotNull.Except(filled)
            let name = relation.Column(number)!.Name
            where !triggered.Exists(effect => effect.Column is null || effect.Column == name)
            select new Hazard(HazardKind.Unfilled) { Column = name };
    }
}
