using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using static BusinessDb.Generators.Emitting.Spelling;

namespace BusinessDb.Generators.Emitting;

/// <summary>Writes the constructors and the methods that every business class has.</summary>
internal static class OperationEmitter
{
    private const string Database = GeneratedNames.Database + " db";
    private const string IsSql = "[global::System.Diagnostics.CodeAnalysis.StringSyntax(\"sql\")]";
    private const string Cancellation = GeneratedNames.Cancellation + " cancellationToken = default";

    public static void Emit(CodeWriter code, BoundType type)
    {
        var self = type.Model.Name.Qualified;
        var runtime = $"{type.Model.ModelClass}.Class";
        EmitConstruction(code, type.Model, runtime);
        EmitFromValues(code, type.Model, runtime);
        if (type.Model.Inserts.Count > 0)
        {
            EmitNew(code, type, runtime);
        }

        EmitReading(code, type, runtime);

        if (type.CanBeSaved)
        {
            Write("SaveAsync", Spelling.Task, "Stores all changes or none. Throws if someone else was first.");
            Write("TrySaveAsync", $"{Spelling.Task}<{Api}SaveResult>", "Stores all changes, or returns the conflict.");
        }

        if (type.Deletes.Count > 0)
        {
            Write("DeleteAsync", Spelling.Task, "Deletes the row. Throws if someone else changed it first.");
        }

        code.Member()
            .Line($"static {Services}BusinessClass<{self}> {Api}IBusinessObject<{self}>.Class => {runtime};")
            .Member()
            .Line("/// <inheritdoc/>")
            .Line($"protected override {Services}BusinessClass BusinessDbClass => {runtime};");

        void Write(string name, string returns, string summary) => code.Member(summary)
            .Line($"public {returns} {name}({Database}, {Cancellation}) =>")
            .More($"{runtime}.{name}(this, db, cancellationToken);");
    }

    private static void EmitConstruction(CodeWriter code, TypeModel model, string runtime)
    {
        var constructor = Names.Escaped(model.Name.Simple);
        code.Member("Always throws: an object stands for a row, so fetch or create one.")
            .Line($"public {constructor}() => throw {runtime}.NotConstructible();")
            .Member();
        if (model.HasRequiredMembers)
        {
            code.Line("[global::System.Diagnostics.CodeAnalysis.SetsRequiredMembers]");
        }

        code.Line($"private {constructor}({Services}Blank blank) {{ }}");
    }

    private static void EmitFromValues(CodeWriter code, TypeModel model, string runtime)
    {
        var taken = new HashSet<string>();
        var values = Parameters(model.Fields, taken);
        var lists = model.Lists.Where(static list => list.CanBeImplemented)
            .Select(list => (List: list, Name: Names.Escaped(taken.Claim(Names.CamelCase(list.Name)))))
            .ToList();
        var parameters = values.Select(static each => each.Declaration)
            .Concat(lists.Select(static each => $"{each.List.Sequence}? {each.Name} = null"));
        var accessibility = lists.TrueForAll(static each => each.List.Child!.IsPublic) ? Accessibility(values) : "internal";
        var signature = $"{accessibility} static {model.Name.Qualified} FromValues({string.Join(", ", parameters)})";
        code.Member("Makes an unmodified object with no database, for unit tests.");
        if (lists.Count == 0)
        {
            code.Line($"{signature} =>");
            EmitBlank(code.More, $"{runtime}.FromValues", model, values);
            return;
        }

        var made = taken.Claim("made");
        code.Line(signature).Open();
        EmitBlank(code.Line, $"var {made} = {runtime}.FromValues", model, values);
        lists.ForEach(each =>
            code.Line($"{Services}FieldAccess.Fill({made}, {model.ModelClass}.{each.List.Relation()}, {each.Name});"));
        code.Line($"return {made};").Close();
    }

    private static void EmitNew(CodeWriter code, BoundType type, string runtime)
    {
        var taken = new HashSet<string>();
        var values = Parameters(type.Insertion.Parameters, taken);
        var parameters = values.Select(static each => each.Declaration + (Insertion.IsOptional(each.Field) ? " = null" : ""));
        var made = taken.Claim("made");
        code.Member("Whether the object has no row yet, so that a save inserts it.")
            .Line("[global::System.Text.Json.Serialization.JsonIgnore]")
            .Line($"public bool IsNew => {Services}FieldAccess.IsNew(this);")
            .Member("Makes an object that has no row until it is saved.")
            .Line($"{Accessibility(values)} static {type.Model.Name.Qualified} New({string.Join(", ", parameters)})")
            .Open();
        var readOnly = values.FindAll(static each => !each.Field.IsSettable);
        EmitBlank(code.Line, $"var {made} = {runtime}.BeginNew", type.Model, readOnly);
        foreach (var (field, name) in values.Where(static each => each.Field.IsSettable))
        {
            code.Line($"{made}.{field.Identifier()} = {name};");
        }

        code.Line($"return {runtime}.EndNew({made});").Close();
    }

    /// <summary>Writes a call whose argument is an instance with the given values in its storage.</summary>
    private static void EmitBlank(Func<string, CodeWriter> line, string call, TypeModel model, List<Parameter> values)
    {
        line($"{call}(new {model.Name.Qualified}(default({Services}Blank)){(values.Count == 0 ? ");" : "")}");
        if (values.Count > 0)
        {
            line("{");
            values.ForEach(each => line($"    {each.Field.Storage} = {each.Name},"));
            line("});");
        }
    }

    private static void EmitReading(CodeWriter code, BoundType type, string runtime)
    {
        var self = type.Model.Name.Qualified;
        var list = $"{Spelling.Task}<global::System.Collections.Generic.IReadOnlyList<{self}>>";
        var key = Parameters(type.Key, taken: ["db", "cancellationToken"]);
        var parameters = string.Join(", ", [Database, .. key.Select(static each => each.Declaration), Cancellation]);
        var arguments = string.Concat(key.Select(static each => $".With({each.Field.Token()}, {each.Name})"));

        ByKey("FetchAsync", self, "Fetches the object with this key. Throws if there is none.");
        ByKey("FindAsync", self + "?", "Fetches the object with this key, or gives null.");
        code.Member("Runs a query. A hole becomes a parameter, or a column's name if it is one of <c>Fields</c>.")
            .Line($"public static {list} QueryAsync({Database}, {IsSql} {Api}InterpolatedSql<{self}> sql, {Cancellation}) =>")
            .More($"{runtime}.QueryAsync(db, sql, cancellationToken);")
            .Member("Makes an object of each remaining row of a reader.")
            .Line($"public static {list} ReadAllAsync({GeneratedNames.DataReader} reader, {Cancellation}) =>")
            .More($"{runtime}.ReadAllAsync(reader, cancellationToken);");

        void ByKey(string name, string result, string summary) => code.Member(summary)
            .Line($"{Accessibility(key)} static {Spelling.Task}<{result}> {name}({parameters}) =>")
            .More($"{runtime}.ByKey(){arguments}.{name}(db, {runtime}, cancellationToken);");
    }

    private static string Accessibility(List<Parameter> parameters) =>
        parameters.TrueForAll(static each => each.Field.IsPublic || each.Field.Value.IsPublic) ? "public" : "internal";

    private static List<Parameter> Parameters(IEnumerable<FieldModel> fields, HashSet<string> taken) =>
    [
        .. fields.Where(static field => field.CanBeImplemented)
            .Select(field => new Parameter(field, Names.Escaped(taken.Claim(Names.CamelCase(field.Name))))),
    ];

    private sealed record Parameter(FieldModel Field, string Name)
    {
        public string Declaration => $"{Field.Value.Type} {Name}";
    }
}
