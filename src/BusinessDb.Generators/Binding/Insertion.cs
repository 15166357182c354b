using BusinessDb.Generators.Model;

namespace BusinessDb.Generators.Binding;

/// <summary>A class's <c>[InsertSql]</c> statements, and where the values that they are sent come from.</summary>
internal sealed class Insertion
{
    private readonly NameIndex<FieldModel> _columns;

    public Insertion(TypeModel model, ParameterScope scope, NameIndex<FieldModel> columns)
    {
        _columns = columns;
        Statements = [.. model.Inserts.Select(sql => new BoundStatement(sql, scope))];
        HashSet<FieldModel> known = [.. model.Fields.Where(static field => field.IsParentKey)];
        var needs = new List<(BoundStatement, FieldModel)>();
        foreach (var statement in Statements)
        {
            needs.AddRange(statement.Fields.Where(known.Add).Select(field => (statement, field)));
            known.UnionWith(Returned(statement));
        }

        Needs = needs;
        Parameters = [.. model.Fields.Intersect(needs.Select(static need => need.Item2)).OrderBy(IsOptional)];
    }

    public IReadOnlyList<BoundStatement> Statements { get; }

    /// <summary>The fields that neither the parent nor an earlier statement gives, each with the first that is sent it.</summary>
    public IReadOnlyList<(BoundStatement Statement, FieldModel Field)> Needs { get; }

    /// <summary>The same fields, in the order in which <c>New</c> takes them.</summary>
    public IReadOnlyList<FieldModel> Parameters { get; }

    public static bool IsOptional(FieldModel parameter) => parameter.Value.IsNullable;

    /// <summary>Whether a statement may return a column that its text does not name.</summary>
    public static bool ReturnsUnknown(BoundStatement statement) =>
        statement.Shape.ReturnsRows != false && statement.Shape.Outputs?.All(static each => each.KnownName is not null) != true;

    /// <summary>Whether a field has its value before anything is returned.</summary>
    public bool IsGiven(FieldModel field) => field.IsParentKey || Parameters.Contains(field);

    /// <summary>The fields that a statement certainly returns.</summary>
    public IEnumerable<FieldModel> Returned(BoundStatement statement) =>
        statement.Shape.Outputs?.Select(static output => output.KnownName).OfType<string>().SelectMany(_columns.Find) ?? [];
}
