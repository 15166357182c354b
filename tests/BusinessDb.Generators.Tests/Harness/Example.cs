using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Generators.Tests.Harness;

/// <summary>A valid business class, of which a test replaces the piece that it is about.</summary>
internal static class Example
{
    public const string Update = "UPDATE t SET name = @name WHERE pk = @pk AND xmin = @xmin RETURNING xmin";

    public static string Class(
        string? attributes = null, string members = "", string header = "public partial class Item") => $$"""
        [FetchSql("SELECT xmin, * FROM t WHERE pk = @pk")]
        {{attributes ?? Store(Update)}}
        {{header}}
        {
            public partial int Pk { get; }
            [Updatable] public partial string Name { get; set; }
            [RowVersion] public partial uint Xmin { get; }
            {{members}}
        }
        """;

    public static string Store(string sql, string? options = null) =>
        $"[StoreSql({Literal(sql)}{(options is null ? "" : ", " + options)})]";

    public static string Literal(string text) => SymbolDisplay.FormatLiteral(text, quote: true);
}
