using BusinessDb.Generators.Rules;
using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.Describing;
using Npgsql;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Finds the tables and views that a command line names.</summary>
internal sealed class RelationFinder
{
    private const string Sql = """
        SELECT c.oid, nspname::text, relname::text, relispartition, pg_table_is_visible(c.oid)
        FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
        WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND relpersistence <> 't'
        ORDER BY nspname, relname
        """;

    private readonly List<Entry> _entries = [];
    private readonly SchemaCatalog _catalog;

    public RelationFinder(DescribingSession session)
    {
        _catalog = session.Catalog;
        using var command = new NpgsqlCommand(Sql, session.Connection);
        using var row = command.ExecuteReader();
        while (row.Read())
        {
            _entries.Add(new(
                row.GetFieldValue<uint>(0), row.GetString(1), row.GetString(2), row.GetBoolean(3), row.GetBoolean(4)));
        }
    }

    /// <summary>Takes a name as SQL spells it, or else literally, since a shell eats quotes.</summary>
    public Relation Named(string name)
    {
        var entry = Find(Unquoted(name)) ?? Find(name) ?? throw new ToolException(
            $"The database has no table or view '{name}'." +
            Nearest(name, _entries.Select(each => name.Contains('.') ? each.Path : each.Name)));
        return _catalog.Relation(entry.Oid);
    }

    /// <summary>A partition is left out, as the class for its whole table serves.</summary>
    public IEnumerable<Relation> InSchema(string name)
    {
        var schema = _entries.Exists(entry => entry.Schema == Unquoted(name)) ? Unquoted(name) : name;
        var entries = _entries.FindAll(entry => entry.Schema == schema && !entry.IsPartition);
        return entries.Count > 0
            ? entries.Select(entry => _catalog.Relation(entry.Oid))
            : throw new ToolException(
                $"The database has no table or view in a schema '{name}'." +
                Nearest(name, _entries.Select(entry => entry.Schema)));
    }

    private static string Unquoted(string name) => string.Concat(name.Split('"').Select((part, index) =>
        index % 2 == 1 ? part
        : part.Length == 0 && index > 0 && index < name.Count(c => c == '"') ? "\""
        : string.Concat(part.Select(c => char.IsAsciiLetterUpper(c) ? char.ToLowerInvariant(c) : c))));

    private static string Nearest(string name, IEnumerable<string> names) =>
        $" {Suggestion.For(name, names, "Check the name and the connection.")}";

    private Entry? Find(string name) =>
        _entries.Find(entry => entry.Path == name) ?? _entries.Find(entry => entry.IsVisible && entry.Name == name);

    private sealed record Entry(uint Oid, string Schema, string Name, bool IsPartition, bool IsVisible)
    {
        public string Path => $"{Schema}.{Name}";
    }
}
