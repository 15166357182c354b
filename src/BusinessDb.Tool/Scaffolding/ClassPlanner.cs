using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.Describing;
using BusinessDb.Tool.Tracing;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Works out the class for a table or a view.</summary>
/// <param name="session">Describes it.</param>
/// <param name="particulars">Knows its comments.</param>
/// <param name="enums">Names the C# enums; null where labels stay strings.</param>
internal sealed class ClassPlanner(DescribingSession session, Particulars particulars, EnumTypes? enums)
{
    /// <summary>The plan, or else why there is none.</summary>
    /// <param name="relation">The table or view.</param>
    /// <param name="className">The name of its class.</param>
    /// <param name="keyColumns">The key that the user names, or none.</param>
    /// <param name="cancellationToken">Cancels the work.</param>
    public async Task<(ClassPlan? Plan, string? Obstacle)> PlanAsync(
        Relation relation, string className, IReadOnlyList<string> keyColumns, CancellationToken cancellationToken)
    {
        if (!relation.Columns.Any(column => column.Number > 0))
        {
            return (null, "it has no columns");
        }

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

        var fields = Fields(relation, columns, className, description, query);
        var key = keyColumns.Count == 0
            ? KeyFinder.Find(query, fields)
            : [.. keyColumns.Select(name => KeyField(relation, fields, name)).Distinct()];
        if (await WhyIncomparableAsync(relation, key ?? [], cancellationToken) is { } reason)
        {
            return (null, reason);
        }

        var own = particulars.Of(relation);
        var plan = new ClassPlan(className, relation, fields, key ?? []) { Comment = own.Comment, IsAbstract = own.IsAbstract };
        return (
            key is null
                ? plan with { Columns = [.. fields.Where(field => !field.Column.IsXmin)] }
                : new WritePlanner(plan, query, particulars).Plan(),
            null);
    }

    private static FieldPlan KeyField(Relation relation, FieldPlan[] fields, string name)
    {
        var columns = relation.Columns.Where(column => column.Number > 0);
        var field = Array.Find(fields, field => field.Column.Name == name || field.Column.SqlName == name)
            ?? Array.Find(fields, field => field.Column.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new ToolException(
                $"--key names '{name}', but the columns of {relation.SqlName} are: " +
                $"{string.Join(", ", columns.Select(column => column.SqlName))}.");
        return field.Type.LacksEquality || field.Type.Column.Name is "xid" or "cid"
            ? throw new ToolException(
                $"--key names '{name}', but a value of type {field.Type.Column.Name} cannot tell rows apart. " +
                "Name another column.")
            : field;
    }

    private FieldPlan[] Fields(
        Relation relation, RelationColumn[] columns, string className, Description description, QueryScope query)
    {
        var types = session.NewSnapshot([]);
        var defaults = relation.IsTable ? new DefaultRules(session.Connection).Of(relation) : [];
        var properties = CSharpNames.OfProperties([.. columns.Select(column => column.Name)], className);
        return
        [
            .. from each in columns.Index()
               let trace = query.Output(each.Index + 1)
               let type = DataType.Parse(description.Columns[each.Index].Type)
               let dimensions = (trace.Origin?.Column ?? each.Item).Dimensions
               let enumName = dimensions > 1 ? null : enums?.NameFor(type, types)
               let fieldType = FieldType.For(type, dimensions, types, enumName, () => particulars.CastTo(each.Item))
               select new FieldPlan(each.Index + 1, each.Item, properties[each.Index], fieldType, trace)
               {
                   Comment = particulars.Of(relation).ColumnComments[each.Item.Number] ?? CommentOn(trace.Origin),
                   HasDefault = defaults.ContainsKey(each.Item.Number),
                   DefaultRefusedBy = defaults.GetValueOrDefault(each.Item.Number),
               },
        ];
    }

    private string? CommentOn(Origin? origin) =>
        origin is null ? null : particulars.Of(origin.Use.Table).ColumnComments[origin.Column.Number];

    // A type that we do not know may have no =, or have it in a schema that is not searched.
    private async Task<string?> WhyIncomparableAsync(
        Relation relation, IEnumerable<FieldPlan> key, CancellationToken cancellationToken)
    {
        foreach (var field in key.Where(field => field.Type.IsConverted))
        {
            var sql = $"SELECT FROM {relation.SqlName} WHERE {field.Column.SqlName} = NULL{field.Type.SendCast}";
            if ((await session.TraceAsync(new Request(sql, []), cancellationToken)).Description.Rejection is { } error)
            {
                return $"its key {field.Column.SqlName} cannot be compared. PostgreSQL says: {error.Message}";
            }
        }

        return null;
    }
}
