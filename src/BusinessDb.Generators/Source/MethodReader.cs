using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Source;

/// <summary>Reads the methods with a SQL attribute of a type with the given fields.</summary>
internal sealed class MethodReader(INamedTypeSymbol owner, IReadOnlyList<FieldModel> fields, Origins origins)
{
    private const string Generic = "System.Collections.Generic";

    private readonly NameIndex<FieldModel> _fields = new(fields, field => field.Column, field => field.Name);
    private readonly MethodValues _values = new(owner, fields, origins);

    public MethodModel Read(IMethodSymbol method)
    {
        var attributes = method.GetAttributes().Where(static attribute => attribute.Role() is not null).ToList();
        var syntax = method.Declarations().FirstOrDefault() as MethodDeclarationSyntax;
        var sql = origins.Add(TypeReader.ReadSql(attributes[0]), attributes[0]);
        var result = ReadResult(method, sql.Role);
        var database = method.Parameters.Take(1).FirstOrDefault(static first =>
            first.Type.IsOurs("BusinessDatabase") || first.Type.IsOurs("BusinessTransaction"));
        var cancellation = method.Parameters.LastOrDefault(static parameter =>
            parameter.Type.Is("System.Threading", "CancellationToken"));

        var flaw = method switch
        {
            _ when syntax?.Modifiers.Any(SyntaxKind.PartialKeyword) != true => MethodFlaw.NotPartial,
            { IsPartialDefinition: false } => MethodFlaw.Implemented,
            { PartialImplementationPart: { } part } when !part.IsGenerated() => MethodFlaw.Implemented,
            _ when syntax.Modifiers.Any(SyntaxKind.AsyncKeyword) => MethodFlaw.Async,
            { IsGenericMethod: true } => MethodFlaw.Generic,
            _ when attributes.Count > 1 => MethodFlaw.SeveralAttributes,
            _ when database is null => MethodFlaw.NoDatabase,
            _ when method.Parameters.Any(static each => each.RefKind != RefKind.None) => MethodFlaw.ByReference,
            { IsStatic: false } when sql.Role == SqlRole.Create => MethodFlaw.NotStatic,
            _ when result.Shape == ResultShape.Unsupported || method.RefKind != RefKind.None => MethodFlaw.ReturnType,
            _ => MethodFlaw.None,
        };

        var arguments = method.Parameters.Where(parameter =>
            parameter.Ordinal != cancellation?.Ordinal && parameter.Ordinal != database?.Ordinal);
        var model = new MethodModel(method.Name, sql, result, flaw)
        {
            Signature = flaw is MethodFlaw.NotPartial or MethodFlaw.Implemented or MethodFlaw.Async
                or MethodFlaw.Generic
                ? null
                : Signature(method, syntax!),
            IsStatic = method.IsStatic,
            Database = database?.Name,
            Cancellation = cancellation?.Name,
            Arguments = [.. arguments.Select(parameter => origins.Add(ReadArgument(parameter), parameter))],
        };
        return origins.Add(model, method);
    }

    private static string? Signature(IMethodSymbol method, MethodDeclarationSyntax syntax)
    {
        var names = new HashSet<string>();
        if (syntax.ContainsDiagnostics
            || syntax.ExplicitInterfaceSpecifier is not null || method.RefKind != RefKind.None || method.IsVararg
            || !method.ReturnType.IsResolved()
            || !method.Parameters.All(parameter => parameter.Type.IsResolved() && names.Add(parameter.Name)))
        {
            return null;
        }

        var parameters = method.Parameters.Select(parameter =>
            syntax.ParameterList.Parameters[parameter.Ordinal].Modifiers.Spelled()
            + $"{parameter.Type.Spelled()} {Names.Escaped(parameter.Name)}");
        return $"{syntax.Modifiers.Spelled()}{method.ReturnType.Spelled()} {Names.Escaped(method.Name)}"
            + $"({string.Join(", ", parameters)})";
    }

    private ArgumentModel ReadArgument(IParameterSymbol parameter)
    {
        if (parameter.Type.IsOurs("SqlFragment"))
        {
            var type = parameter.Type.Erased();
            return new(parameter.Name, new ValueModel(type, type, type), LikeField: null, ArgumentKind.Fragment);
        }

        var field = _fields.Find(parameter.Name) is [{ CanBeImplemented: true } namesake] ? namesake : null;
        if (field is not null
            && _values.Like(field, parameter.Type, parameter.GetAttributes()) is { } like
            && (field.Value.Collection == Collection.None) == (like.Collection == Collection.None))
        {
            return new(parameter.Name, like, field.Name);
        }

        var value = _values.Read(parameter.Type, parameter.GetAttributes());
        return (value.Flaw is ValueFlaw.Unsupported or ValueFlaw.NoConverter ? ReadSequence(parameter, field) : null)
            ?? new(parameter.Name, value, LikeField: null);
    }

    private ArgumentModel? ReadSequence(IParameterSymbol parameter, FieldModel? namesake)
    {
        if (parameter.Type.IsRefLikeType || SequenceReader.ElementOf(parameter.Type) is not { } type)
        {
            return null;
        }

        var alike = namesake is { Value.Collection: not Collection.None }
            ? _values.Like(namesake, type, parameter.GetAttributes())
            : null;
        var like = alike is null ? null : namesake;
        return (alike ?? _values.Read(type, parameter.GetAttributes()))
            is { Flaw: not (ValueFlaw.Unsupported or ValueFlaw.NoConverter), Collection: Collection.None } element
            ? new(parameter.Name, SequenceReader.ArrayOf(parameter.Type, element, like?.Value), like?.Name, ArgumentKind.Sequence)
            : null;
    }

    private ResultModel ReadResult(IMethodSymbol method, SqlRole role)
    {
        var type = method.ReturnType;
        var isTask = type.Is("System.Threading.Tasks", "Task");
        var argument = (type as INamedTypeSymbol)?.TypeArguments.FirstOrDefault();
        var result = (role, argument) switch
        {
            (SqlRole.Execute, null) when isTask => new(ResultShape.Nothing),
            (SqlRole.Execute, { SpecialType: SpecialType.System_Int32 }) when isTask => new(ResultShape.One),
            (SqlRole.Execute, _) or (_, null) => null,
            _ when type.Is(Generic, "IAsyncEnumerable") => ReadRows(method, ResultShape.Stream, argument),
            _ when !isTask => null,
            (_, INamedTypeSymbol { TypeArguments: [var row] }) when argument.Is(Generic, "IReadOnlyList") =>
                ReadRows(method, ResultShape.List, row),
            (_, INamedTypeSymbol { TypeArguments: [var row] }) when argument.Is(Generic, "List") =>
                ReadRows(method, ResultShape.List, row) is { } list ? list with { IsMutableList = true } : null,
            (_, { NullableAnnotation: NullableAnnotation.Annotated })
                or (_, { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T }) =>
                ReadRows(method, ResultShape.Optional, argument),
            _ => ReadRows(method, ResultShape.One, argument),
        };

        return result is null || (role == SqlRole.Create && result is not { Shape: ResultShape.One, BusinessClass: not null })
            ? new(ResultShape.Unsupported)
            : result;
    }

    private ResultModel? ReadRows(IMethodSymbol method, ResultShape shape, ITypeSymbol type)
    {
        if (type.IsBusinessClass())
        {
            if (shape == ResultShape.Stream)
            {
                origins.DependOn(type);
            }

            return new(shape, BusinessClass: type.Erased())
            {
                StreamedDocument = shape == ResultShape.Stream && type.IsDocument() ? type.Name : null,
            };
        }

        if (_values.Read(type, method.GetReturnTypeAttributes()) is { CanBeNamed: true, Flaw: not ValueFlaw.Unsupported } value)
        {
            return new(shape, Value: value);
        }

        origins.DependOn(ValueReader.Underlying(type));
        return new PlainRowReader(method.ContainingType, ReadMember).Read(type) is { } row ? new(shape, Row: row) : null;
    }

    private ValueModel ReadMember(ITypeSymbol type, ISymbol member, string? typeName) =>
        _values.Read(type, AttributesOf(member), typeName);

    // On a record's parameter an attribute stays with the parameter, unless it says "property:".
    private static IEnumerable<AttributeData> AttributesOf(ISymbol member) =>
        member.GetAttributes().Any(static each => ValueSite.IsConverter(each) || ValueSite.IsJson(each))
            ? member.GetAttributes()
            : (member.ContainingType?.InstanceConstructors ?? [])
                .SelectMany(static constructor => constructor.Parameters)
                .Where(parameter => Names.Loose(parameter.Name) == Names.Loose(member.Name))
                .Select(static parameter => parameter.GetAttributes().AsEnumerable())
                .FirstOrDefault(static attributes => attributes.Any()) ?? [];
}
