using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using static BusinessDb.Generators.Emitting.Spelling;

namespace BusinessDb.Generators.Emitting;

/// <summary>Writes the constructors and the methods that every business class has.</summary>
internal static class OperationEmitter
{
    private const string Database = GeneratedNames.Database + " db";
    private const string Cancellation = GeneratedNames.Cancellation + " cancellationToken = default";

    public static void Emit(CodeWriter code, BoundType type)
    {
        var self = type.Model.Name.Qualified;
        var runtime = $"{type.Model.ModelClass}.Class";
        EmitConstruction(code, type.Model, runtime);
        EmitReading(code, type, runtime);

        if (type.Stores.Count > 0)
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

        var values = Parameters(model.Fields, taken: []);
        code.Member("Makes an unmodified object with no database, for unit tests.")
            .Line($"{Accessibility(values)} static {model.Name.Qualified} FromValues("
                + string.Join(", ", values.Select(static each => each.Declaration)) + ") =>")
            .More($"{runtime}.FromValues(new {model.Name.Qualified}(default({Services}Blank))")
            .More("{");
        values.ForEach(each => code.More($"    {each.Field.Storage} = {each.Name},"));
        code.More("});");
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
            .Line($"public static {list} QueryAsync({Database}, {Api}InterpolatedSql<{self}> sql, {Cancellation}) =>")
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
