using System.CommandLine;
using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Describing;
using BusinessDb.Tool.Projects;

namespace BusinessDb.Tool.Scaffolding;

internal sealed class ScaffoldCommand : ToolCommand
{
    private readonly Argument<string[]> _relations = new("schema.relation")
    {
        Description = "The tables and views to write classes for.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string[]> _schemas = new("--schema")
    {
        HelpName = "name",
        Description = "Takes all tables and views of this schema. May be repeated.",
    };

    private readonly Option<string> _namespace = new("--namespace")
    {
        HelpName = "name",
        Description = "The namespace of the classes.",
        Required = true,
    };

    private readonly Option<string> _output = new("--output")
    {
        HelpName = "folder",
        Description = "Where the files go. It is created if need be.",
        Required = true,
    };

    private readonly Option<string[]> _key = new("--key")
    {
        HelpName = "column,...",
        Description = "The columns to fetch a row by, in place of the key that the tool finds. For one relation only.",
    };

    private readonly Option<bool> _force = new("--force") { Description = "Overwrites files that exist." };

    public ScaffoldCommand()
        : base(
            "scaffold",
            "Writes a class for each table or view, with a checked write for each table that it can write.",
            "businessdb scaffold clinic.v_patients --namespace Clinic --output Model\n" +
            "businessdb scaffold --schema clinic --namespace Clinic --output Model")
    {
        Arguments.Add(_relations);
        foreach (var option in (Option[])[_schemas, _namespace, _output, _key, _force])
        {
            Options.Add(option);
        }
    }

    public override async Task<ExitCode> RunAsync(Invocation invocation, CancellationToken cancellationToken)
    {
        var (arguments, terminal) = (invocation.Arguments, invocation.Terminal);
        var (names, schemas) = (arguments.GetValue(_relations) ?? [], arguments.GetValue(_schemas) ?? []);
        var (@namespace, output) = (arguments.GetRequiredValue(_namespace), arguments.GetRequiredValue(_output));
        string[] key =
        [
            .. (arguments.GetValue(_key) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)),
        ];
        var mistake = names.Length + schemas.Length == 0 ? "Name a table or a view, or a schema with --schema."
            : Array.Find(names, name => name.StartsWith("--", StringComparison.Ordinal)) is { } unknown
                ? $"There is no option {unknown.Split('=')[0]}. See 'businessdb scaffold --help'."
            : key.Length > 0 && (names.Length != 1 || schemas.Length > 0) ? "--key goes with one table or view only."
            : !CSharpNames.IsNamespace(@namespace) ? $"'{@namespace}' is no C# namespace. Write it like Clinic.Model."
            : string.IsNullOrWhiteSpace(output) || File.Exists(output) ? $"--output needs a folder, not '{output}'."
            : null;
        if (mistake is not null)
        {
            throw new ToolException(mistake);
        }

        await using var session = await DescribingSession.OpenAsync(invocation.Database, cancellationToken);
        terminal.ShowProgress("Reading the catalog");
        var finder = new RelationFinder(session);
        Relation[] relations = [.. names.Select(finder.Named).Concat(schemas.SelectMany(finder.InSchema)).Distinct()];

        var written = 0;
        foreach (var (relation, className) in relations.Zip(CSharpNames.OfClasses(relations)))
        {
            var name = StatementText.Printable(relation.SqlName);
            terminal.ShowProgress($"Tracing {name}");
            var (plan, obstacle) = await new ClassPlanner(session)
                .PlanAsync(relation, className, key, cancellationToken);
            var path = Path.Combine(output, className + ".cs");
            if (plan is null || (File.Exists(path) && !arguments.GetValue(_force)))
            {
                terminal.WriteLine($"Left out {name}: {obstacle ?? $"{path} exists. Overwrite it with --force"}.");
                continue;
            }

            Directory.CreateDirectory(output);
            AtomicFile.Write(path, ClassText.Write(plan, @namespace), overwrite: arguments.GetValue(_force));
            terminal.WriteLine($"{path}: {name}, {Summary(plan)}");
            written++;
        }

        terminal.WriteLine($"Wrote {written} of {relations.Length}.");
        return written == relations.Length ? ExitCode.Fine : ExitCode.ProblemsFound;
    }

    private static string Summary(ClassPlan plan) => plan.Writes.Count == 0
        ? "read-only"
        : StatementText.Printable($"writes {string.Join(" and ", plan.Writes.Select(write => write.Table.SqlName))}");
}
