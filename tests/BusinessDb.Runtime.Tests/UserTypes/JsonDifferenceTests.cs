using System.ComponentModel.DataAnnotations.Schema;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;

namespace BusinessDb.Runtime.Tests.UserTypes;

/// <summary>
/// Each stored object has a member that the type does not know, "was", which names it. Random edits are made in place, so a
/// C# object's identity says which "was" its JSON must still have.
/// </summary>
public sealed partial class JsonDifferenceTests() : DatabaseTest("CREATE TABLE doc (id int PRIMARY KEY, tree jsonb, text json)")
{
    private readonly PCG _seeded = PCG.Parse("0000000000F3");
    private int _ids;

    [Test]
    public async Task Whatever_the_edit_it_reads_back_and_unknown_members_stay_where_they_were()
    {
        var rows = Enumerable.Range(0, 300).Select(id => $"({id}, '{Stored(Grow(3)).ToJsonString()}'::json)");
        await SqlAsync($"INSERT INTO doc SELECT id, json, json FROM (VALUES {string.Join(", ", rows)}) AS made (id, json)");
        var docs = await Doc.QueryAsync(Db, $"SELECT *, xmin FROM doc ORDER BY id");
        var wasRead = docs.SelectMany(doc => All(doc.Tree).Concat(All(doc.Text))).ToHashSet();

        // The second round builds on a save that returned nothing.
        for (var round = 0; round < 2; round++)
        {
            foreach (var tree in docs.SelectMany(doc => new[] { doc.Tree, doc.Text }))
            {
                Array.ForEach([.. All(tree).Where(_ => Pick(3) == 0)], Edit);
            }

            await Db.SaveAllAsync(docs);
            var again = await Doc.QueryAsync(Db, $"SELECT *, xmin FROM doc ORDER BY id");
            var stored = await Doc.StoredAsync(Db);
            foreach (var (doc, read, json) in docs.Zip(again, stored))
            {
                Assert.That(AreEqual(read.Tree, doc.Tree) && AreEqual(read.Text, doc.Text), $"Row {doc.Id} reads back.");
                AssertUnknownMembers(doc.Tree, json.Tree, wasRead);
                AssertUnknownMembers(doc.Text, json.Text, wasRead);
            }
        }
    }

    private static bool AreEqual(Node left, Node right) =>
        JsonNode.DeepEquals(JsonSerializer.SerializeToNode(left), JsonSerializer.SerializeToNode(right));

    private static void AssertUnknownMembers(Node node, JsonNode json, HashSet<Node> wasRead)
    {
        var was = json["was"]?.GetValue<int>();
        if (wasRead.Contains(node))
        {
            Assert.That(was, Is.EqualTo(node.Id), json.Root.ToJsonString());
        }

        Assert.That(json["Map"]?.AsObject().Select(entry => entry.Key) ?? [], Is.EquivalentTo(node.Map.Keys));
        foreach (var (index, element) in node.List.Index())
        {
            Assert.That(wasRead.Contains(element) || json["List"]![index]!["was"] is null, "A new element inherits nothing.");
            AssertUnknownMembers(element, json["List"]![index]!, wasRead);
        }

        node.Map.ToList().ForEach(entry => AssertUnknownMembers(entry.Value, json["Map"]![entry.Key]!, wasRead));
        if (node.Next is not null)
        {
            AssertUnknownMembers(node.Next, json["Next"]!, wasRead);
        }
    }

    private static IEnumerable<Node> All(Node node) =>
        node.List.Concat(node.Map.Values).Concat(node.Next is null ? [] : [node.Next]).SelectMany(All).Prepend(node);

    private int Pick(int count) => Gen.Int[0, count - 1].Generate(_seeded, null, out _);

    private Node Grow(int depth) => new()
    {
        Id = ++_ids,
        Count = Pick(3),
        Name = new[] { null, "", "ü \"x\"" }[Pick(3)],
        Next = depth > 0 && Pick(3) == 0 ? Grow(depth - 1) : null,
        List = [.. Enumerable.Range(0, depth == 0 ? 0 : Pick(4)).Select(_ => Grow(Pick(depth)))],
        Map = Enumerable.Range(0, depth == 0 ? 0 : Pick(3)).ToDictionary(i => "aA"[i].ToString(), _ => Grow(0)),
    };

    /// <summary>As another program might have written it: defaults left out, a name in another case, and a member more.</summary>
    private JsonObject Stored(Node node)
    {
        var json = new JsonObject { ["was"] = node.Id, ["Id"] = node.Id };
        Add(Pick(2) == 0 ? "count" : "Count", node.Count, isDefault: node.Count == 1);
        Add("Name", node.Name, node.Name is null);
        Add("Next", node.Next is null ? null : Stored(node.Next), node.Next is null);
        Add("List", new JsonArray([.. node.List.Select(Stored)]), node.List.Count == 0);
        Add("Map", new JsonObject(node.Map.Select(each => KeyValuePair.Create(each.Key, (JsonNode?)Stored(each.Value)))), false);
        return json;

        void Add(string name, JsonNode? value, bool isDefault)
        {
            if (!isDefault || Pick(2) == 0)
            {
                json[name] = value;
            }
        }
    }

    private void Edit(Node node)
    {
        Action[] edits =
        [
            () => node.Count = Pick(3),
            () => node.Name = Pick(2) == 0 ? null : $"name {Pick(9)}",
            () => node.Next = Pick(2) == 0 ? null : Grow(1),
            () => node.List.Insert(Pick(node.List.Count + 1), Grow(0)),
            () => node.List.RemoveAll(_ => Pick(2) == 0),
            () => node.List.Reverse(),
            () => node.Map.Remove(Pick(2) == 0 ? "a" : "A"),
            () => node.Map.TryAdd($"key {Pick(2)}", Grow(0)),
        ];
        edits[Pick(edits.Length)]();
    }

    internal sealed class Node
    {
        public int Id { get; set; }
        public int Count { get; set; } = 1;
        public string? Name { get; set; }
        public Node? Next { get; set; }
        public List<Node> List { get; set; } = [];
        public Dictionary<string, Node> Map { get; set; } = [];
    }

    [FetchSql("SELECT *, xmin FROM doc WHERE id = @id")]
    [StoreSql("UPDATE doc SET tree = @tree, text = @text WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Doc
    {
        public partial int Id { get; }
        [Updatable, JsonColumn] public partial Node Tree { get; set; }
        [Updatable, JsonColumn, Column(TypeName = "json")] public partial Node Text { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [QuerySql("SELECT tree, text FROM doc ORDER BY id")]
        public static partial Task<List<(JsonNode Tree, JsonNode Text)>> StoredAsync(BusinessDatabase db);
    }
}
