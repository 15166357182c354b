using System.Globalization;

namespace BusinessDb.Tool.ParseTrees;

/// <summary>
/// One node of a PostgreSQL parse tree. Fields come and go between server versions, so a missing one reads as empty.
/// </summary>
internal sealed class Node(string kind, Dictionary<string, object?> fields)
{
    /// <summary>The node's tag, such as <c>QUERY</c> or <c>VAR</c>.</summary>
    public string Kind => kind;

    public Node? this[string field] => fields.GetValueOrDefault(field) as Node;

    public bool Has(string field) => fields.GetValueOrDefault(field) is not null;

    public string? Text(string field) => fields.GetValueOrDefault(field) as string;

    public bool Flag(string field) => Text(field) == "true";

    public int Number(string field) => Text(field) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : 0;

    public uint Oid(string field) => Text(field) is { } text ? uint.Parse(text, CultureInfo.InvariantCulture) : 0;

    /// <summary>The items of a list: nodes, strings, lists, or null where PostgreSQL has left a gap.</summary>
    public IReadOnlyList<object?> Items(string field) => fields.GetValueOrDefault(field) as List<object?> ?? [];

    public IReadOnlyList<Node> Nodes(string field) => [.. Items(field).OfType<Node>()];

    /// <summary>This node and all below it, without the insides of subqueries.</summary>
    public IEnumerable<Node> DescendantsAndSelf() =>
        fields.Values.SelectMany(NodesIn).Where(child => child.Kind != "QUERY")
            .SelectMany(child => child.DescendantsAndSelf()).Prepend(this);

    /// <summary>The queries that stand directly in this one: in its FROM, its WITH or an expression.</summary>
    public IEnumerable<Node> Subqueries() => DescendantsAndSelf().SelectMany(node => node.Queries);

    private IEnumerable<Node> Queries => fields.Values.SelectMany(NodesIn).Where(child => child.Kind == "QUERY");

    private static IEnumerable<Node> NodesIn(object? value) => value switch
    {
        Node node => [node],
        List<object?> list => list.SelectMany(NodesIn),
        _ => [],
    };
}
