using System.Reflection;
using CsCheck;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace BusinessDb.Generators.Tests.Emitting;

public sealed class LegalCodeTests
{
    private static readonly string Patient =
        File.ReadAllText(Repository.PathOf("tests/BusinessDb.Generators.Tests/Emitting/Golden/Patient.txt"));

    private const string Run = """[ExecuteSql("SELECT @a")] public """;

    [TestCase("public partial int Value { get; } public partial int Format { get; } public partial int Model { get; }")]
    [TestCase("public partial int @class { get; } public partial int Default { get; }")]
    [TestCase("public partial int Größe { get; } public partial int O { get; }")]
    [TestCase("public partial int Class { get; } public partial int BusinessDbModel { get; }")]
    [TestCase("[Column(\"other\")] public partial int name { get; } public int _name = 1, _name2 = 2;")]
    [TestCase("[Column(\"a \\\"b\\\"\\n<c>\")] public partial int Odd { get; }")]
    [TestCase("public partial string[] A { get; } public partial string?[] B { get; }")]
    [TestCase("internal enum E { @int } private partial E A { get; } protected virtual partial int B { get; }")]
    [TestCase("[Flags] public enum E { X = 1, Y = X } [Column(TypeName = \"INT4\")] public partial E? A { get; }")]
    [TestCase("public int this[int index] => index;")]
    [TestCase("[System.Runtime.CompilerServices.IndexerName(\"At\")] public int this[int index] => index;")]
    [TestCase("public partial int Mine { get; } public partial int Mine => 1; static Item() { }")]
    [TestCase("public required string Note { get; init; } [Obsolete] public partial int Old { get; }")]
    [TestCase("partial void OnNameChanging(ref string value) => value += 1; partial void OnNameChanged() { }")]
    [TestCase("public class System; public class BusinessDb; public class Task; public class Blank;")]
    [TestCase(Run + "partial Task Do(BusinessDatabase db, int a);"
        + Run + "partial Task Do(BusinessDatabase db, string? a);")]
    [TestCase(Run + "partial Task<int> DeleteAsync(BusinessTransaction tx, params int[] a);")]
    [TestCase(Run + "static partial Task FetchAsync(BusinessDatabase @event, Guid a, CancellationToken @in);")]
    [TestCase("""
        [QuerySql("SELECT @db, @cancellationToken, @Fields, @_pk, @pk, @name, @xmin")]
        public partial Task<int?> Do(
            BusinessDatabase d, int db, int cancellationToken, int Fields, int _pk, string? name);
        """)]
    public void This_member_compiles_cleanly(string member) => Assert.That(
        new Build(Example.Class(members: member)).Diagnostics, Is.Empty);

    [TestCase("namespace @namespace.@int;", "internal sealed partial class @class", "")]
    [TestCase("namespace A { namespace B {", "partial class Item : BusinessObject, IComparable<Item>", "} }")]
    [TestCase(
        "partial record struct A { partial interface I { static partial class C {",
        "private partial class Item",
        "} } }")]
    [TestCase("abstract class Entity : BusinessObject { protected int _pk = 1; }", "partial class Item : Entity", "")]
    [TestCase("#nullable disable\n", "partial class Item", "")]
    public void This_class_compiles_cleanly(string before, string header, string after)
    {
        var members = header.Contains("IComparable") ? "public int CompareTo(Item? other) => 0;" : "";
        var build = new Build(before + Example.Class(members: members, header: header) + after);
        Assert.That(build.Diagnostics, Is.Empty);
        Assert.That(build.Generated, Has.Length.EqualTo(1));
    }

    [Test]
    public void Fields_may_be_called_Item_and_Db_and_be_required() => Assert.That(
        new Build("""
            [FetchSql("SELECT * FROM t WHERE db = @db AND c = @cancellation_token")]
            [StoreSql("UPDATE t SET item = @item, note = @note WHERE v = @v RETURNING v")]
            partial class Row
            {
                public partial int Db { get; }
                public partial int? CancellationToken { get; }
                [Updatable] public required partial string Item { get; set; }
                [Updatable] public partial byte[]? Note { get; private set; }
                [RowVersion, Context] public partial long V { get; }
                static object Use(Row row) => (FetchAsync(null!, 1, null), row[Fields.Item].Length, row["item"]);
            }
            """).Diagnostics,
        Is.Empty);

    [Test]
    public void Equal_names_and_names_that_differ_by_case_each_get_a_file()
    {
        var build = new Build(
            "namespace A;" + Example.Class(),
            "namespace B;" + Example.Class() + Example.Class(header: "partial class ITEM"));
        Assert.That(build.Diagnostics, Is.Empty);
        Assert.That(build.Generated, Has.Length.EqualTo(3));
    }

    [Test]
    public void A_class_may_have_several_parts_and_use_constants_and_aliases()
    {
        var build = new Build(
            """partial class Row { [Updatable] public partial string Name { get; set; } }""",
            $$"""
            using Fetch = BusinessDb.FetchSqlAttribute;
            [Fetch(Sql.From + " WHERE pk = @pk")] partial class Row { public partial int Pk { get; } }
            static class Sql { public const string From = "SELECT * FROM v"; }
            """,
            Example.Store(Example.Update) + "partial class Row { [RowVersion] public partial uint Xmin { get; } }");
        Assert.That(build.Diagnostics, Is.Empty);
        Assert.That(build.Code, Does.Contain("\"SELECT * FROM v WHERE pk = $1\""));
    }

    [TestCase("static partial class Queries", "this ")]
    [TestCase("partial record struct Queries", "")]
    [TestCase("partial class Queries<T> where T : class", "")]
    [TestCase("partial interface IQueries", "")]
    public void SQL_methods_need_no_business_class(string header, string modifier) => Assert.That(
        new Build(Example.Class(), $$"""
            {{header}}
            {
                [QuerySql("SELECT * FROM v WHERE a = ANY(@keys)")]
                public static partial IAsyncEnumerable<Item> AllAsync({{modifier}}BusinessDatabase db, int[] keys);
            }
            """).Diagnostics,
        Is.Empty);

    [Test]
    public void With_nullable_off_a_task_means_one_row_and_a_reference_may_be_null()
    {
        var build = new Build("#nullable disable\n" + Example.Class(members: """
            [QuerySql("SELECT @a")] public partial Task<string> OneAsync(BusinessDatabase db, string[] a);
            """));
        Assert.That(build.Diagnostics, Is.Empty);
        Assert.That(
            build.Code, Does.Contain(".SingleAsync(").And.Contain("NullableUpdatableField<global::Item, string?>"));
    }

    [Test]
    public void Every_supported_type_gets_a_map_that_the_runtime_accepts()
    {
        var types = """
            bool sbyte byte short ushort int uint long ulong decimal float double char string byte[] Guid DateOnly
            TimeOnly DateTime DateTimeOffset TimeSpan DayOfWeek System.Numerics.BigInteger System.Collections.BitArray
            System.Net.IPAddress System.Net.IPNetwork System.Net.NetworkInformation.PhysicalAddress NpgsqlInterval
            NpgsqlPoint NpgsqlBox NpgsqlCircle NpgsqlLine NpgsqlLSeg NpgsqlPath NpgsqlPolygon NpgsqlInet NpgsqlTid
            NpgsqlLogSequenceNumber NpgsqlTsVector NpgsqlTsQuery NpgsqlRange<int> NpgsqlRange<long> NpgsqlRange<decimal>
            NpgsqlRange<DateOnly> NpgsqlRange<DateTime> NpgsqlRange<DateTimeOffset>
            """.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        var members = types
            .SelectMany(type => new[] { type, type + "?", type + "?[]?" })
            .Select((type, index) => $"public partial {type} F{index} {{ get; }}")
            .Append("""[Column(TypeName = "int4multirange")] public partial NpgsqlRange<int>[]? Multi { get; }""")
            .Append("public static int Count() => Fields.Multi.Name.Length;");
        var build = new Build(Example.Class(members: string.Join('\n', members)));

        Assert.That(build.Diagnostics, Is.Empty);
        Assert.That(Assembly.Load(build.Emit()).GetType("Item")!.GetMethod("Count")!.Invoke(null, []), Is.EqualTo(5));
    }

    [Test]
    public void Half_typed_code_never_crashes_the_generator_or_an_analyzer() =>
        Gen.Select(Gen.Int[0, Patient.Length - 1], Gen.OneOf(Gen.Int[1, 12], Gen.Const(Patient.Length))).Seeded().Sample(
            (start, length) => Assert.That(CrashesOn(Patient.Remove(start, Math.Min(length, Patient.Length - start))), Is.Empty),
            iter: 60,
            threads: 1);

    [Test]
    public void A_file_that_ends_in_a_parameter_list_crashes_nothing() =>
        Assert.That(CrashesOn(Patient[..Patient.IndexOf("BusinessDatabase db", StringComparison.Ordinal)]), Is.Empty);

    private static IEnumerable<Diagnostic> CrashesOn(string source)
    {
        var build = new Build(source);
        var analyzed = build.Output.WithAnalyzers([new DeclarationAnalyzer(), new UsageAnalyzer()])
            .GetAnalyzerDiagnosticsAsync().GetAwaiter().GetResult();
        return build.Diagnostics.Concat(analyzed).Where(each => each.Id is "CS8785" or "AD0001");
    }
}
