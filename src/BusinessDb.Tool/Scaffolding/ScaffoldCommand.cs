using System.CommandLine;
using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Describing;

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

    private readonly Option<string[]> _children = new("--child")
    {
        HelpName = "parent:child[:column]",
        Description = "Takes both tables, and makes the second a list in the first, along its foreign key. May be repeated.",
    };

    private readonly Option<bool> _enums = new("--enums") { Description = "Writes a C# enum for each PostgreSQL enum." };

    private readonly Option<bool> _keepPlurals = new("--keep-plurals")
    {
        Description = "Names the class for employees Employees, not Employee.",
    };

    public ScaffoldCommand()
        : base(
            "scaffold",
            "Writes a class for each table or view, with a checked write for each table that it can write.",
            "businessdb scaffold clinic.v_patients --namespace Clinic --output Model\n" +
            "businessdb scaffold --schema clinic --namespace Clinic --output Model\n" +
            "businessdb scaffold --child invoice:invoice_line --enums --namespace Shop --output Model")
    {
        Arguments.Add(_relations);
        foreach (var option in (Option[])[_schemas, _namespace, _output, _key, _children, _enums, _keepPlurals, _force])
        {
            Options.Add(option);
        }
    }

    public override async Task<ExitCode> RunAsync(Invocation invocation, CancellationToken cancellationToken)
    {
        var (arguments, terminal) = (invocation.Arguments, invocation.Terminal);
        var (names, schemas) = (arguments.GetValue(_relations) ?? [], arguments.GetValue(_schemas) ?? []);
        var (@namespace, output) = (arguments.GetRequiredValue(_namespace), arguments.GetRequiredValue(_output));
        var children = arguments.GetValue(_children) ?? [];
        string[] key =
        [
            .. (arguments.GetValue(_key) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)),
        ];
        var mistake = names.Length + schemas.Length + children.Length == 0
            ? "Name a table or a view, or a schema with --schema."
            : Array.Find(names, name => name.StartsWith("--", StringComparison.Ordinal)) is { } unknown
                ? $"There is no option {unknown.Split('=')[0]}. See 'businessdb scaffold --help'."
            : key.Length > 0 && (names.Length != 1 || schemas.Length + children.Length > 0)
                ? "--key goes with one table or view only."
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
        var particulars = new Particulars(session.Connection);
        var links = ChildLink.Parse(children, finder, particulars);
        Relation[] relations =
        [
            .. names.Select(finder.Named).Concat(schemas.SelectMany(finder.InSchema))
                .Union(links.SelectMany(link => (Relation[])[link.Parent, link.Child])),
        ];

        var folder = new OutputFolder(output, arguments.GetValue(_force), terminal);

        // A class that an earlier run wrote under its plural name is still that relation's.
        var classNames = CSharpNames.OfClasses(relations, name => arguments.GetValue(_keepPlurals) || folder.Has(name));
        var enums = arguments.GetValue(_enums) ? new EnumTypes(classNames) : null;
        var planner = new ClassPlanner(session, particulars, enums);
        var plans = new OrderedDictionary<Relation, ClassPlan>();
        foreach (var (relation, className) in relations.Zip(classNames))
        {
            terminal.ShowProgress($"Tracing {StatementText.Printable(relation.SqlName)}");
            var (plan, obstacle) = await planner.PlanAsync(relation, className, key, cancellationToken);
            if (plan is null)
            {
                folder.LeaveOut(relation.SqlName, obstacle!);
            }
            else
            {
                plans.Add(relation, plan);
            }
        }

        foreach (var (parent, child, foreignKey) in links)
        {
            (plans[parent], plans[child]) = plans.TryGetValue(parent, out var above) && plans.TryGetValue(child, out var below)
                ? DocumentPlanner.Link(above, below, foreignKey)
                : throw new ToolException($"--child needs a class for both {parent.SqlName} and {child.SqlName}.");
        }

        var written = 0;
        foreach (var (relation, plan) in plans)
        {
            written += folder.TryWrite(plan.Name, ClassText.Write(plan, @namespace), relation.SqlName, Summary(plan)) ? 1 : 0;
        }

        // An enum that is there already serves the new classes too, so it counts as no problem.
        foreach (var plan in enums?.Used ?? [])
        {
            folder.TryWrite(plan.Name, ClassText.Write(plan, @namespace), plan.SqlName, "an enum");
        }

        terminal.WriteLine($"Wrote {written} of {relations.Length}.");
        return written == relations.Length ? ExitCode.Fine : ExitCode.ProblemsFound;
    }

    private static string Summary(ClassPlan plan)
    {
        string?[] verbs =
        [
            plan.Inserted is null ? null : "inserts",
            plan.Writes.Any(write => write.Stored.Count > 0) ? "updates" : null,
            plan.Delete is null ? null : "deletes",
            .. plan.Lists.Select(list => $"holds {list.Child.Relation.SqlName}"),
        ];
        return plan.IsPlainRow ? "a plain row, as no key was found. For a class, name one with --key"
            : verbs.All(verb => verb is null) ? "read-only"
            : plan.Relation.IsTable ? string.Join(", ", verbs.OfType<string>())
            : $"writes {string.Join(" and ", plan.Updates.Select(write => write.Table.SqlName))}";
    }
}
