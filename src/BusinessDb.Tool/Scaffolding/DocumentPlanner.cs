namespace BusinessDb.Tool.Scaffolding;

/// <summary>Makes one table's class a list in another's.</summary>
internal static class DocumentPlanner
{
    public static (ClassPlan Parent, ClassPlan Child) Link(ClassPlan parent, ClassPlan child, ForeignKey key)
    {
        if (Array.Find([parent, child], plan => plan.Writes.Count == 0) is { } unfit)
        {
            throw Refusal(unfit.IsPlainRow ? $"{unfit.Relation.SqlName} has no key" : $"{unfit.Relation.SqlName} is not written");
        }

        if (!parent.Key.Select(field => field.Column.Number).Order().SequenceEqual(key.Referenced.Order()))
        {
            var columns = string.Join(", ", parent.Key.Select(field => field.Column.SqlName));
            throw Refusal($"{key.Name} does not refer to the key, which is {columns}");
        }

        ParentKeyPart[] parts = [.. parent.Key.Select(Part)];
        var held = parts.Select(part => part.Field).ToList();

        // They must be declared in the order of the parent's key, and a child stays with its parent.
        var inOrder = new Queue<FieldPlan>(held);
        child = child with
        {
            ParentKey = parts,
            Columns = [.. child.Columns.Select(field => held.Contains(field) ? inOrder.Dequeue() : field)],
            Writes = [.. child.Writes.Select(write => write with { Stored = [.. write.Stored.Except(held)] })],
        };
        var names = parent.Fields.Select(field => field.Property).Concat(parent.Lists.Select(list => list.Property));
        var added = new ListPlan(CSharpNames.OfList(parent.Name, child.Name, names), child);
        return (Guarded(parent) with { Lists = [.. parent.Lists, added] }, child);

        ParentKeyPart Part(FieldPlan theirs)
        {
            var number = key.Columns[Array.IndexOf(key.Referenced, theirs.Column.Number)];
            var mine = child.Columns.Single(field => field.Column.Number == number);
            var type = parent.TypeNameOf(theirs);
            return mine.Column.IsGenerated ? throw Refusal($"{mine.Column.SqlName} is generated")
                : mine.Type.Name == type || (IsInteger(mine.Type.Name) && IsInteger(type)) ? new(mine, theirs, type)
                : throw Refusal($"{mine.Column.SqlName} and {theirs.Column.SqlName} have no C# type in common");
        }

        // The root's version guards its children, so it must be written even if it has nothing to store.
        ClassPlan Guarded(ClassPlan plan) => plan.Updates.Any() || plan.ParentKey.Count > 0 ? plan
            : plan.Relation.Columns.FirstOrDefault(column => column is { Number: > 0, IsGenerated: false }) is { } any
                ? plan with { Writes = [plan.Writes[0] with { Touched = any }] }
            : throw Refusal("no column of the parent can be set, so nothing would renew its version");

        ToolException Refusal(string why) =>
            new($"{child.Relation.SqlName} cannot be a list in {parent.Relation.SqlName}: {why}.");
    }

    private static bool IsInteger(string type) => type is "short" or "int" or "long";
}
