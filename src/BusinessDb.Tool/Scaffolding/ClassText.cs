using BusinessDb.Generators.Model;
using static BusinessDb.Tool.Scaffolding.CSharpText;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Writes the C# file for a class, a plain row or an enum.</summary>
internal static class ClassText
{
    public const string SelectConstant = "SelectSql";
    public const string RowQuery = "AllAsync";

    public static string Write(ClassPlan plan, string @namespace) =>
        File(Usings(plan), @namespace, plan.IsPlainRow ? Row(plan) : Class(plan));

    public static string Write(EnumPlan plan, string @namespace)
    {
        var members = plan.Members.Select(member => Names.Label(member.Name) == member.Label
            ? $"{member.Name},"
            : $"[PgName({Literal(member.Label)})] {member.Name},").ToList();
        return File(
            members.Exists(member => member[0] == '[') ? ["NpgsqlTypes"] : [],
            @namespace,
            [$"public enum {plan.Name}", .. Body(members.Select(member => (string[])[member]))]);
    }

    private static IEnumerable<string> Class(ClassPlan plan) =>
    [
        .. plan.Notes.Concat(UnusedDefaults(plan)).Select(note => $"// {StatementText.Printable(note)}"),
        .. Summary(plan.Comment),
        .. HasConstant(plan)
            ? Attribute("FetchSql", SelectConstant, StatementText.ByKey(plan))
            : Attribute("FetchSql", [.. StatementText.Select(plan), .. StatementText.ByKey(plan)]),
        .. plan.Inserted is { } inserted ? Attribute("InsertSql", StatementText.Insert(plan, inserted)) : [],
        .. plan.Updates.SelectMany(write =>
            Attribute("StoreSql", StatementText.Store(write), write.OnlyWhenChanged ? ", OnlyWhenChanged = true" : "")),
        .. plan.Delete is { } delete ? Attribute("DeleteSql", StatementText.Delete(delete)) : [],
        $"public sealed partial class {plan.Name}",
        .. Body([.. Constant(plan), .. plan.Fields.Select(field => Property(plan, field)), .. plan.Lists.Select(List)]),
    ];

    private static IEnumerable<string> UnusedDefaults(ClassPlan plan) =>
        from field in plan.Inserted ?? []
        where field.DefaultRefusedBy is not null && !plan.IsParentKey(field)
        select $"New takes {field.Column.SqlName}, as {field.DefaultRefusedBy} could refuse its default.";

    private static string[] List(ListPlan list) =>
    [
        .. Attribute("ChildSql", [.. StatementText.Select(list.Child), .. StatementText.ByParent(list.Child)]),
        $"public partial ChildList<{list.Child.Name}> {list.Property} {{ get; }}",
    ];

    private static IEnumerable<string> Row(ClassPlan plan) =>
    [
        .. Summary(plan.Comment),
        $"public sealed partial record {plan.Name}",
        .. Body(
        [
            .. Constant(plan),
            .. plan.Fields.Select(field => Property(plan, field)),
            [
                .. HasConstant(plan) ? [$"[QuerySql({SelectConstant})]"] : Attribute("QuerySql", StatementText.Select(plan)),
                $"public static partial IAsyncEnumerable<{plan.Name}> {RowQuery}(",
                "    BusinessDatabase db, CancellationToken cancellationToken = default);",
            ],
        ]),
    ];

    // With a star, the user's own queries would miss a cast or a version.
    private static bool HasConstant(ClassPlan plan) => plan.Joined.Any() || plan.Fields.Any(field => field.Type.IsConverted);

    private static IEnumerable<string[]> Constant(ClassPlan plan) => !HasConstant(plan) ? [] :
    [
        [
            .. Summary($"Begin a query with this, as in [QuerySql({SelectConstant} + \" WHERE …\")]."),
            .. Raw($"public const string {SelectConstant} = ", StatementText.Select(plan), ";"),
        ],
    ];

    private static IEnumerable<string> Usings(ClassPlan plan) =>
    [
        "BusinessDb",
        .. plan.Fields.SelectMany(field => field.Type.Namespaces),
        .. plan.Fields.Where(field => ColumnAttribute(plan, field) is not null)
            .Select(_ => "System.ComponentModel.DataAnnotations.Schema"),
        .. plan.IsPlainRow ? ["System.Collections.Generic", "System.Threading"] : Array.Empty<string>(),
    ];

    private static string[] Property(ClassPlan plan, FieldPlan field)
    {
        var isUpdatable = plan.Writes.Any(write => write.Stored.Contains(field));
        var role = isUpdatable ? "Updatable"
            : plan.IsParentKey(field) ? "ParentKey"
            : plan.Writes.Any(write => write.Version == field) ? "RowVersion"
            : null;
        var attributes = string.Join(", ", new[] { role, ColumnAttribute(plan, field) }.OfType<string>());
        var typeAndName = $"{plan.TypeNameOf(field)}{(field.Trace.IsNever ? "" : "?")} {field.Property}";
        var declaration = plan.IsPlainRow
            ? $"public required {typeAndName} {{ get; init; }}"
            : $"public partial {typeAndName} {{ get; {(isUpdatable ? "set; " : "")}}}";
        string[] lines = attributes.Length == 0 ? [declaration]
            : $"    [{attributes}] {declaration}".Length <= Width ? [$"[{attributes}] {declaration}"]
            : [$"[{attributes}]", declaration];
        return [.. Summary(field.Comment), .. lines];
    }

    private static string? ColumnAttribute(ClassPlan plan, FieldPlan field)
    {
        // Only a value that is sent needs its type named.
        var isSent = plan.Key.Contains(field) || plan.Inserted?.Contains(field) == true
            || plan.Writes.Any(write => write.Stored.Contains(field) || write.Key.Any(part => part.Field == field));
        string?[] arguments =
        [
            Names.Column(field.Property) == field.Column.Name ? null : Literal(field.Column.Name),
            field.Type.TypeName is { } type && (isSent || type.EndsWith("multirange", StringComparison.Ordinal))
                ? $"TypeName = {Literal(type)}"
                : null,
        ];
        return arguments.Any(argument => argument is not null)
            ? $"Column({string.Join(", ", arguments.OfType<string>())})"
            : null;
    }
}
