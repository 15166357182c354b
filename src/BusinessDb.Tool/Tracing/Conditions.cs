using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Tracing;

/// <summary>Draws conclusions from a condition being true.</summary>
internal static class Conditions
{
    private const int IsNotNull = 1;

    /// <summary>The columns that cannot be NULL in a row for which the condition is true.</summary>
    public static IEnumerable<ColumnRef> ProvenNotNull(Node condition, SchemaCatalog catalog) => condition.Kind switch
    {
        "BOOLEXPR" when condition.Text("boolop") == "and" =>
            condition.Nodes("args").SelectMany(part => ProvenNotNull(part, catalog)),
        "BOOLEXPR" when condition.Text("boolop") == "or" =>
            condition.Nodes("args").Select(part => ProvenNotNull(part, catalog)).Aggregate(Enumerable.Intersect),
        "BOOLEXPR" when condition.Nodes("args") is [{ Kind: "NULLTEST" } test] =>
            test.Number("nulltesttype") == IsNotNull ? [] : Needed(test["arg"]!, catalog),
        "NULLTEST" => condition.Number("nulltesttype") == IsNotNull ? Needed(condition["arg"]!, catalog) : [],

        // IS TRUE, IS FALSE and IS NOT UNKNOWN.
        "BOOLEANTEST" => condition.Number("booltesttype") is 0 or 2 or 5 ? Needed(condition["arg"]!, catalog) : [],

        // Only ANY: `NULL <> ALL ('{}')` is true.
        "SCALARARRAYOPEXPR" when condition.Flag("useOr") && catalog.RoutineOf(condition).IsStrict =>
            Needed(condition.Nodes("args")[0], catalog),
        "SUBLINK" when (SubLinkType)condition.Number("subLinkType") == SubLinkType.Any =>
            ProvenNotNull(condition["testexpr"]!, catalog),
        _ => Needed(condition, catalog),
    };

    /// <summary>The two sides of each <c>=</c> that holds when the condition is true.</summary>
    public static IEnumerable<(Node Left, Node Right)> Equalities(Node condition, SchemaCatalog catalog) =>
        from part in condition.Conjuncts()
        where part.Kind == "OPEXPR" && catalog.IsEquality(part.Oid("opno"))
        let sides = part.Nodes("args")
        from pair in (ValueTuple<Node, Node>[])[(sides[0], sides[1]), (sides[1], sides[0])]
        select pair;

    /// <summary>The columns whose being NULL makes the expression NULL.</summary>
    private static IEnumerable<ColumnRef> Needed(Node value, SchemaCatalog catalog) => value.Kind switch
    {
        _ when value.AsColumn() is { } column => [column],
        "OPEXPR" or "FUNCEXPR" when catalog.RoutineOf(value).IsStrict =>
            value.Nodes("args").SelectMany(argument => Needed(argument, catalog)),
        "BOOLEXPR" when value.Text("boolop") == "not" => Needed(value.Nodes("args")[0], catalog),
        "RELABELTYPE" or "COERCEVIAIO" => Needed(value["arg"]!, catalog),
        _ => [],
    };
}
