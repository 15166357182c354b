using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Tracing;

/// <summary>Traces a column of something in a <c>FROM</c> clause, or of the target of a write.</summary>
internal static class RangeTracer
{
    public static ColumnTrace Trace(QueryScope scope, ColumnRef column)
    {
        if (scope.Joins.Alias(column) is { } alias)
        {
            return ExpressionTracer.Trace(scope, alias);
        }

        var trace = InRange(scope, column);
        if (column.Range == scope.Query.Number("resultRelation"))
        {
            return Written(scope, column, trace);
        }

        if (scope.Command is not (CommandType.Select or CommandType.Update or CommandType.Delete))
        {
            return ColumnTrace.Unknown("it comes from the source of a MERGE");
        }

        trace = trace with { JoinedTo = trace.JoinedTo.Concat(JoinedTo(scope, column)) };
        return scope.Joins.IsOptional(column.Range) ? trace.But(ColumnTrace.Possible("an outer join may find no row"))
            : scope.Joins.IsNotNull(column) ? trace.But(ColumnTrace.Never)
            : trace;
    }

    /// <summary>The column as its range gives it, before any join or condition.</summary>
    public static ColumnTrace InRange(QueryScope scope, ColumnRef column)
    {
        if (scope.Inner(column.Range) is { } inner)
        {
            return inner.Output(column.Number);
        }

        var range = scope.RangeTable[column.Range - 1];
        return (RangeKind)range.Number("rtekind") switch
        {
            RangeKind.Relation => InTable(scope, column),
            RangeKind.Values when column.Number > 0 => ColumnTrace.AnyOf(
            [
                .. range.Items("values_lists").Cast<List<object?>>()
                    .Select(row => ExpressionTracer.Trace(scope, (Node)row[column.Number - 1]!)),
            ]),
            RangeKind.Cte => RecursiveQueries.Trace(scope, range, column.Number),
            _ => ColumnTrace.Unknown("a function returns it"),
        };
    }

    private static ColumnTrace InTable(QueryScope scope, ColumnRef reference)
    {
        var table = scope.RelationAt(reference.Range)!;
        if (table.Column(reference.Number) is not { } column || table.IsView)
        {
            return ColumnTrace.Unknown("it is a whole row, or its view could not be read");
        }

        var origin = new Origin(new TableUse($"{scope.Path}/{reference.Range}", table), column);
        return Stored(origin, scope.Catalog) with { Origin = origin };
    }

    private static ColumnTrace Stored(Origin origin, SchemaCatalog catalog) => origin switch
    {
        { Use.Table.IsTable: false } => ColumnTrace.Unknown("it comes from a materialized view or a foreign table"),
        { Column.EnforcedNotNull: true } => ColumnTrace.Never,
        { Column.DeclaredNotNull: true } => ColumnTrace.Unknown("its NOT NULL is not enforced for every row"),
        _ when origin.Column.CheckedForNull || catalog.Type(origin.Column.TypeOid).IsNotNullDomain =>
            ColumnTrace.Unknown("only a CHECK or a domain keeps NULL out"),
        _ => ColumnTrace.Possible($"{origin.Use.Table.WholeName}.{origin.Column.SqlName} has no NOT NULL"),
    };

    private static ColumnTrace Written(QueryScope scope, ColumnRef column, ColumnTrace trace)
    {
        // A view's WHERE does not hold for a row that was just written, so only the table's own promise counts.
        if (WriteTracer.IsDiverted(scope) || trace.Origin is not { } origin)
        {
            return ColumnTrace.Unknown("a trigger, a rule or a view's expression decides what the write returns");
        }

        var stored = trace.But(Stored(origin, scope.Catalog));
        var isSet = scope.Query.Nodes("targetList").Any(entry => entry.Number("resno") == column.Number);
        return stored.IsPossible && (isSet || scope.Command == CommandType.Insert || scope.Joins.IsNotNull(column))
            ? stored.But(ColumnTrace.Unknown("it depends on what the statement writes"))
            : stored;
    }

    private static IEnumerable<Origin> JoinedTo(QueryScope scope, ColumnRef column) =>
        from condition in scope.Joins.Tests
        from pair in Conditions.Equalities(condition.Test, scope.Catalog)
        where pair.Left.AsColumn() is { } left && scope.Joins.Resolve(left) == column
        let other = pair.Right.AsColumn() is { } right ? scope.Joins.Resolve(right) : default
        where condition.Governed.Contains(other.Range) && other.Range != column.Range
        let origin = InRange(scope, other).Origin
        where origin is not null
        select origin;
}
