using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.Describing;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Works out the class for a table or a view.</summary>
internal sealed class ClassPlanner(DescribingSession session)
{
    /// <summary>The plan, or else why there is none.</summary>
    /// <param name="relation">The table or view.</param>
    /// <param name="className">The name of its class.</param>
    /// <param name="keyColumns">The key that the user names, or none.</param>
    /// <param name="cancellationToken">Cancels the work.</param>
    public async Task<(ClassPlan? Plan, string? Obstacle)> PlanAsync(
        Relation relation, string className, IReadOnlyList<string> keyColumns, CancellationToken cancellationToken)
    {
        RelationColumn[] columns =
        [
            .. relation.Columns.Where(column => column.Number > 0),
            .. relation.Columns.Where(column => column.IsXmin && relation.IsTable),
        ];
        var sql = $"SELECT {string.Join(", ", columns.Select(column => column.SqlName))} FROM {relation.SqlName}";
        var (description, query) = await session.TraceAsync(new Request(sql, []), cancellationToken);
        if (query is null)
        {
            var error = description.Rejection;
            return (null, error is null ? DescribingSession.NoTree : $"PostgreSQL says: {error.Message}");
        }

        var types = session.NewSnapshot([]);
        var properties = CSharpNames.OfProperties([.. columns.Select(column => column.Name)], className);
        FieldPlan[] fields =
        [
            .. from index in Enumerable.Range(0, columns.Length)
               let trace = query.Output(index + 1)
               let type = DataType.Parse(description.Columns[index].Type)
               let dimensions = (trace.Origin?.Column ?? columns[index]).Dimensions
               select new FieldPlan(
                   index + 1, columns[index], properties[index], FieldType.For(type, dimensions, types), trace),
        ];

        var key = keyColumns.Count == 0
            ? KeyFinder.Find(query, fields)
            : [.. keyColumns.Select(name => KeyField(relation, fields, name)).Distinct()];
        if (key is null)
        {
            return (null, "no key found. Name the columns that tell its rows apart with --key");
        }

        var (writes, notes) = new WritePlanner(relation, query, fields, key).Plan();
        return (new ClassPlan(className, relation, fields, key, writes, notes), null);
    }

    private static FieldPlan KeyField(Relation relation, FieldPlan[] fields, string name)
    {
        var columns = relation.Columns.Where(column => column.Number > 0);
        var field = Array.Find(fields, field => field.Column.Name == name || field.Column.SqlName == name)
            ?? Array.Find(fields, field => field.Column.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new ToolException(
                $"--key names '{name}', but the columns of {relation.SqlName} are: " +
                $"{string.Join(", ", columns.Select(column => column.SqlName))}.");
        return field.Type.CanBeKey
            ? field
            : throw new ToolException(
                $"--key names '{name}', whose type cannot be compared exactly. Name another column.");
    }
}
