using BusinessDb.Generators.Model;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Binding;

/// <summary>Whether the schema shows that a field is read from the very column of a statement's target.</summary>
internal delegate bool IsTraced(SaveStatement statement, FieldModel field, string column);

/// <summary>
/// Finds where a class stores each updatable field in the column that it is read from. Only such an assignment can be left
/// out while the field is unchanged. In doubt there is none.
/// </summary>
internal sealed class OwnAssignments
{
    private readonly Dictionary<(SaveStatement Statement, string Column), FieldModel> _own = [];

    public OwnAssignments(BoundType type, IsTraced? isTraced)
    {
        var copies =
            from statement in type.Stores
            from write in statement.Shape.WritingWith.Prepend(statement.Shape)
            from assignment in write.Assignments
            let field = statement.ParameterOf(assignment.Parameter?.Name ?? default)?.Field
            where field is { IsUpdatable: true }
            let isMain = ReferenceEquals(write, statement.Shape)
            group (Statement: statement, IsMain: isMain, Column: assignment.Column.Value) by field;
        foreach (var ofField in copies)
        {
            var field = ofField.Key;
            var traced = ofField.Where(each => each.IsMain && isTraced?.Invoke(each.Statement, field, each.Column) is true);
            var named = ofField.Where(each => type.Columns.Find(each.Column) is [var only] && only == field);
            if ((traced.Any() ? traced : named).Distinct().ToList() is [{ IsMain: true, Statement.Sql.AllColumns: false } own])
            {
                _own[(own.Statement, own.Column)] = field;
            }
        }
    }

    /// <summary>The field whose own assignment an item of the statement's SET is, if any.</summary>
    public FieldModel? FieldOf(SaveStatement statement, SetItem item)
    {
        if (item.Column.Length != 1 || !_own.TryGetValue((statement, item.Column[0].Value), out var field))
        {
            return null;
        }

        var value = Operand.Read(item.Value);
        if (value is { IsParameter: false, Relation: "excluded", Schema: null })
        {
            // The first assignment of a column is that of VALUES, if the text shows one.
            var inserted = statement.Shape.Assignments.Where(each => each.Column.Value == value.Name.Value).ToList();
            value = value.Name.Value == item.Column[0].Value && inserted.Count == 2 ? inserted[0].Parameter : null;
        }

        return value is not null && statement.ParameterOf(value.Name)?.Field == field ? field : null;
    }
}
