using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Tracing;

/// <summary>Finds what the schema does to a statement that its text does not show.</summary>
internal static class HazardTracer
{
    public static IEnumerable<Hazard> Trace(QueryScope scope) =>
        OnTarget(scope).Concat(Conversions(scope)).Concat(InsertTracer.Unfilled(scope)).Distinct();

    private static IEnumerable<Hazard> OnTarget(QueryScope scope)
    {
        if (WriteTracer.Table(scope) is not { IsTable: true } table || WriteTracer.IsDiverted(scope))
        {
            return [];
        }

        var habits = scope.Catalog.Habits(table);
        var updates = scope.Command == CommandType.Update || scope.Query["onConflict"]?.Has("onConflictSet") == true;
        return
        [
            .. scope.Command is CommandType.Update or CommandType.Delete && !NamesOneRow(scope, habits)
                ? [new Hazard(HazardKind.Keyless)]
                : Array.Empty<Hazard>(),
            .. updates ? habits.Generated.Select(name => new Hazard(HazardKind.Rewritten) { Column = name }) : [],
            .. updates ? habits.Triggers.SelectMany(trigger => TriggerEffects.Of(trigger, table)) : [],
        ];
    }

    // This decides on a warning, so it takes for a key what is one in practice, where Uniqueness wants proof.
    private static bool NamesOneRow(QueryScope scope, TableHabits habits)
    {
        var target = scope.Query.Number("resultRelation");
        var conjuncts = scope.Query["jointree"]!["quals"]?.Conjuncts().ToList() ?? [];
        Node[] given = [.. conjuncts.SelectMany(conjunct => GivenColumns(conjunct, scope.Catalog))];
        var (fixedNames, mentioned) = (Names(given), Names(conjuncts.SelectMany(conjunct => conjunct.DescendantsAndSelf())));
        return Uniqueness.IsOneRowOf(scope, target, given)
            || fixedNames.Overlaps([.. habits.Drawn, "ctid"])
            || habits.LooseKeys.Any(mentioned.IsSupersetOf);

        HashSet<string> Names(IEnumerable<Node> values) =>
        [
            .. from value in values
               let column = value.AsColumn()
               where column?.Range == target
               select RangeTracer.InRange(scope, column.GetValueOrDefault()).Origin?.Column.Name ?? "",
        ];
    }

    // The columns that a condition holds to one value, which a parameter, a constant or a subquery gives.
    private static IEnumerable<Node> GivenColumns(Node condition, SchemaCatalog catalog)
    {
        var test = condition.Kind == "BOOLEXPR" && condition.Text("boolop") == "not"
            && condition.Nodes("args") is [{ Kind: "DISTINCTEXPR" } distinct] ? distinct : condition;
        if ((test.Kind != "OPEXPR" && test == condition) || !catalog.IsEquality(test.Oid("opno")))
        {
            // A table of one row may have a boolean for its key.
            return condition.AsColumn() is null ? [] : [condition];
        }

        var sides = test.Nodes("args");
        return
            from side in (int[])[0, 1]
            where !sides[1 - side].DescendantsAndSelf().Any(node => node.AsColumn() is not null)
            select sides[side].WithoutCasts(writtenToo: true);
    }

    private static IEnumerable<Hazard> Conversions(QueryScope scope)
    {
        var own =
            from test in scope.Query.DescendantsAndSelf()
            where test.Kind is "OPEXPR" or "DISTINCTEXPR" or "SCALARARRAYOPEXPR"
            let sides = test.Nodes("args")
            where sides.Count == 2 && (test.Kind != "OPEXPR" || Bare(scope.Catalog, test.Oid("opresulttype")) == "bool")
            from side in (int[])[0, 1]
            let column = sides[side].WithoutCasts(writtenToo: false)
            where column.Kind == "VAR"
            from value in sides[1 - side].Kind is "ARRAY" or "ARRAYEXPR" ? sides[1 - side].Nodes("elements") : [sides[1 - side]]
            let parameter = value.WithoutCasts(writtenToo: false)
            where parameter.AsParameter() is not null && IsConverted(scope.Catalog, sides[side], column, parameter)
            select new Hazard(HazardKind.Converted)
            {
                Parameter = parameter.AsParameter(),
                Column = NameOf(scope.Up(column.Number("varlevelsup")), column),
                Type = scope.Catalog.TypeName(column.Oid("vartype"), column.Number("vartypmod")),
            };
        return own.Concat(scope.Query.Subqueries().SelectMany(query => Conversions(scope.Nested(query))));
    }

    private static bool IsConverted(SchemaCatalog catalog, Node operand, Node column, Node parameter) =>
        (Bare(catalog, column.Oid("vartype")), Bare(catalog, parameter.Oid("paramtype"))) switch
        {
            ("citext" or "bpchar", "text" or "varchar") =>
                operand != column && Bare(catalog, Math.Max(operand.Oid("resulttype"), operand.Oid("funcresulttype"))) == "text",
            ("timestamp", "timestamptz") => true,
            _ => false,
        };

    private static string Bare(SchemaCatalog catalog, uint oid) => catalog.BaseType(oid).Name;

    private static string? NameOf(QueryScope scope, Node column) =>
        (scope.RangeTable[column.Number("varno") - 1]["eref"]?.Items("colnames")
            .ElementAtOrDefault(column.Number("varattno") - 1) as string)?.Trim('"');
}
