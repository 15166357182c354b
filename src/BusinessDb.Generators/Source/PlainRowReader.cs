using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Source;

/// <summary>Reads the type of a plain row, from source or from another assembly alike.</summary>
/// <param name="user">The type whose generated code will make the rows.</param>
/// <param name="readValue">Reads a member's type, given the member and the PostgreSQL type that it asks for, if any.</param>
internal sealed class PlainRowReader(INamedTypeSymbol user, Func<ITypeSymbol, ISymbol, string?, ValueModel> readValue)
{
    private const string Schema = "System.ComponentModel.DataAnnotations.Schema";

    /// <summary>Gives null for a type that nobody would mean as a row, such as a collection or one of .NET's own.</summary>
    public RowModel? Read(ITypeSymbol declared)
    {
        if (ValueReader.Underlying(declared) is not INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct } type
            || !type.IsResolved()
            || (!type.IsTupleType && (IsOfFramework(type) || SequenceReader.ElementOf(type) is not null)))
        {
            return null;
        }

        var row = type.IsTupleType
            ? ReadTuple(new(declared.Spelled(), type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat), null), type)
            : ReadNamed(new(declared.Spelled(), type.Name, type.WithNullableAnnotation(default).Spelled()), type);
        return row.Flaw == RowFlaw.None
            && row.Members.GroupBy(static each => each.Column).FirstOrDefault(IsShared) is { } shared
            ? Flawed(row, RowFlaw.SharedColumn, shared.Select(static each => each.Name))
            : row;

        // A required member is set again after the constructor has had it.
        static bool IsShared(IEnumerable<RowMember> alike) => alike.Select(static each => each.Name).Distinct().Count() > 1;
    }

    private static bool IsOfFramework(INamedTypeSymbol type) =>
        type.SpecialType != SpecialType.None || type.Erased().StartsWith("global::System.", StringComparison.Ordinal);

    private static RowModel Flawed(RowModel row, RowFlaw flaw, IEnumerable<string>? culprits = null) =>
        row with { Flaw = flaw, Culprit = string.Join(" and ", culprits?.Select(static name => $"'{name}'") ?? []) };

    private static ITypeSymbol TypeOf(ISymbol member) => (member as IPropertySymbol)?.Type ?? ((IFieldSymbol)member).Type;

    private static AttributeData? Attribute(ISymbol? member, string name) =>
        member?.GetAttributes().FirstOrDefault(attribute => attribute.AttributeClass.Is(Schema, name));

    private static bool IsMapped(ISymbol? member) => Attribute(member, "NotMappedAttribute") is null;

    private static bool IsRequired(ISymbol member) =>
        member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true };

    private static bool IsEmptyAutoProperty(ISymbol member) => member.Declarations().Any(static syntax =>
        syntax is PropertyDeclarationSyntax { Initializer: null, AccessorList: { } list }
        && list.Accessors.All(static accessor => accessor is { Body: null, ExpressionBody: null }));

    private static ISymbol? Namesake(IParameterSymbol parameter, List<ISymbol> state) =>
        state.Find(member => member.Name == parameter.Name)
        ?? state.Find(member => Names.Loose(member.Name) == Names.Loose(parameter.Name));

    private RowModel ReadTuple(RowModel row, INamedTypeSymbol tuple) =>
        tuple.TupleElements.All(static element => element.IsExplicitlyNamedTupleElement)
            ? row with { Members = [.. tuple.TupleElements.Select(each => Member(each.Type, each, parameter: each.Name))] }
            : Flawed(row, RowFlaw.UnnamedElement);

    private RowModel ReadNamed(RowModel row, INamedTypeSymbol type)
    {
        if (type.IsAbstract || type.IsStatic || type.SelfAndContainers().Any(static each => each.IsFileLocal))
        {
            return Flawed(row, type.IsAbstract || type.IsStatic ? RowFlaw.Abstract : RowFlaw.Hidden);
        }

        // A member of a derived type hides or overrides its base's.
        var state = type.BaseTypes().Prepend(type)
            .SelectMany(static each => each.GetMembers())
            .Where(member => member is IPropertySymbol { IsIndexer: false } or IFieldSymbol
                && member is { IsStatic: false, CanBeReferencedByName: true }
                && (member.DeclaredAccessibility == Accessibility.Public || IsRequired(member)))
            .GroupBy(static member => member.Name, static (_, alike) => alike.First())
            .ToList();
        var constructors = Constructors(type, state);
        if (constructors is not [var constructor])
        {
            return Flawed(row, constructors.Count == 0 ? RowFlaw.NoConstructor : RowFlaw.SeveralConstructors);
        }

        var passed = constructor.Parameters.Select(each => (Parameter: each, Member: Namesake(each, state))).ToList();
        var setsRequired = constructor.GetAttributes().Any(static attribute =>
            attribute.AttributeClass.Is("System.Diagnostics.CodeAnalysis", "SetsRequiredMembersAttribute"));
        var rest = state.FindAll(member =>
            (IsRequired(member) && !setsRequired) || !passed.Exists(each => ReferenceEquals(each.Member, member)));
        string[] demanded =
        [
            .. passed.Where(static each => !IsMapped(each.Member) && !each.Parameter.IsOptional)
                .Select(static each => each.Member!.Name),
            .. rest.Where(each => IsRequired(each) && !setsRequired && !(IsMapped(each) && CanSet(each)))
                .Select(static each => each.Name),
        ];
        rest.RemoveAll(static member => !IsMapped(member));

        // A constructor of the user's may compute a property. Without one, it would read as its default in every row.
        var unfilled = rest.FindAll(member => constructor.IsImplicitlyDeclared && !CanSet(member) && IsEmptyAutoProperty(member));
        row = row with
        {
            Members =
            [
                .. passed.Where(static each => IsMapped(each.Member))
                    .Select(each => Member(each.Parameter.Type, each.Member ?? each.Parameter, each.Parameter.Name)),
                .. rest.Where(CanSet).Select(member => Member(TypeOf(member), member, parameter: null)),
            ],
        };
        return demanded.Length > 0 ? Flawed(row, RowFlaw.Demanded, demanded)
            : unfilled.Count > 0 ? Flawed(row, RowFlaw.Unfilled, unfilled.Select(static member => member.Name))
            : row.Members.Count == 0 ? Flawed(row, RowFlaw.NoMembers)
            : row;
    }

    /// <summary>The only constructor; or among several, the longest whose parameters all name members.</summary>
    private List<IMethodSymbol> Constructors(INamedTypeSymbol type, List<ISymbol> state)
    {
        var usable = type.InstanceConstructors
            .Where(each => CanReach(each) && each.Parameters.All(parameter =>
                parameter.RefKind is RefKind.None or RefKind.In && !SymbolEqualityComparer.Default.Equals(parameter.Type, type)))
            .ToList();

        // Every struct has an empty constructor, which says nothing of how its author makes one.
        if (type.IsValueType && usable.Count > 1)
        {
            usable.RemoveAll(static each => each is { IsImplicitlyDeclared: true, Parameters: [] });
        }

        var fitting = usable.FindAll(each => each.Parameters.All(parameter => Namesake(parameter, state) is not null));
        return usable.Count == 1 || fitting.Count == 0
            ? usable
            : fitting.FindAll(each => each.Parameters.Length == fitting.Max(static other => other.Parameters.Length));
    }

    private RowMember Member(ITypeSymbol type, ISymbol member, string? parameter)
    {
        var column = Attribute(member, "ColumnAttribute");
        return new(
            member.Name,
            column?.Text() is { Length: > 0 } name ? name : Names.Column(member.Name),
            readValue(type, member, column?.Option("TypeName") as string),
            parameter);
    }

    private bool CanSet(ISymbol member) => member is IPropertySymbol property
        ? property.SetMethod is { } setter && CanReach(setter)
        : member is IFieldSymbol { IsReadOnly: false } && CanReach(member);

    private bool CanReach(ISymbol member) => member.DeclaredAccessibility switch
    {
        Accessibility.Public => true,
        Accessibility.Internal or Accessibility.ProtectedOrInternal =>
            member.ContainingAssembly.GivesAccessTo(user.ContainingAssembly),
        _ => user.SelfAndContainers().Contains(member.ContainingType.OriginalDefinition, SymbolEqualityComparer.Default),
    };
}
