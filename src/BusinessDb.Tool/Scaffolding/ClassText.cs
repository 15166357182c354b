using BusinessDb.Generators.Model;
using BusinessDb.Tool.ParseTrees;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Writes the C# file for a class.</summary>
internal static class ClassText
{
    private const int Width = 120;

    public static string Write(ClassPlan plan, string @namespace)
    {
        string[] lines =
        [
            .. Usings(plan).Select(name => $"using {name};"),
            "",
            $"namespace {string.Join('.', @namespace.Split('.').Select(Names.Escaped))};",
            "",
            .. plan.Notes.Select(note => $"// {StatementText.Printable(note)}"),
            .. Attribute("FetchSql", StatementText.Fetch(plan)),
            .. plan.Writes.Where(write => write.Stored.Count > 0).SelectMany(write => Attribute(
                "StoreSql", StatementText.Store(write), write.OnlyWhenChanged ? ", OnlyWhenChanged = true" : "")),
            .. plan.Writes.Where(_ => plan.Relation.IsTable && !plan.Relation.Diverted.Contains(CommandType.Delete))
                .SelectMany(write => Attribute("DeleteSql", StatementText.Delete(write))),
            $"public sealed partial class {plan.Name}",
            "{",
            .. plan.Fields.SelectMany(field => Property(plan, field)).Select(line => "    " + line),
            "}",
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static IEnumerable<string> Usings(ClassPlan plan) => plan.Fields
        .SelectMany(field => field.Type.Namespaces.Concat(
            ColumnAttribute(plan, field) is null ? [] : ["System.ComponentModel.DataAnnotations.Schema"]))
        .Append("BusinessDb")
        .Distinct()
        .OrderBy(name => !name.StartsWith("System", StringComparison.Ordinal))
        .ThenBy(name => name, StringComparer.Ordinal);

    private static IEnumerable<string> Attribute(string name, IEnumerable<string> clauses, string options = "")
    {
        string[] lines = [.. clauses.Select(StatementText.Printable)];
        var sql = string.Join(' ', lines);
        var oneLine = $"[{name}(\"{sql}\"{options})]";
        if (name != "StoreSql" && oneLine.Length <= Width && !sql.Contains('"') && !sql.Contains('\\'))
        {
            return [oneLine];
        }

        var quotes = "\"\"\"";
        while (sql.Contains(quotes, StringComparison.Ordinal))
        {
            quotes += '"';
        }

        return [$"[{name}({quotes}", .. lines.Select(line => "    " + line), $"    {quotes}{options})]"];
    }

    private static IEnumerable<string> Property(ClassPlan plan, FieldPlan field)
    {
        var isUpdatable = plan.Writes.Any(write => write.Stored.Contains(field));
        var role = isUpdatable ? "Updatable" : IsVersion(plan, field) ? "RowVersion" : null;
        var attributes = string.Join(", ", new[] { role, ColumnAttribute(plan, field) }.OfType<string>());
        var declaration = $"public partial {field.Type.Name}{(field.Trace.IsNever ? "" : "?")} {field.Property} " +
            (isUpdatable ? "{ get; set; }" : "{ get; }");
        return attributes.Length == 0 ? [declaration]
            : $"    [{attributes}] {declaration}".Length <= Width ? [$"[{attributes}] {declaration}"]
            : [$"[{attributes}]", declaration];
    }

    private static bool IsVersion(ClassPlan plan, FieldPlan field) => plan.Writes.Any(write => write.Version == field);

    private static string? ColumnAttribute(ClassPlan plan, FieldPlan field)
    {
        // Only a value that is sent needs its type named.
        var isSent = plan.Key.Contains(field)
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

    private static string Literal(string text) => SymbolDisplay.FormatLiteral(text, quote: true);
}
