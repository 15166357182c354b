using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Tracing;

/// <summary>Traces a column through <c>UNION</c>, <c>INTERSECT</c> and <c>EXCEPT</c>.</summary>
internal static class SetOperations
{
    public static ColumnTrace Trace(QueryScope scope, Node operation, int number)
    {
        if (operation.Kind == "RANGETBLREF")
        {
            return RangeTracer.InRange(scope, new ColumnRef(operation.Number("rtindex"), number));
        }

        var left = Trace(scope, operation["larg"]!, number);
        var right = Trace(scope, operation["rarg"]!, number);
        return (SetOperation)operation.Number("op") switch
        {
            SetOperation.Union => ColumnTrace.AnyOf([left, right]) with { Origin = Shared(left.Origin, right.Origin) },
            SetOperation.Intersect when right.IsNever || left.IsPossible => left.But(right),
            _ => left,
        };
    }

    // Two columns get the same path only if each branch takes both from one row, which is what a write relies on.
    private static Origin? Shared(Origin? left, Origin? right) =>
        left is not null && right is not null && left.Use.Table == right.Use.Table && left.Column == right.Column
            ? left with { Use = left.Use with { Path = $"({left.Use.Path}|{right.Use.Path})" } }
            : null;
}
