using System.Globalization;

namespace BusinessDb.Generators.Snapshots;

/// <summary>Writes a snapshot with one fact on a line, so that a diff shows just what has changed.</summary>
internal static class SnapshotWriter
{
    public static string Write(Snapshot snapshot) => Block(
        '{',
        [
            Member("format", Value(Snapshot.Format)),
            .. snapshot.Revision > 1 ? new[] { Member("revision", Value(snapshot.Revision)) } : [],
            Member("statements", Block('[', snapshot.Statements.Select(Write))),
            Member("enums", Block('{', snapshot.Enums.Select(static type => Member(type.Key, Value(type.Value))))),
            .. snapshot.Constraints.Count == 0 ? [] : new[]
            {
                Member(
                    "constraints", Block('{', snapshot.Constraints.Select(static each => Member(each.Key, Value(each.Value))))),
            },
        ]) + "\n";

    public static string Write(Description statement)
    {
        (string Name, string? Value)[] members =
        [
            ("sql", Lines(statement.Request.Sql.Split('\n'), Json.Quote)),
            ("parameters", statement.Request.Parameters.Count == 0 ? null : Value(statement.Request.Parameters)),
            ("error", statement.Rejection is { } error
                ? Line(
                    ("code", error.Code), ("message", error.Message), ("hint", error.Hint),
                    ("position", error.Position))
                : null),
            ("columns", Lines(statement.Columns, static column => Line(
                ("name", column.Name),
                ("type", column.Type),
                ("null", column.Nullability.ToString().ToLowerInvariant()),
                ("why", column.Why),
                ("table", column.Table),
                ("column", column.Column)))),
            ("target", statement.Target is { } target
                ? Line(
                    ("name", target.Name),
                    ("diverted", target.IsDiverted ? true : null),
                    ("relatives", target.Relatives.Count > 0 ? target.Relatives : null))
                : null),
            ("compares", Lines(statement.Target?.Comparisons ?? [], static comparison =>
                Line(("parameter", comparison.Parameter), ("own", comparison.IsOwn)))),
            ("stores", Lines(statement.Stores, static store => Line(
                ("parameter", store.Parameter), ("sent", store.SentType), ("column", store.Column),
                ("type", store.Type)))),
            ("hazards", Lines(statement.Hazards, static hazard => Line(
                ("kind", hazard.Kind.ToString().ToLowerInvariant()), ("parameter", hazard.Parameter), ("column", hazard.Column),
                ("type", hazard.Type), ("trigger", hazard.Trigger)))),
        ];
        return Block('{', members.Where(static each => each.Value is not null).Select(m => Member(m.Name, m.Value!)));
    }

    private static string Member(string name, string value) => $"{Json.Quote(name)}: {value}";

    private static string Value(object value) => value switch
    {
        string text => Json.Quote(text),
        bool flag => flag ? "true" : "false",
        int number => number.ToString(CultureInfo.InvariantCulture),
        _ => $"[{string.Join(", ", ((IEnumerable<string>)value).Select(Json.Quote))}]",
    };

    private static string Line(params (string Name, object? Value)[] members)
    {
        var present = members.Where(static member => member.Value is not null);
        return $"{{ {string.Join(", ", present.Select(static member => Member(member.Name, Value(member.Value!))))} }}";
    }

    private static string? Lines<T>(IReadOnlyList<T> items, Func<T, string> write) =>
        items.Count == 0 ? null : Block('[', items.Select(write));

    private static string Block(char open, IEnumerable<string> items)
    {
        var close = open == '{' ? '}' : ']';
        var body = string.Join(",\n", items).Replace("\n", "\n  ");
        return body.Length == 0 ? $"{open}{close}" : $"{open}\n  {body}\n{close}";
    }
}
