using System.Text.Json;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.BuildTime;

/// <summary>What <c>businessdb snapshot</c> would write for the sample project, made without a server.</summary>
internal sealed class SampleSnapshot(int classes) : AdditionalText
{
    private const string Mood = "public.mood";

    private static readonly string[] Types = ["text", "integer", "date", "numeric", "text", "uuid", "boolean", Mood];

    private static readonly object[] ViewColumns =
    [
        Column("pk_a", "integer", "a", "pk"),
        Column("pk_b", "integer", "b", "pk"),
        Column("xmin_a", "xid", "a", "xmin"),
        Column("xmin_b", "xid", "b", "xmin"),
        .. Enumerable.Range(0, 16).Select(i => Column($"value{i}", Types[i % 8], i < 8 ? "a" : "b", $"value{i}")),
    ];

    private readonly SourceText _text = SourceText.From(JsonSerializer.Serialize(new
    {
        format = 1,
        revision = 2,
        statements = Enumerable.Range(0, classes)
            .SelectMany(number => (object[])[
                Query($"SELECT * FROM v{number}_0 WHERE pk_a = $1", "integer"),
                Query($"SELECT * FROM v{number} WHERE value0 = $1", "text")])
            .Concat([Update("a", first: 0), Update("b", first: 8)]),
        enums = new Dictionary<string, string[]> { [Mood] = ["sad", "fine", "glad"] },
    }));

    public override string Path => "businessdb.schema.json";

    public override SourceText GetText(CancellationToken cancellationToken = default) => _text;

    private static object Column(string name, string type, string table, string column) =>
        new { name, type, @null = "never", table = $"public.{table}", column };

    private static object Query(string sql, string parameter) =>
        new { sql = (string[])[sql], parameters = (string[])[parameter], columns = ViewColumns };

    private static object Update(string table, int first) => new
    {
        sql = (string[])[
            $"UPDATE {table} SET {string.Join(", ", Types.Select((_, i) => $"value{first + i} = ${i + 1}"))} "
            + $"WHERE pk = $9 AND xmin = $10 RETURNING xmin AS xmin_{table}"],
        parameters = (string[])[.. Types[..^1], "unknown", "integer", "xid"],
        columns = (object[])[Column($"xmin_{table}", "xid", table, "xmin")],
        target = new { name = $"public.{table}" },
        compares = (object[])[new { parameter = 9, own = true }, new { parameter = 10, own = true }],
        stores = Types.Select(
            (type, i) => new { parameter = i + 1, sent = type, column = $"public.{table}.value{first + i}", type }),
    };
}
