using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Tracing;

/// <summary>Traces the columns of <c>WITH RECURSIVE</c> by induction over its steps.</summary>
internal static class RecursiveQueries
{
    public static ColumnTrace Trace(QueryScope scope, Node range, int number)
    {
        var (owner, cte) = scope.FindCte(range);
        if (!owner.Assumptions.TryGetValue(cte, out var columns))
        {
            // Assume that no column is NULL, and weaken that until another step changes nothing.
            var query = cte["ctequery"]!;
            columns = [.. owner.Nested(query).Outputs.Select(_ => ColumnTrace.Never)];
            ColumnTrace[] assumed;
            do
            {
                owner.Assumptions[cte] = assumed = columns;
                var step = owner.Nested(query);
                columns = [.. assumed.Select((before, index) => ColumnTrace.AnyOf([before, step.Output(index + 1)]))];
            }
            while (!columns.Select(Verdict).SequenceEqual(assumed.Select(Verdict)));
        }

        return columns.ElementAtOrDefault(number - 1) ?? ColumnTrace.Computed;
    }

    private static int Verdict(ColumnTrace column) => (int)column.Nullability;
}
