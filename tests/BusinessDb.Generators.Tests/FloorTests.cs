using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Tests;

/// <summary>Holds the runtime's floors. It asks the compiler, since public types keep one namespace on every floor.</summary>
public sealed class FloorTests
{
    private const string FrontDoors = "";

    private static readonly string Root = Repository.PathOf("src/BusinessDb.Runtime");

    // Each may use those before it, and name the front doors' own types.
    private static readonly string[] Floors = ["Values", "Objects", "Connections", "Reading", "Saving", FrontDoors, "Extensions"];

    private static readonly SyntaxTree[] Files =
    [
        .. Directory.EnumerateFiles(Root, "*.cs", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Root, file).Replace('\\', '/'))
            .Where(file => file.Split('/')[0] is not ("bin" or "obj"))
            .Select(file => Build.Parse(File.ReadAllText(Path.Combine(Root, file)), file)),
    ];

    [Test]
    public void Every_folder_is_a_floor() => Assert.That(Files.Select(FloorOf).Distinct(), Is.EquivalentTo(Floors));

    [Test]
    public void No_floor_uses_one_above_it() => Assert.That(UsesOfHigherFloors(Files), Is.Empty);

    [Test]
    public void A_higher_floor_is_noticed_also_when_reached_through_a_front_door() => Assert.That(
        UsesOfHigherFloors(
        [
            Build.Parse("class Door { public Plan Plan; }", "Door.cs"),
            Build.Parse("class Plan;", "Saving/Plan.cs"),
            Build.Parse("class Cell { object Of(Door door) => door.Plan; }", "Values/Cell.cs"),
        ]),
        Is.EqualTo(["Values/Cell.cs uses Saving/Plan.cs"]));

    [Test]
    public void An_internal_type_has_its_folders_namespace() => Assert.That(
        from file in Files
        let declared = file.GetRoot().DescendantNodes().OfType<FileScopedNamespaceDeclarationSyntax>().Single()
        where declared.Members.Any(type => type.Modifiers.Any(modifier => modifier.Text == "internal"))
        where declared.Name.ToString() != string.Join('.', ["BusinessDb", .. file.FilePath.Split('/')[..^1]])
        select file.FilePath,
        Is.Empty);

    private static string FloorOf(SyntaxTree file) => file.FilePath.Split('/') is [var floor, _, ..] ? floor : FrontDoors;

    private static IEnumerable<string> UsesOfHigherFloors(SyntaxTree[] files)
    {
        var empty = Build.Compile("global using System.Linq;");
        var compilation = empty
            .RemoveReferences(empty.References.Where(each => Path.GetFileName(each.Display) == "BusinessDb.dll"))
            .AddSyntaxTrees(files);
        return files.SelectMany(file =>
            from used in FilesUsedBy(compilation.GetSemanticModel(file)).Distinct()
            where FloorOf(used) != FrontDoors && Array.IndexOf(Floors, FloorOf(used)) > Array.IndexOf(Floors, FloorOf(file))
            select $"{file.FilePath} uses {used.FilePath}");
    }

    private static IEnumerable<SyntaxTree> FilesUsedBy(SemanticModel model) =>
        from name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
        from symbol in new[] { model.GetSymbolInfo(name).Symbol, ElementOf(model.GetTypeInfo(name).Type) }
        where symbol is not (null or INamespaceSymbol)
        from declaration in symbol.DeclaringSyntaxReferences
        select declaration.SyntaxTree;

    private static ITypeSymbol? ElementOf(ITypeSymbol? type) => type is IArrayTypeSymbol array ? array.ElementType : type;
}
