using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Source;

/// <summary>A model, and where in the source its parts come from.</summary>
internal sealed record TypeSource(TypeModel Model, Origins Origins);

/// <summary>Reads a type's model from its symbol, with or without the generated code, and despite errors.</summary>
internal static class TypeReader
{
    /// <summary>Gives null for a type with none of our attributes on it or its members.</summary>
    public static TypeSource? Read(INamedTypeSymbol type)
    {
        var members = type.GetMembers().Where(static member => !member.IsGenerated()).ToList();
        var methods = members.OfType<IMethodSymbol>()
            .Where(static method => method.GetAttributes().Any(static attribute => attribute.Role() is not null))
            .ToList();
        var isBusinessClass = type.GetAttributes().Any(static attribute => attribute.Role() <= SqlRole.Delete)
            || members.OfType<IPropertySymbol>().Any(FieldReader.IsMarked);
        if ((!isBusinessClass && methods.Count == 0) || !type.Declarations().Any())
        {
            return null;
        }

        var origins = new Origins();
        var inherited = InheritedNames(type, isBusinessClass);
        HashSet<string> taken =
        [
            type.Name, .. inherited, .. members.Select(static member => member.Name),
            .. type.TypeParameters.Select(static parameter => parameter.Name),
            .. methods.SelectMany(static method => method.Parameters, static (_, parameter) => parameter.Name),
        ];

        var (fields, lists) = (new List<FieldModel>(), new List<ListModel>());
        var names = new HashSet<string>();
        foreach (var property in isBusinessClass ? members.OfType<IPropertySymbol>() : [])
        {
            // A second property of one name is the compiler's to report.
            if (FieldReader.Read(property, inherited, taken, origins) is not { } field || !names.Add(field.Name))
            {
                continue;
            }

            if (ChildListReader.IsList(property))
            {
                lists.Add(ChildListReader.Read(property, origins.Add(field, property), origins));
            }
            else
            {
                fields.Add(origins.Add(field, property));
            }
        }

        var (flaw, culprit) = TypeFlaws.Find(type, isBusinessClass);
        var model = new TypeModel(ReadName(type), flaw, isBusinessClass)
        {
            Culprit = culprit.Name,
            BaseClass = TypeFlaws.UsersBase(type)?.Name,
            Fetch = ReadStatements(type, SqlRole.Fetch, origins) is [var fetch, ..] ? fetch : null,
            Inserts = ReadStatements(type, SqlRole.Insert, origins),
            Stores = ReadStatements(type, SqlRole.Store, origins),
            Deletes = ReadStatements(type, SqlRole.Delete, origins),
            Fields = [.. fields],
            Lists = [.. lists],
            PlainProperties = isBusinessClass ? [.. PlainPropertyReader.Read(members, origins)] : [],
            Methods = methods.Count == 0 ? [] : [.. methods.Select(new MethodReader(type, fields, origins).Read)],
            Namesakes = isBusinessClass ? [.. ReadNamesakes(type, members, fields, origins)] : [],
            Validation = isBusinessClass ? ValidationReader.Read(type, origins) : null,
            ModelClass = taken.Claim(GeneratedNames.ModelClass),
            IndexerName = members.Find(static member => member is IPropertySymbol { IsIndexer: true, Name: "this[]" })
                ?.MetadataName ?? GeneratedNames.Indexer,
            HasRequiredMembers = members.Concat(type.BaseTypes().SelectMany(static each => each.GetMembers()))
                .Any(static each => each is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true }),
        };
        return new TypeSource(origins.Add(model, culprit), origins);
    }

    public static SqlModel ReadSql(AttributeData attribute)
    {
        var isEvaluated = attribute.ConstructorArguments is [{ Kind: TypedConstantKind.Primitive }]
            && attribute.NamedArguments.All(static argument => argument.Value.Kind != TypedConstantKind.Error);
        return new SqlModel(attribute.Role()!.Value, isEvaluated ? attribute.Text() ?? "" : null)
        {
            Unchecked = attribute.Option(nameof(SqlModel.Unchecked)) is true,
            SelfChecked = attribute.Option(nameof(SqlModel.SelfChecked)) is true,
            OnlyWhenChanged = attribute.Option(nameof(SqlModel.OnlyWhenChanged)) is true,
            AllColumns = attribute.Option(nameof(SqlModel.AllColumns)) is true,
        };
    }

    private static EquatableArray<SqlModel> ReadStatements(INamedTypeSymbol type, SqlRole role, Origins origins)
    {
        var attributes = type.GetAttributes().Where(attribute => attribute.Role() == role).ToList();
        return
        [
            .. attributes.Select(attribute => origins.Add(
                ReadSql(attribute) with { IsOnAnotherPart = PartOf(attribute) != PartOf(attributes[0]) }, attribute)),
        ];

        static SyntaxNode? PartOf(AttributeData attribute) =>
            attribute.ApplicationSyntaxReference?.GetSyntax().Parent?.Parent;
    }

    private static TypeName ReadName(INamedTypeSymbol type)
    {
        var nesting = type.SelfAndContainers().Reverse().ToList();
        var @namespace = type.ContainingNamespace.IsGlobalNamespace
            ? null
            : type.ContainingNamespace.Erased().Substring("global::".Length);
        var metadata = string.Join("+", nesting.Select(static each => each.MetadataName));
        return new TypeName(
            type.Name,
            type.Erased(),
            @namespace is null ? metadata : $"{@namespace.Replace("@", "")}.{metadata}",
            @namespace,
            [.. nesting.Select(Header)]);
    }

    private static string Header(INamedTypeSymbol type)
    {
        var keyword = (type.TypeKind, type.IsRecord) switch
        {
            (TypeKind.Interface, _) => "interface",
            (TypeKind.Struct, true) => "record struct",
            (TypeKind.Struct, false) => "struct",
            (_, true) => "record",
            _ => "class",
        };
        var parameters = type.TypeParameters.Select(static parameter => parameter.Variance switch
        {
            VarianceKind.In => "in ",
            VarianceKind.Out => "out ",
            _ => "",
        } + Names.Escaped(parameter.Name));
        return $"partial {keyword} {Names.Escaped(type.Name)}"
            + (type.Arity == 0 ? "" : $"<{string.Join(", ", parameters)}>");
    }

    private static HashSet<string> InheritedNames(INamedTypeSymbol type, bool isBusinessClass)
    {
        // Before the generated part exists, the class does not yet derive from BusinessObject.
        var businessObject = isBusinessClass
            ? type.GetAttributes().FirstOrDefault(static attribute => attribute.Role() is not null)
                ?.AttributeClass!.ContainingAssembly.GetTypeByMetadataName("BusinessDb.BusinessObject")
            : null;
        return
        [
            .. type.BaseTypes().Concat(businessObject is null ? [] : [businessObject])
                .SelectMany(static each => each.GetMembers())
                .Where(member => member.DeclaredAccessibility switch
                {
                    Accessibility.Private => false,
                    Accessibility.Internal or Accessibility.ProtectedAndInternal =>
                        SymbolEqualityComparer.Default.Equals(member.ContainingAssembly, type.ContainingAssembly),
                    _ => member is not IMethodSymbol { MethodKind: MethodKind.Destructor },
                })
                .Select(static member => member.Name),
        ];
    }

    private static IEnumerable<Namesake> ReadNamesakes(
        INamedTypeSymbol type, List<ISymbol> members, List<FieldModel> fields, Origins origins)
    {
        HashSet<string> hooks =
        [
            .. fields.Where(static field => field.IsUpdatable)
                .SelectMany(static field => new[] { GeneratedNames.Changing(field), GeneratedNames.Changed(field) }),
        ];
        var inserts = type.Has("InsertSqlAttribute");
        return members.Append(type)
            .Where(member => GeneratedNames.IsFixedMember(member.Name)
                || (inserts && GeneratedNames.IsForInserting(member.Name))
                || (hooks.Contains(member.Name) && !ImplementsHook(member)))
            .Select(member => origins.Add(new Namesake(member.Name, ParameterTypes(member)), member));

        static bool ImplementsHook(ISymbol member) =>
            member is IMethodSymbol { IsPartialDefinition: false }
            && member.Declarations().Any(static syntax =>
                syntax is MethodDeclarationSyntax method && method.Modifiers.Any(SyntaxKind.PartialKeyword));

        static string? ParameterTypes(ISymbol member) => member is IMethodSymbol method
            ? string.Join(", ", method.Parameters.Select(static parameter =>
                (parameter.RefKind == RefKind.None ? "" : "ref ") + parameter.Type.Erased()))
            : null;
    }
}
