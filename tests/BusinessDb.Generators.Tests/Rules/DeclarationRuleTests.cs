namespace BusinessDb.Generators.Tests.Rules;

public sealed class DeclarationRuleTests
{
    private const string Query = """[QuerySql("SELECT 1")] public static """;

    [TestCase("class Item", "BDB001 at Item")]
    [TestCase("file partial class Item", "BDB002 at Item")]
    [TestCase("partial record Item", "BDB002 at Item")]
    [TestCase("partial struct Item", "BDB002 at Item")]
    [TestCase("partial record struct Item", "BDB002 at Item")]
    [TestCase("abstract partial class Item", "BDB002 at Item")]
    [TestCase("partial class Item<T>", "BDB002 at Item")]
    [TestCase("partial class Item(int unused)", "BDB003 at Item")]
    [TestCase("partial class Item : Exception", "BDB004 at Exception")]
    [TestCase("partial class Item : Picky", "BDB004 at Picky")]
    [TestCase("partial class Item : Other", "BDB004 at Other")]
    [TestCase("partial class Fields", "BDB008 at Fields")]
    public void This_kind_of_class_is_refused(string header, string finding)
    {
        const string Picky = "abstract class Picky(int size) : BusinessObject { public int Size => size; }";
        const string Other =
            """[FetchSql("SELECT @id AS id")] partial class Other { public partial int Id { get; } }""";
        Assert.That(new Build(Example.Class(header: header), Picky, Other).Findings, Is.EqualTo([finding]));
    }

    [TestCase("class Outer", "BDB001 at Outer")]
    [TestCase("partial class Outer<T>", "BDB002 at Item")]
    public void This_kind_of_container_is_refused(string header, string finding) =>
        Assert.That(new Build($"{header} {{ {Example.Class()} }}").Findings, Is.EqualTo([finding]));

    [Test]
    public void A_static_class_is_refused() => Assert.That(
        new Build("""[FetchSql("SELECT 1")] static partial class Item;""").Findings, Does.Contain("BDB002 at Item"));

    [TestCase("public Item() { }", "BDB003 at Item")]
    [TestCase("public partial bool IsModified { get; }", "BDB008 at IsModified")]
    [TestCase("public partial int ToString { get; }", "BDB008 at ToString")]
    [TestCase("public partial int SaveAsync { get; }", "BDB008 at SaveAsync")]
    [TestCase("public partial int BusinessDbClass { get; }", "BDB008 at BusinessDbClass")]
    [TestCase("public class Fields;", "BDB008 at Fields")]
    [TestCase("void OnNameChanged() { }", "BDB008 at OnNameChanged")]
    [TestCase("public Task SaveAsync(BusinessDatabase db) => Task.CompletedTask;", "BDB008 at SaveAsync")]
    [TestCase("public static void FetchAsync(BusinessDatabase d, int i) { }", "BDB008 at FetchAsync")]
    [TestCase("[Context] public int A { get; }", "BDB010 at A")]
    [TestCase("[Context] public static partial int A { get; }", "BDB010 at A")]
    [TestCase("[Context] public partial int A { get; } public partial int A => 1;", "BDB010 at A")]
    [TestCase("public partial int A { get; } = 1;", "BDB010 at A")]
    [TestCase("public partial int A { set; }", "BDB010 at A")]
    [TestCase("public partial ref int A { get; }", "BDB010 at A")]
    [TestCase("public partial object A { get; }", "BDB011 at object")]
    [TestCase("public partial dynamic A { get; }", "BDB011 at dynamic")]
    [TestCase("public partial int[,] A { get; }", "BDB011 at int[,]")]
    [TestCase("public partial int[][] A { get; }", "BDB011 at int[][]")]
    [TestCase("public partial (int X, int Y) A { get; }", "BDB011 at (int X, int Y)")]
    [TestCase("public partial Span<int> A { get; }", "BDB011 at Span<int>")]
    [TestCase("public unsafe partial int* A { get; }", "BDB011 at int*")]
    [TestCase("public partial Missing? A { get; }", "BDB011 at Missing?")]
    [TestCase("internal enum E { X } public partial E? A { get; }", "BDB011 at E?")]
    [TestCase("enum E { X } private partial E A { get; }", "BDB011 at E")]
    [TestCase("public enum E { AB, Ab } public partial E A { get; }", "BDB012 at E")]
    [TestCase("public enum E { X, Y = X } public partial E[] A { get; }", "BDB012 at E[]")]
    [TestCase("[Flags] public enum E { X } [Column(TypeName = \"text\")] public partial E A { get; }", "BDB012 at E")]
    [TestCase("public partial int PK { get; }", "BDB013 at PK")]
    [TestCase("[Updatable] public partial int A { get; init; }", "BDB014 at init")]
    [TestCase("public partial int A { get; private set; }", "BDB015 at set")]
    [TestCase("public required partial int A { get; init; }", "BDB015 at init")]
    [TestCase("[Updatable, RowVersion] public partial int A { get; set; }", "BDB016 at A")]
    [TestCase("[RowVersion] public partial uint[] A { get; }", "BDB018 at uint[]")]
    [TestCase("[RowVersion, Column(TypeName = \"int8\")] public partial uint A { get; }", "BDB018 at uint")]
    [TestCase(Query + "Task<int> A(BusinessDatabase db);", "BDB050 at A")]
    [TestCase(Query + "Task<int> A(BusinessDatabase db) => null!;", "BDB050 at A")]
    [TestCase(Query + "partial Task<int> A(BusinessDatabase db) => null!;", "BDB050 at A")]
    [TestCase(Query + "async partial Task<int> A(BusinessDatabase db);", "BDB050 at A")]
    [TestCase(Query + "partial Task<T> A<T>(BusinessDatabase db) where T : class;", "BDB050 at A")]
    [TestCase(Query + "partial Task<int> A();", "BDB050 at A")]
    [TestCase(Query + "partial Task<int> A(BusinessDatabase db, out int a);", "BDB050 at A")]
    [TestCase(Query + "partial int A(BusinessDatabase db);", "BDB050 at int")]
    [TestCase(Query + "partial Task A(BusinessDatabase db);", "BDB050 at Task")]
    [TestCase(Query + "partial ValueTask<int> A(BusinessDatabase db);", "BDB050 at ValueTask<int>")]
    [TestCase(Query + "partial Task<Missing> A(BusinessDatabase db);", "BDB050 at Task<Missing>")]
    [TestCase(Query + "partial Task<int> A(BusinessDatabase db, List<Uri> a);", "BDB011 at List<Uri>")]
    [TestCase(Query + "partial Task<int> A(BusinessDatabase db, Missing a);", "BDB011 at Missing")]
    [TestCase(Query + "partial Task<int> A(BusinessDatabase db, int unused);", "BDB051 at unused")]
    [TestCase("[ExecuteSql(\"SELECT 1\")]" + Query + "partial Task A(BusinessDatabase db);", "BDB050 at A")]
    [TestCase("[ExecuteSql(\"SELECT 1\")] partial void A(BusinessDatabase db);", "BDB050 at void")]
    [TestCase("[ExecuteSql(Missing)] public partial Task A(BusinessDatabase db);", "BDB025 at ExecuteSql")]
    [TestCase("[ExecuteSql(\"SELECT @pk\")] public static partial Task A(BusinessDatabase db);", "BDB020 at @pk")]
    [TestCase("[CreateSql(\"SELECT 1 AS pk\")] public partial Task<Item> A(BusinessDatabase db);", "BDB050 at A")]
    [TestCase("[CreateSql(\"SELECT id\")] public static partial Task<Item> A(BusinessDatabase db);", "BDB041 at id")]
    public void This_member_is_refused(string member, string finding) =>
        Assert.That(new Build(Example.Class(members: member)).Findings, Is.EqualTo([finding]));

    [TestCase("public partial class Item", "public partial object A { get; }")]
    [TestCase("public partial class Item", "public partial int A { get; set; }")]
    [TestCase("public partial class Item", Query + "partial int A();")]
    [TestCase("public partial class Item", "public Item(int a) { } protected override void OnAfterFetch() { }")]
    [TestCase("public partial record Item", "partial void OnNameChanged() { }")]
    public void Our_error_brings_none_of_the_compilers(string header, string member)
    {
        var user = "class User { object Use(Item item) => (item.Name, item[Item.Fields.Pk], item.SaveAsync(null!)); }";
        Assert.That(new Build(Example.Class(members: member, header: header), user).Diagnostics, Has.One.Items);
    }
}
