using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using static BusinessDb.Generators.Emitting.CodeWriter;
using static BusinessDb.Generators.Emitting.Spelling;

namespace BusinessDb.Generators.Emitting;

/// <summary>Writes the bodies of SQL methods.</summary>
internal sealed class MethodEmitter(CodeWriter code, BoundType type)
{
    private readonly TypeModel _model = type.Model;
    private readonly List<string> _maps = [];
    private readonly HashSet<string> _mapNames = [];

    /// <summary>Gives the declarations of the value maps that the bodies expect in the model class.</summary>
    public static List<string> Emit(CodeWriter code, BoundType type, Finding? classError)
    {
        var emitter = new MethodEmitter(code, type);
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

    private static string ValueOf(ArgumentModel argument) => argument.Kind == ArgumentKind.Sequence
        ? $"{Services}SqlCall.ArrayOf({Names.Escaped(argument.Name)})"
        : Names.Escaped(argument.Name);

    private void EmitCall(BoundStatement statement, MethodModel method)
    {
        var writes = method.Sql.Role == SqlRole.Query && statement.Shape.Writes ? ", writes: true" : "";
        code.More($"new {Services}SqlCall({Literal($"{_model.Name.Simple}.{method.Name}")}, "
            + $"{Literal(statement.Rewritten.Text)}{writes})");

        // A parameter of the user's could hide the short name.
        var fields = method.Arguments.Select(static each => each.Name).Concat([method.Database, method.Cancellation])
            .Contains("Fields") ? $"{_model.Name.Qualified}.Fields" : "Fields";
        foreach (var (field, argument) in statement.Parameters)
        {
            var like = argument?.LikeField is { } name ? $", like: {fields}.{Names.Escaped(name)}" : "";
            code.More(argument is null
                ? $"    .WithField({fields}.{field!.Identifier()}, this)"
                : $"    .With({Literal(argument.Name)}, {Declare(argument.Value, method, argument.Name)}, "
                    + $"{ValueOf(argument)}{like})");
        }

        EmitFragments(statement, method);

        var rows = method.Result switch
        {
            { BusinessClass: { } businessClass } => $"{Services}BusinessClass.Of<{businessClass}>(), ",
            { Value: { } value } => $"{Declare(value, method, "Result")}, ",
            { Row: { } row } => $"{Declare(row, method)}, ",
            _ => "",
        };
        var run = (method.Sql.Role, method.Result.Shape) switch
        {
            (SqlRole.Execute, _) => "ExecuteAsync",
            (SqlRole.Create, _) => "CreateAsync",
            (_, ResultShape.One) => "SingleAsync",
            (_, ResultShape.Optional) => "OptionalAsync",
            (_, ResultShape.List) => method.Result.IsMutableList ? "MutableListAsync" : "ListAsync",
            _ => "StreamAsync",
        };
        var cancellation = method.Cancellation is null ? "default" : Names.Escaped(method.Cancellation);
        code.More($"    .{run}({Names.Escaped(method.Database!)}, {rows}{cancellation});");
    }

    private void EmitFragments(BoundStatement statement, MethodModel method)
    {
        var fragments = (
            from token in statement.Statement.Parameters
            let argument = statement.FragmentOf(token)
            where argument is not null
            select $"({statement.Rewritten.OffsetOf(token)}, {Literal(argument.Name)}, {Names.Escaped(argument.Name)})").ToList();
        if (fragments.Count > 0)
        {
            var owner = method.Result.BusinessClass ?? (type.TakesBusinessMembers ? _model.Name.Qualified : null);
            code.More($"    .Splice({(owner is null ? "null" : $"{Services}BusinessClass.Of<{owner}>()")}, {List(fragments)})");
        }
    }

    private string Declare(ValueModel value, MethodModel method, string purpose) =>
        Declare($"{Services}ValueMap<{value.Type}>", $"{method.Name}_{purpose}", value.Map());

    private string Declare(RowModel row, MethodModel method)
    {
        var parts = row.Members
            .Select((member, index) => (Member: member, Index: index, Map: Declare(member.Value, method, member.Name)))
            .ToList();
        var members = parts.Select(part =>
            $"{Services}RowMember.Of({Literal(row.NameOf(part.Member))}, {Literal(part.Member.Column)}, {part.Map})");
        var arguments = parts.Where(static part => part.Member.Parameter is not null)
            .Select(static part => $"{Names.Escaped(part.Member.Parameter!)}: row.Read({part.Index}, {part.Map})");
        var settings = parts.Where(static part => part.Member.Parameter is null)
            .Select(static part => $"{Names.Escaped(part.Member.Name)} = row.Read({part.Index}, {part.Map})")
            .ToList();
        var made = $"{(row.Constructed is null ? "" : "new " + row.Constructed)}({string.Join(", ", arguments)})"
            + (settings.Count == 0 ? "" : $" {{ {string.Join(", ", settings)} }}");
        return Declare(
            $"{Services}PlainRows<{row.Type}>", $"{method.Name}_Result", $"new({List(members)}, static row => {made})");
    }

    private string Declare(string typeName, string wanted, string value)
    {
        var name = _mapNames.Claim(wanted);
        _maps.Add($"public static readonly {typeName} {name} = {value};");
        return $"{_model.ModelClass}.{name}";
    }
}
