using System.Text.RegularExpressions;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Writes the SQL of a class, a clause or part of a long one on each line.</summary>
internal static partial class StatementText
{
    private const int Width = 112;

    public static IEnumerable<string> Fetch(ClassPlan plan)
    {
        string[] columns = plan.Fields.Any(field => field.Type.IsReadAsText)
            ? [.. plan.Fields.Select(field => field.Column.SqlName + (field.Type.IsReadAsText ? "::text" : ""))]
            : plan.Relation.IsTable ? ["*", "xmin"] : ["*"];
        return
        [
            .. List("SELECT", columns),
            $"FROM {plan.Relation.SqlName}",
            .. Where(plan.Key.Select(field => Compare(field.Column.SqlName, field, field.Trace.IsNever))),
        ];
    }

    public static IEnumerable<string> Store(WritePlan write) =>
    [
        $"UPDATE {write.Table.SqlName}",
        .. List("SET", write.Stored.Select(field => $"{Source(field)} = {Parameter(field)}")),
        .. Check(write),
        .. List("RETURNING", write.Returned.Prepend(write.Version).Select(field =>
            Source(field) == field.Column.SqlName ? Source(field) : $"{Source(field)} AS {field.Column.SqlName}")),
    ];

    public static IEnumerable<string> Delete(WritePlan write) =>
        [$"DELETE FROM {write.Table.SqlName}", .. Check(write)];

    /// <summary>The same SQL with no line break or other control character inside a quoted name.</summary>
    public static string Printable(string sql) => QuotedName().Replace(sql, name => name.Value.Any(IsUnprintable)
        ? "U&" + string.Concat(name.Value.Select(c => c == '\\' || IsUnprintable(c) ? $@"\{(int)c:X4}" : $"{c}"))
        : name.Value);

    private static bool IsUnprintable(char c) => char.IsControl(c) || c is '\u2028' or '\u2029';

    private static string Source(FieldPlan field) => field.Trace.Origin!.Column.SqlName;

    private static string Parameter(FieldPlan field) =>
        "@" + (PlainName().IsMatch(field.Column.Name) ? field.Column.Name : field.Property);

    private static string Compare(string column, FieldPlan field, bool isNeverNull) =>
        $"{column} {(isNeverNull ? "=" : "IS NOT DISTINCT FROM")} {Parameter(field)}";

    private static List<string> Check(WritePlan write) => Where(
    [
        .. write.Key.Select(part => Compare(part.Column.SqlName, part.Field, part.Column.DeclaredNotNull)),
        $"xmin = {Parameter(write.Version)}",
    ]);

    private static List<string> Where(IEnumerable<string> conditions) =>
        Fill("WHERE", conditions.Select((condition, index) => index == 0 ? condition : $"AND {condition}"));

    private static List<string> List(string keyword, IEnumerable<string> items)
    {
        var lines = Fill(keyword, items.Select(item => item + ","));
        lines[^1] = lines[^1][..^1];
        return lines;
    }

    private static List<string> Fill(string keyword, IEnumerable<string> items)
    {
        List<string> lines = [keyword];
        foreach (var item in items)
        {
            if (lines[^1] != keyword && lines[^1].Length + item.Length >= Width)
            {
                lines.Add("   ");
            }

            lines[^1] += " " + item;
        }

        return lines;
    }

    [GeneratedRegex("""("[^"]*")+""")]
    private static partial Regex QuotedName();

    [GeneratedRegex(@"^[a-z][a-z0-9_]*\z")]
    private static partial Regex PlainName();
}
