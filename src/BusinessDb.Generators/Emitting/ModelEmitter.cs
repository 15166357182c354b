using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.SchemaRules;
using BusinessDb.Generators.Snapshots;
using static BusinessDb.Generators.Emitting.CodeWriter;
using static BusinessDb.Generators.Emitting.Spelling;

namespace BusinessDb.Generators.Emitting;

/// <summary>Writes the description of a class that the runtime fetches and saves by.</summary>
internal static class ModelEmitter
{
    public static void Emit(CodeWriter code, BoundType type, Snapshot? snapshot, Finding? error)
    {
        var self = type.Model.Name.Qualified;
        if (error is not null)
        {
            code.Line($"public static {Services}BusinessClass<{self}> Class => {Refusal(error)};");
            return;
        }

        var lists = new[] { (Name: "store", Statements: type.Stores), (Name: "delete", Statements: type.Deletes) }
            .Where(static list => list.Statements.Count > 0)
            .ToList();
        code.Open($"public static readonly {Services}BusinessClass<{self}> Class = new(")
            .Line($"fields: {Tokens(type.Model.Fields)},")
            .Line($"fetchSql: {Literal(type.Fetch!.Rewritten.Text)},")
            .Line($"key: {Tokens(type.Key)},")
            .Line($"read: static row => new {self}(default({Services}Blank))")
            .Open();
        foreach (var field in type.Model.Fields)
        {
            code.Line($"{field.Storage} = row.Read({field.Token()}),");
        }

        var own = new OwnAssignments(type, Provenance.Of(type, snapshot));
        var closing = "}";
        foreach (var (name, statements) in lists)
        {
            code.Close(closing + ",").Line(name + ":").Open("[");
            foreach (var statement in statements)
            {
                EmitStatement(code, type, statement, own);
            }

            closing = "]";
        }

        if (type.Model is { Inserts.Count: 0, Lists.Count: 0 })
        {
            code.Close(closing + ");").Outdent();
            return;
        }

        code.Close(closing + ")").Outdent().Open();
        if (type.Model.Inserts.Count > 0)
        {
            EmitInserts(code, type.Insertion);
        }

        if (type.Model.Lists.Count > 0)
        {
            code.Line($"Lists = {List(type.Model.Lists.Select(ListEmitter.Relation))},");
        }

        code.Close("};");
    }

    private static void EmitInserts(CodeWriter code, Insertion insertion)
    {
        code.Line("Inserts =").Open("[");
        foreach (var statement in insertion.Statements)
        {
            var shape = statement.Shape;
            code.Line($"new {Services}InsertStatement(")
                .More($"{Literal(statement.Rewritten.Text)},")
                .More($"{Tokens(statement.Fields)})")
                .Open()
                .Line(Output(statement));
            if (shape is { Verb: Sql.Verb.Insert, Target: { } target })
            {
                code.Line($"Table = {Literal(target.Name)},");
            }

            if (shape.WritingWith.Append(shape).Any(static write => write.IsUpsert))
            {
                code.Line("IsUpsert = true,");
            }

            code.Close("},");
        }

        code.Close("],").Line($"NewParameters = {Tokens(insertion.Parameters)},");
    }

    private static void EmitStatement(CodeWriter code, BoundType type, SaveStatement statement, OwnAssignments own)
    {
        var shape = statement.Shape;
        var writesBack = statement.StoredFields.Except(type.Key)
            .Where(static field => !field.IsUpdatable && !field.IsVersion)
            .ToList();
        string?[] options =
        [
            statement.Versions.Count > 0 ? $"Versions = {Tokens(statement.Versions)}," : null,
            statement.Versions.Count > 0 && writesBack.Count > 0
                ? $"WritesBack = {Tokens(writesBack)},"
                : null,
            statement.Sql.OnlyWhenChanged ? "OnlyWhenChanged = true," : null,
            Output(statement),
            shape.ColumnNames is { } columns ? $"Columns = {List(columns.Select(Literal))}," : null,
            shape.IsPlainWrite && !statement.Sql.SelfChecked ? "IsPlainWrite = true," : null,
            statement is { Shape.Verb: Sql.Verb.Insert, Checks.Count: > 0, Sql.SelfChecked: false }
                ? $"UpsertConditionAt = {statement.Rewritten.OffsetOf(shape.Where[0])},"
                : null,
            statement.Sql.Role == SqlRole.Store && statement.Checks.Count > 0 ? $"Table = {Literal(shape.Target!.Name)}," : null,
            statement.Sql.Role == SqlRole.Delete && StatementParts.Lock(statement) is { } sql ? $"Lock = {sql}," : null,
        ];
        code.Line($"new {Services}SaveStatement(")
            .More($"{Literal(statement.Rewritten.Text)},")
            .More($"{Services}StatementKind.{statement.Kind},")
            .More($"{Tokens(statement.Fields)})")
            .Open();
        foreach (var option in options.OfType<string>())
        {
            code.Line(option);
        }

        if (statement.Sql.Role == SqlRole.Store)
        {
            StatementParts.EmitUpdate(code, statement, own);
        }

        code.Close("},");
    }

    private static string Output(BoundStatement statement) =>
        $"Output = {Services}StatementOutput."
        + statement.Shape.ReturnsRows switch { true => "Rows,", false => "None,", null => "Unknown," };

    private static string Tokens(IEnumerable<FieldModel> fields) => List(fields.Select(Spelling.Token));
}
