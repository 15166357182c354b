using System.ComponentModel.DataAnnotations.Schema;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace BusinessDb.Runtime.Tests.UserTypes;

public sealed partial class JsonColumnTests() : DatabaseTest("""
    CREATE TABLE profile (
        id serial PRIMARY KEY, name text, settings jsonb NOT NULL DEFAULT '{}', snake json, shape jsonb, odd jsonb,
        element jsonb, node json, elements jsonb[]);
    INSERT INTO profile DEFAULT VALUES;
    """)
{
    [Test]
    public async Task An_edit_changes_only_its_member()
    {
        await SqlAsync("""
            UPDATE profile SET settings = '{"theme": "dark", "newer": 1.10, "Limits": {"a": 1, "b": 2},
                "Rules": [{"Name": "x", "Level": 1, "by": 1}, {"Name": "y", "Level": 2, "by": 2},
                    {"Name": "z", "Level": 3, "by": 3}]}'
            """);
        var profile = await Profile.FetchAsync(Db, 1);

        profile.Settings.Theme = "light";
        profile.Settings.Limits.Remove("a");
        profile.Settings.Rules = [new("z", 3), new("new", 0), new("y", 20)];
        await profile.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT settings::text FROM profile"),
            Is.EqualTo("""
                {"Rules": [{"by": 3, "Name": "z", "Level": 3}, {"Name": "new", "Level": 0}, {"by": 2, "Name": "y", "Level": 20}],
                "newer": 1.10, "theme": "light", "Limits": {"b": 2}}
                """.ReplaceLineEndings(" ")));
    }

    [Test]
    public async Task Unedited_json_is_no_edit_and_keeps_its_text()
    {
        await SqlAsync("""UPDATE profile SET snake = '{ "font_size":  12, "x": 1 }', node = '[ 1,  2 ]', shape = 'null'""");
        var profile = await Profile.FetchAsync(Db, 1);

        (profile.Snake, profile.Settings, profile.Node) = (new() { FontSize = 12 }, new(), new JsonArray(1, 2));
        Assert.That((profile.IsModified, profile.Shape), Is.EqualTo((false, (Shape?)null)));
        await profile.RewriteAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT concat_ws('|', settings, snake, node, shape) FROM profile"),
            Is.EqualTo("""{}|{ "font_size":  12, "x": 1 }|[ 1,  2 ]|null"""));
    }

    [Test]
    public async Task A_merge_keeps_the_members_that_a_newer_program_added([Values] bool theyChangedTheTheme)
    {
        var profile = await Profile.FetchAsync(Db, 1);
        await SqlAsync($$"""UPDATE profile SET settings = '{"newer": 1{{(theyChangedTheTheme ? ", \"Theme\": \"x\"" : "")}}}'""");

        profile.Settings.Theme = "mine";
        var conflict = (await profile.TrySaveAsync(Db)).Conflict!;
        Assert.That(conflict.Fields.Single().Clashes, Is.EqualTo(theyChangedTheTheme));
        conflict.Merge(_ => MergeChoice.Mine);
        await profile.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT settings::text FROM profile"), Is.EqualTo("""{"Theme": "mine", "newer": 1}"""));
    }

    [Test]
    public async Task Unknown_members_outlast_a_refetch_a_rollback_and_a_second_save()
    {
        var profile = await Profile.FetchAsync(Db, 1);
        await SqlAsync("""UPDATE profile SET settings = '{"newer": 1}'""");
        await profile.RefetchAsync(Db);
        await using (var transaction = await Db.BeginTransactionAsync())
        {
            profile.Settings.Theme = "undone";
            await profile.SaveAsync(transaction);
        }

        await profile.SaveAsync(Db);
        profile.Settings.FontSize = 9;
        await profile.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT settings::text FROM profile"),
            Is.EqualTo("""{"Theme": "undone", "newer": 1, "FontSize": 9}"""));
    }

    [Test]
    public async Task It_is_an_argument_a_hole_a_result_and_a_member_of_a_plain_row()
    {
        var settings = new Settings { Theme = "ü" };

        var created = await Profile.CreateAsync(Db, settings, new Circle(2));

        Assert.That(created.Shape, Is.EqualTo(new Circle(2)));
        Assert.That(
            await Profile.QueryAsync(Db, $"SELECT *, xmin FROM profile WHERE settings = {settings}"), Has.Count.EqualTo(1));
        Assert.That((await created.StoredAsync(Db)).Theme, Is.EqualTo("ü"));
        Assert.That((await Profile.EchoAsync(Db, [new("a", 1)])).Rules, Is.EqualTo([new Rule("a", 1)]));
    }

    [Test]
    public async Task Elements_and_nodes_need_no_attribute()
    {
        var profile = await Profile.FetchAsync(Db, 1);
        profile.ApplyJson(JsonElement.Parse("""{ "element": { "b": 1, "a": [] }, "node": { "b": 1 }, "elements": [1, "x"] }"""));
        await profile.SaveAsync(Db);

        var again = await Profile.FetchAsync(Db, 1);
        again.Node!["a"] = 2;
        again.Element = profile.Element;
        Assert.That(again.GetChanges().Select(change => change.Field.Name), Is.EqualTo(["Node"]));
        await again.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT concat_ws('|', element, node, elements) FROM profile"),
            Is.EqualTo("""{"a": [], "b": 1}|{"b":1,"a":2}|{1,"\"x\""}"""));
        var part = new JsonObject { ["b"] = 1 };
        Assert.That(await Profile.QueryAsync(Db, $"SELECT *, xmin FROM profile WHERE element @> {part}"), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task ApplyJson_takes_what_the_objects_json_shows_and_no_unknown_member()
    {
        await SqlAsync("""UPDATE profile SET snake = '{"font_size": 12, "newer": 1}'""");
        var profile = await Profile.FetchAsync(Db, 1);
        var shown = JsonSerializer.SerializeToNode(profile, JsonSerializerOptions.Web)!["snake"]!;

        shown["fontSize"] = 14;
        profile.ApplyJson(JsonElement.Parse($$"""{ "snake": {{shown}} }"""));
        await profile.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT snake::text FROM profile"), Is.EqualTo("""{"font_size":14,"newer":1}"""));
        Assert.That(profile.FormatFields()["Snake"], Does.Contain("\"font_size\":14"));
        Assert.That(
            () => profile.ApplyJson(JsonElement.Parse("""{ "snake": { "fontSise": 1 } }""")), Throws.TypeOf<JsonException>());
    }

    [TestCase("""{ "limits": null }""")]
    [TestCase("""{ "rules": [{ "name": null, "level": 1 }] }""")]
    [TestCase("""{ "rules": [{ "level": 1 }] }""")]
    [TestCase("""{ "theme": "\\\u0000" }""")]
    public async Task ApplyJson_refuses_a_null_that_the_type_forbids_and_a_nul_that_jsonb_does(string settings)
    {
        var profile = await Profile.FetchAsync(Db, 1);

        Assert.That(
            () => profile.ApplyJson(JsonElement.Parse($$"""{ "settings": {{settings}} }""")), Throws.TypeOf<JsonException>());
        Assert.That(profile.IsModified, Is.False);
    }

    [Test]
    public async Task A_nul_is_refused_by_its_fields_name_and_the_text_of_its_escape_is_stored()
    {
        var profile = await Profile.FetchAsync(Db, 1);

        profile.Settings.Theme = "\0";
        var error = await ThrowsAsync<FieldMappingException>(() => profile.SaveAsync(Db));
        profile.Settings.Theme = @"\u0000";
        await profile.SaveAsync(Db);

        Assert.That(error.Message, Does.Contain("Profile.Settings").And.Contain("NUL"));
        Assert.That(await ScalarAsync<string>("SELECT settings->>'Theme' FROM profile"), Is.EqualTo(@"\u0000"));
    }

    [TestCase("""{"FontSize": "secret"}""", "its JSON does not fit Settings")]
    [TestCase("""{"Limits": {"secret": []}}""", "its JSON does not fit Settings")]
    [TestCase("null", "converts to null")]
    public async Task Json_that_does_not_fit_is_named_and_not_quoted(string json, string problem)
    {
        await SqlAsync($"UPDATE profile SET settings = '{json}'");

        var error = await ThrowsAsync<FieldMappingException>(() => Profile.FetchAsync(Db, 1));

        Assert.That(
            error.ToString(),
            Does.Contain("Profile.Settings cannot read the column \"settings\"").And.Contain(problem).And.Not.Contain("secret"));
    }

    [TestCase("{}", "would not be read back")]
    [TestCase("""{"FormerName": "old"}""", "would undo this edit")]
    public async Task An_edit_that_would_not_be_read_back_is_refused(string json, string problem)
    {
        await SqlAsync($"UPDATE profile SET odd = '{json}'");
        var profile = await Profile.FetchAsync(Db, 1);

        if (profile.Odd!.Name is null)
        {
            profile.Odd.Unsettable.Add(1);
        }
        else
        {
            profile.Odd.Name = "new";
        }

        Assert.That((await ThrowsAsync<FieldMappingException>(() => profile.SaveAsync(Db))).Message, Does.Contain(problem));
        Assert.That(profile.IsModified, Is.True);
    }

    [Test]
    public async Task An_element_of_a_sorted_set_keeps_its_own_unknown_members()
    {
        await SqlAsync("""
            UPDATE profile SET odd = '{"Sorted": [{"Name": "b", "Level": 2, "by": 2}, {"Name": "a", "Level": 1, "by": 1}]}'
            """);
        var profile = await Profile.FetchAsync(Db, 1);

        profile.Odd!.Sorted.Remove(new("a", 1));
        await profile.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT odd->>'Sorted' FROM profile"),
            Is.EqualTo("""[{"by": 2, "Name": "b", "Level": 2}]"""));
    }

    [Test]
    public async Task A_member_that_the_serializer_cannot_see_into_is_refused()
    {
        var error = await ThrowsAsync<FieldMappingException>(() => StampAsync(Db, new(NodaTime.Instant.FromUnixTimeSeconds(1))));

        Assert.That(error.Message, Does.Contain("'stamp'").And.Contain("Instant shows none of its state"));
    }

    [ExecuteSql("UPDATE profile SET odd = @stamp")]
    private static partial Task StampAsync(BusinessDatabase db, [JsonColumn] Stamp stamp);

    private sealed record Stamp(NodaTime.Instant? At);

    internal sealed class Settings
    {
        public string? Theme { get; set; }
        public int FontSize { get; set; } = 11;
        public Dictionary<string, int> Limits { get; set; } = [];
        public List<Rule> Rules { get; set; } = [];
    }

    internal sealed record Rule(string Name, int Level) : IComparable<Rule>
    {
        public int CompareTo(Rule? other) => Level.CompareTo(other?.Level);
    }

    internal sealed class Odd
    {
        public string? Name { get; set; }
        public string FormerName { set => Name = value; }
        public List<int> Unsettable { get; } = [];
        public SortedSet<Rule> Sorted { get; set; } = [];
    }

    internal sealed class Font
    {
        public int FontSize { get; set; }
    }

    [JsonDerivedType(typeof(Circle), "circle")]
    internal abstract record Shape;

    internal sealed record Circle(int R) : Shape;

    internal sealed record Echo([JsonColumn] List<Rule> Rules);

    [JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
    [JsonSerializable(typeof(Font))]
    internal sealed partial class SnakeContext : JsonSerializerContext;

    [FetchSql("SELECT *, xmin FROM profile WHERE id = @id")]
    [StoreSql("""
        UPDATE profile SET settings = @settings, snake = @snake, shape = @shape, odd = @odd, element = @element, node = @node,
            elements = @elements
        WHERE id = @id AND xmin = @xmin RETURNING xmin
        """)]
    internal sealed partial class Profile
    {
        public partial int Id { get; }
        [Updatable, JsonColumn] public partial Settings Settings { get; set; }
        [Updatable, JsonColumn(typeof(SnakeContext)), Column(TypeName = "json")] public partial Font? Snake { get; set; }
        [Updatable, JsonColumn] public partial Shape? Shape { get; set; }
        [Updatable, JsonColumn] public partial Odd? Odd { get; set; }
        [Updatable] public partial JsonElement? Element { get; set; }
        [Updatable, Column(TypeName = "json")] public partial JsonNode? Node { get; set; }
        [Updatable] public partial JsonElement[]? Elements { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [CreateSql("INSERT INTO profile (settings, shape) VALUES (@settings, @outline) RETURNING id")]
        public static partial Task<Profile> CreateAsync(BusinessDatabase db, Settings settings, Shape outline);

        [QuerySql("SELECT @rules AS rules")]
        public static partial Task<Echo> EchoAsync(BusinessDatabase db, [JsonColumn] List<Rule> rules);

        [QuerySql("SELECT settings FROM profile WHERE id = @id")]
        public partial Task<Settings> StoredAsync(BusinessDatabase db);

        [ExecuteSql("UPDATE profile SET settings = @settings, snake = @snake, node = @node, shape = @shape WHERE id = @id")]
        public partial Task RewriteAsync(BusinessDatabase db);
    }
}
