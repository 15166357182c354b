using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using static BusinessDb.Generators.Emitting.CodeWriter;
using static BusinessDb.Generators.Emitting.Spelling;

namespace BusinessDb.Generators.Emitting;

/// <summary>Writes the bodies of SQL methods.</summary>
internal sealed class MethodEmitter(CodeWriter code, TypeModel model)
{
    private readonly List<string> _maps = [];
    private readonly HashSet<string> _mapNames = [];

    /// <summary>Gives the declarations of the value maps that the bodies expect in the model class.</summary>
    public static List<string> Emit(CodeWriter code, BoundType type, Finding? classError)
    {
        var emitter = new MethodEmitter(code, type.Model);
        foreach (var statement in type.Methods.Where(static each => each.Method!.Signature is not null))
        {
            code.Member().Line($"{statement.Method!.Signature} =>");
            if ((Verdict.OnMethod(type, statement).Find(static each => each.IsBlocking) ?? classError) is { } error)
            {
                code.More($"{Refusal(error)};");
            }
            else
            {
                emitter.EmitCall(statement, statement.Method);
            }
        }

        return emitter._maps;
    }

    private void EmitCall(BoundStatement statement, MethodModel method)
    {
        var writes = method.Sql.Role == SqlRole.Query && statement.Shape.Writes ? ", writes: true" : "";
        code.More($"new {Services}SqlCall({Literal($"{model.Name.Simple}.{method.Name}")}, "
            + $"{Literal(statement.Rewritten.Text)}{writes})");

        // A parameter of the user's could hide the short name.
        var fields = method.Arguments.Select(static each => each.Name).Concat([method.Database, method.Cancellation])
            .Contains("Fields") ? $"{model.Name.Qualified}.Fields" : "Fields";
        foreach (var (field, argument) in statement.Parameters)
        {
            var like = argument?.LikeField is { } name ? $", like: {fields}.{Names.Escaped(name)}" : "";
            code.More(argument is null
                ? $"    .With({fields}.{field!.Identifier()}, {field!.Storage})"
                : $"    .With({Literal(argument.Name)}, {Declare(argument.Value, method, argument.Name)}, "
                    + $"{Names.Escaped(argument.Name)}{like})");
        }

        var rows = method.Result switch
        {
            { BusinessClass: { } businessClass } => $"{Services}BusinessClass.Of<{businessClass}>(), ",
            { Value: { } value } => $"{Declare(value, method, "Result")}, ",
            _ => "",
        };
        var run = (method.Sql.Role, method.Result.Shape) switch
        {
            (SqlRole.Execute, _) => "ExecuteAsync",
            (SqlRole.Create, _) => "CreateAsync",
            (_, ResultShape.One) => "SingleAsync",
            (_, ResultShape.Optional) => "OptionalAsync",
            (_, ResultShape.List) => "ListAsync",
            _ => "StreamAsync",
        };
        var cancellation = method.Cancellation is null ? "default" : Names.Escaped(method.Cancellation);
        code.More($"    .{run}({Names.Escaped(method.Database!)}, {rows}{cancellation});");
    }

    private string Declare(ValueModel value, MethodModel method, string purpose)
    {
        var name = _mapNames.Claim($"{method.Name}_{purpose}");
        _maps.Add($"public static readonly {Services}ValueMap<{value.Type}> {name} = {value.Map()};");
        return $"{model.ModelClass}.{name}";
    }
}
