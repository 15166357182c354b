using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.SchemaRules;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Generators.Source;
using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Connections;
using BusinessDb.Tool.Describing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Tool.Checking;

/// <summary>A project's statements as the live database sees them.</summary>
/// <param name="Compilations">The project, in each of its configurations.</param>
/// <param name="Snapshot">What the database says.</param>
/// <param name="Locations">Where each request's attribute stands, by the request's key.</param>
/// <param name="Rejected">What PostgreSQL does not accept.</param>
/// <param name="Undescribed">What could not be put to it.</param>
internal sealed record Survey(
    IReadOnlyList<CSharpCompilation> Compilations,
    Snapshot Snapshot,
    IReadOnlyDictionary<string, Location> Locations,
    IReadOnlyList<Diagnostic> Rejected,
    IReadOnlyList<Diagnostic> Undescribed)
{
    // A unique index that backs no constraint is reported under its own name.
    private const string ConstraintNames = """
        SELECT conname::text FROM pg_catalog.pg_constraint
        UNION SELECT relname::text FROM pg_catalog.pg_index JOIN pg_catalog.pg_class c ON c.oid = indexrelid WHERE indisunique
        """;

    public static async Task<Survey> TakeAsync(
        CSharpCompilation[] compilations, DescribingSession session, Terminal terminal,
        CancellationToken cancellationToken)
    {
        var (descriptions, locations) = (new Dictionary<string, Description>(), new Dictionary<string, Location>());
        var (rejected, undescribed) = (new List<Diagnostic>(), new List<Diagnostic>());
        var constraints = new HashSet<string>();
        var sources = compilations.SelectMany(
            compilation => TypesIn(compilation.Assembly.GlobalNamespace).Select(TypeReader.Read).OfType<TypeSource>(),
            (compilation, source) => (compilation, source));
        foreach (var (compilation, source) in sources)
        {
            terminal.ShowProgress($"Describing the statements of {source.Model.Name.Simple}");
            var type = new BoundType(source.Model);
            constraints.UnionWith(ConstraintRules.NamedBy(type).Select(each => each.Constraint));
            Description? fetch = null;
            foreach (var statement in type.Statements.Where(each => FixedText.WhyUnchecked(each) is null))
            {
                if (Requests.For(type, statement, fetch) is not { } request)
                {
                    undescribed.Add(Located(WhyNotDescribed(type, statement)));
                    continue;
                }

                if (!descriptions.TryGetValue(request.Key, out var description))
                {
                    (description, _) = await session.TraceAsync(request, cancellationToken);
                    descriptions[request.Key] = description;
                    locations[request.Key] = source.Origins.Locate(new Place(statement.Sql), compilation);
                }

                fetch = statement == type.Fetch ? description : fetch;
                if (description.Rejection is { } rejection)
                {
                    rejected.Add(Located(RejectionRule.Explain(statement, request, rejection)));
                }
            }

            Diagnostic Located(Finding finding) => finding.At(source.Origins.Locate(finding.Place, compilation));
        }

        var snapshot = session.NewSnapshot(descriptions.Values);
        var existing =
            constraints.Count == 0 ? [] : await session.Connection.ListAsync<string>(ConstraintNames, [], cancellationToken);
        foreach (var name in constraints)
        {
            snapshot.Constraints[name] = existing.Contains(name);
        }

        return new Survey(compilations, snapshot, locations, rejected, undescribed);
    }

    private static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol container) =>
        container.GetMembers().OfType<INamespaceOrTypeSymbol>().SelectMany(TypesIn)
            .Concat(container is INamedTypeSymbol type ? [type] : []);

    private static Finding WhyNotDescribed(BoundType type, BoundStatement statement)
    {
        const string Unseen = "Mend it; or, if it comes from a package, run 'dotnet restore'.";
        if (statement.Sql.Text is not null && SqlTextRules.Check(type, statement).FirstOrDefault() is { } mistake)
        {
            return mistake;
        }

        var cause = statement.Sql.Text is null ? $"its SQL is not a constant that can be evaluated. {Unseen}"
            : statement.Parameters.FirstOrDefault(each => each.Value.Flaw != ValueFlaw.None) is { } parameter
                ? $"the type of '{parameter.Name}' is unknown or cannot be sent. {Unseen}"
            : "its method's signature is not supported. The build says how to mend it.";
        return new Finding(
            SchemaDescriptors.NotDescribed, new Place(statement.Sql), $"This statement was left out, because {cause}");
    }
}
