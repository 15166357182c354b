using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.BuildTime;

/// <summary>A project with one business class in each file: 20 fields, a fetch, two stores and a query.</summary>
internal static class SampleProject
{
    private static readonly string[] Types =
        ["string", "int", "DateOnly?", "decimal", "string?", "Guid", "bool", "Mood"];

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static Compilation Create(int classes) => CSharpCompilation.Create(
        "Sample",
        [
            .. Enumerable.Range(0, classes).Select(number => File(number, revision: 0)),
            CSharpSyntaxTree.ParseText("public enum Mood { Sad, Fine, Glad }"),
        ],
        References,
        new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable));

    /// <summary>Changes the SQL of one class.</summary>
    public static Compilation EditClass(Compilation project, int revision) =>
        project.ReplaceSyntaxTree(project.SyntaxTrees.First(), File(0, revision));

    /// <summary>Changes the file of one class and none of its SQL, so that a snapshot still fits.</summary>
    public static Compilation TouchClass(Compilation project) =>
        project.ReplaceSyntaxTree(project.SyntaxTrees.First(), File(0, revision: 0));

    /// <summary>Changes the enum that every class uses, in a way that none of them shows.</summary>
    public static Compilation EditEnum(Compilation project, int revision) => project.ReplaceSyntaxTree(
        project.SyntaxTrees.Last(), CSharpSyntaxTree.ParseText($"public enum Mood {{ Sad = {revision}, Fine, Glad }}"));

    private static SyntaxTree File(int number, int revision)
    {
        var fields = Enumerable.Range(0, 16)
            .Select(index => $"[Updatable] public partial {Types[index % Types.Length]} Value{index} {{ get; set; }}");
        return CSharpSyntaxTree.ParseText(
            $$"""
            using System;
            using System.Collections.Generic;
            using System.Threading.Tasks;
            using BusinessDb;

            namespace Sample;

            [FetchSql("SELECT * FROM v{{number}}_{{revision}} WHERE pk_a = @pk_a")]
            [StoreSql("UPDATE a SET {{Assignments(0)}} WHERE pk = @pk_a AND xmin = @xmin_a RETURNING xmin AS xmin_a")]
            [StoreSql("UPDATE b SET {{Assignments(8)}} WHERE pk = @pk_b AND xmin = @xmin_b RETURNING xmin AS xmin_b")]
            public sealed partial class Row{{number}}
            {
                public partial int PkA { get; }
                public partial int PkB { get; }
                [RowVersion] public partial uint XminA { get; }
                [RowVersion] public partial uint XminB { get; }
                {{string.Join("\n    ", fields)}}

                [QuerySql("SELECT * FROM v{{number}} WHERE value0 = @value0")]
                public static partial Task<IReadOnlyList<Row{{number}}>> SearchAsync(
                    BusinessDatabase db, string value0);
            }
            """,
            path: $"Row{number}.cs");
    }

    private static string Assignments(int first) =>
        string.Join(", ", Enumerable.Range(first, 8).Select(index => $"value{index} = @value{index}"));
}
