using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using static BusinessDb.Generators.Emitting.CodeWriter;
using static BusinessDb.Generators.Emitting.Spelling;

namespace BusinessDb.Generators.Emitting;

/// <summary>Writes the property and the description of each list of children.</summary>
internal static class ListEmitter
{
    /// <summary>The name of a list's description in the model class, where <c>Class</c> is taken.</summary>
    public static string Relation(this ListModel list) => list.Name == "Class" ? "Class_" : list.Property.Identifier();

    public static void EmitProperties(CodeWriter code, TypeModel model, Finding? error)
    {
        foreach (var list in model.Lists.Where(static each => each.CanBeImplemented))
        {
            var property = list.Property;
            var declaration = $"{property.Modifiers}{property.Value.Type} {property.Identifier()}";
            var value = error is null
                ? $"{Services}FieldAccess.Children(this, {model.ModelClass}.{list.Relation()})"
                : Refusal(error);
            if (property is { Setter: null, Getter: "get" })
            {
                code.Member().Line($"{declaration} =>").More($"{value};");
            }
            else
            {
                code.Member().Line(declaration).Open();
                foreach (var accessor in new[] { property.Getter, property.Setter }.OfType<string>())
                {
                    code.Line($"{accessor} => {value};");
                }

                code.Close();
            }
        }
    }

    /// <summary>They go before the description of the class, whose initializer reads them.</summary>
    public static void EmitRelations(CodeWriter code, BoundType type, Finding? error)
    {
        for (var index = 0; index < type.Lists.Count; index++)
        {
            var (list, query) = type.Lists[index];
            var declaration = $"{Services}ChildRelation<{list.Child?.Qualified}> {list.Relation()}";
            if (error is null)
            {
                var (sql, key) = (Literal(query!.Rewritten.Text), List(query.Fields.Select(Spelling.Token)));
                var hidden = list.Property.IsPublic ? "" : " { IsHidden = true }";
                code.Line($"public static readonly {declaration} =")
                    .More($"new({index}, {Literal(list.Name)}, {sql}, {key}){hidden};")
                    .Member();
            }
            else if (list.CanBeImplemented)
            {
                code.Line($"public static {declaration} => {Refusal(error)};").Member();
            }
        }
    }
}
