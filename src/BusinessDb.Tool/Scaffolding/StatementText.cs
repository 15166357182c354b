using System.Text.RegularExpressions;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Writes the SQL of a class, a clause or part of a long one on each line.</summary>
internal static partial class StatementText
{
    private const int Width = 104;

    /// <summary>Selects every field. A condition that follows needs no qualified names.</summary>
    public static IEnumerable<string> Select(ClassPlan plan)
    {
        string[] columns = plan.Fields.Any(field => field.Type.IsConverted)
            ? [.. plan.Fields.Select(field => field.Column.SqlName + field.Type.ReadCast)]
            : plan.Fields.Any(field => field.Column.IsXmin) ? ["*", "xmin"] : ["*"];
        if (!plan.Joined.Any())
        {
            return [.. List("SELECT", columns), $"FROM {plan.Relation.SqlName}"];
        }

        var joined = plan.Joined.Select((write, index) => (Write: write, Alias: $"t{index + 1}")).ToList();
        string[] inner =
        [
            .. List("SELECT", ["v.*", .. joined.Select(each => $"{each.Alias}.xmin AS {each.Write.Version.Column.SqlName}")]),
            $"FROM {plan.Relation.SqlName} AS v",
            .. joined.SelectMany(each => Join(each.Write, each.Alias)),
        ];
        return [.. List("SELECT", columns), "FROM (", .. inner.Select(line => "    " + line), ") AS v"];
    }

    public static IEnumerable<string> ByKey(ClassPlan plan) =>
        All("WHERE", plan.Key.Select(field => Compare(field.Column.SqlName, field, field.Trace.IsNever)));

    /// <summary>The condition and the order of a list's children. Its parameters are the parent's.</summary>
    public static IEnumerable<string> ByParent(ClassPlan child) =>
    [
        .. All("WHERE", child.ParentKey.Select(part => $"{part.Field.Column.SqlName} = {Value(part.Parents)}")),
        .. List("ORDER BY", child.Key.Select(field => field.Column.SqlName)),
    ];

    /// <summary>Returns the key, which a trigger may have changed, and no xmin, which a partitioned table refuses.</summary>
    public static IEnumerable<string> Insert(ClassPlan plan, IReadOnlyList<FieldPlan> inserted) =>
    [
        .. inserted.Count == 0
            ? [$"INSERT INTO {plan.Relation.SqlName} DEFAULT VALUES"]
            : Enclosed($"INSERT INTO {plan.Relation.SqlName}", inserted.Select(Source))
                .Concat(Enclosed("VALUES", inserted.Select(Value))),
        .. List("RETURNING", plan.Key.Select(Returned)),
    ];

    public static IEnumerable<string> Store(WritePlan write) =>
    [
        $"UPDATE {write.Table.SqlName}",
        .. write.Touched is { SqlName: var touched }
            ? [$"SET {touched} = {touched}"]
            : List("SET", write.Stored.Select(field => $"{Source(field)} = {Value(field)}")),
        .. Check(write),
        .. List("RETURNING", write.Returned.Prepend(write.Version).Select(Returned)),
    ];

    public static IEnumerable<string> Delete(WritePlan write) =>
        [$"DELETE FROM {write.Table.SqlName}", .. Check(write)];

    /// <summary>The same SQL with no line break or other control character inside a quoted name.</summary>
    public static string Printable(string sql) => QuotedName().Replace(sql, name => name.Value.Any(IsUnprintable)
        ? "U&" + string.Concat(name.Value.Select(c => c == '\\' || IsUnprintable(c) ? $@"\{(int)c:X4}" : $"{c}"))
        : name.Value);

    private static bool IsUnprintable(char c) => char.IsControl(c) || c is '\u2028' or '\u2029';

    private static string Source(FieldPlan field) => field.Trace.Origin!.Column.SqlName;

    private static string Returned(FieldPlan field) =>
        Source(field) + field.Type.ReadCast + (Source(field) == field.Column.SqlName ? "" : $" AS {field.Column.SqlName}");

    private static string Value(FieldPlan field) => Parameter(field) + field.Type.SendCast;

    private static string Parameter(FieldPlan field) =>
        "@" + (PlainName().IsMatch(field.Column.Name) ? field.Column.Name : field.Property);

    // IS NOT DISTINCT FROM would say the same, but no index serves it.
    private static string Compare(string column, FieldPlan field, bool isNeverNull) => isNeverNull
        ? $"{column} = {Value(field)}"
        : $"({column} = {Value(field)} OR ({column} IS NULL AND {Parameter(field)} IS NULL))";

    private static List<string> Join(WritePlan write, string alias) => All(
        $"{(write.Join!.IsOuter ? "LEFT " : "")}JOIN {write.Table.SqlName} AS {alias} ON",
        [
            .. write.Key.Select(part => $"{alias}.{part.Column.SqlName} = v.{part.Field.Column.SqlName}"),
            .. write.Join.Witness is { } witness ? [$"v.{witness.Column.SqlName} IS NOT NULL"] : Array.Empty<string>(),
        ]);

    private static List<string> Check(WritePlan write) => All(
        "WHERE",
        [
            .. write.Key.Select(part => Compare(part.Column.SqlName, part.Field, part.Column.DeclaredNotNull)),
            $"xmin = {Parameter(write.Version)}",
        ]);

    private static List<string> All(string keyword, IEnumerable<string> conditions) =>
        Fill(keyword, conditions.Select((condition, index) => index == 0 ? condition : $"AND {condition}"));

    private static List<string> List(string keyword, IEnumerable<string> items)
    {
        var lines = Fill(keyword, items.Select(item => item + ","));
        lines[^1] = lines[^1][..^1];
        return lines;
    }

    private static List<string> Enclosed(string keyword, IEnumerable<string> items)
    {
        var lines = List(keyword, items.Select((item, index) => index == 0 ? $"({item}" : item));
        lines[^1] += ")";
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
