using BusinessDb.Generators.Model;
using static BusinessDb.Generators.Emitting.CodeWriter;
using static BusinessDb.Generators.Emitting.Spelling;

namespace BusinessDb.Generators.Emitting;

/// <summary>Writes the storage, property, hooks, token and indexer of each field.</summary>
internal static class FieldEmitter
{
    private const string Access = Services + "FieldAccess";

    public static void Emit(CodeWriter code, TypeModel model)
    {
        var fields = model.Fields.Where(static field => field.CanBeImplemented).ToList();
        fields.ForEach(field => code.Line($"private {field.Value.Type} {field.Storage};"));
        fields.ForEach(field => EmitProperty(code, field));
        foreach (var alike in fields.GroupBy(static field => (TokenKind(field), field.Value.ErasedType)))
        {
            EmitIndexer(code, model, [.. alike]);
        }

        fields.ForEach(field => EmitHooks(code, field));

        code.Member("The fields, for typed access through the indexer and for naming columns in a query.")
            .Line("public static class Fields")
            .Open();
        for (var index = 0; index < fields.Count; index++)
        {
            EmitToken(code, model, fields[index], index);
        }

        code.Close();
    }

    public static void EmitHooks(CodeWriter code, FieldModel field)
    {
        if (field.IsUpdatable)
        {
            code.Member($"Runs before <c>{field.Name}</c> is set. It may change the value, or throw to refuse it.")
                .Line($"partial void {GeneratedNames.Changing(field)}(ref {field.Value.Type} value);")
                .Member($"Runs after <c>{field.Name}</c> was set to another value.")
                .Line($"partial void {GeneratedNames.Changed(field)}();");
        }
    }

    private static void EmitProperty(CodeWriter code, FieldModel field)
    {
        var declaration = $"{field.Modifiers}{field.Value.Type} {field.Identifier()}";

        // Only the runtime sees all that a converted type holds, and so whether it can be edited in place.
        var value = !field.Value.IsMutable ? field.Storage
            : $"{Access}.{(field.Value.Conversion is null ? "GetMutable" : "Get")}(this, {field.Token()})";
        code.Member();
        if (field.JsonConverter is { } converter)
        {
            code.Line($"private sealed class {converter}() : {Api}UserTypeJsonConverter(static () => {field.Token()});")
                .Member()
                .Line($"[global::System.Text.Json.Serialization.JsonConverter(typeof({converter}))]");
        }

        if (field is { Setter: null, Getter: "get" })
        {
            code.Line($"{declaration} => {value};");
            return;
        }

        code.Line(declaration).Open().Line($"{field.Getter} => {value};");
        if (field.IsSettable)
        {
            code.Line(field.Setter!)
                .Open()
                .Line($"{GeneratedNames.Changing(field)}(ref value);")
                .Line($"if ({Access}.Set(this, {field.Token()}, value))")
                .Open()
                .Line($"{GeneratedNames.Changed(field)}();")
                .Close()
                .Close();
        }
        else if (field.Setter is not null)
        {
            code.Line($"{field.Setter} => {Refusal(null)};");
        }

        code.Close();
    }

    private static void EmitIndexer(CodeWriter code, TypeModel model, List<FieldModel> alike)
    {
        // To overloading, string[] and string?[] are one type, so their indexer must leave nullability unsaid.
        var first = alike[0];
        var isOblivious = alike.Exists(field => field.Value.Type != first.Value.Type);
        var type = isOblivious ? first.Value.ErasedType : first.Value.Type;
        var declaration = $"{(alike.Exists(static field => field.IsPublic) ? "public" : "internal")} {type} "
            + $"this[{Api}{TokenKind(first)}<{model.Name.Qualified}, {type}> field]";

        if (isOblivious)
        {
            code.Member().Line("#nullable disable annotations");
        }

        code.Member(first.IsSettable ? "Gets or sets a field." : "Gets a field.")
            .Line($"[global::System.Runtime.CompilerServices.IndexerName({Literal(model.IndexerName)})]");
        if (first.IsSettable)
        {
            code.Line(declaration)
                .Open()
                .Line($"get => {Access}.Get(this, field);")
                .Line($"set => {Access}.Assign(this, field, value);")
                .Close();
        }
        else
        {
            code.Line($"{declaration} => {Access}.Get(this, field);");
        }

        if (isOblivious)
        {
            code.Member().Line("#nullable enable annotations");
        }
    }

    private static void EmitToken(CodeWriter code, TypeModel model, FieldModel field, int index)
    {
        var setter = field.IsSettable ? $", static (o, v) => o.{field.Identifier()} = v" : "";
        string?[] names =
        [
            field.IsVersion ? "Version" : null,
            field.IsContext ? "Context" : null,
            field.IsParentKey ? "ParentKey" : null,
            field.HasNonPublicSetter ? "NonPublicSetter" : null,
            field.IsPublic ? null : "NonPublic",
        ];
        var flags = string.Join(" | ", names.OfType<string>().Select(static name => $"{Services}FieldRoles.{name}"));
        var roles = flags.Length == 0 ? "" : $", {flags}";
        code.Member($"The field <c>{field.Name}</c>.")
            .Line($"{(field.IsPublic ? "public" : "internal")} static readonly "
                + $"{Api}{TokenKind(field)}<{model.Name.Qualified}, {field.Value.Type}> {field.Identifier()} =")
            .More($"new({index}, {Literal(field.Name)}, {Literal(field.Column)}, {field.Value.Map()}, "
                + $"static o => ref o.{field.Storage}{setter}{roles});");
    }

    private static string TokenKind(FieldModel field) => (field.Value.IsNullable, field.IsSettable) switch
    {
        (false, false) => "ReadOnlyField",
        (false, true) => "UpdatableField",
        (true, false) => "NullableReadOnlyField",
        (true, true) => "NullableUpdatableField",
    };
}
