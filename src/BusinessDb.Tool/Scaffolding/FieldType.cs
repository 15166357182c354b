using System.Text.RegularExpressions;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.SchemaRules;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>The C# type for a column.</summary>
/// <param name="Column">The column's type.</param>
/// <param name="Qualified">With <c>global::</c> and namespaces, and without the <c>?</c> of the whole.</param>
/// <param name="TypeName">What <c>[Column]</c> must say so that values are sent as the column's type.</param>
/// <param name="IsReadAsText">Whether no C# type stands for it, so that the fetch casts it to text.</param>
internal sealed partial record FieldType(DataType Column, string Qualified, string? TypeName, bool IsReadAsText)
{
    public string Name => Readers.WithoutNamespaces(Qualified);

    public IEnumerable<string> Namespaces => Namespace().Matches(Qualified).Select(match => match.Groups[1].Value);

    /// <summary>Whether its values have an <c>=</c> and come back from C# exactly as they were.</summary>
    public bool CanBeKey => !IsReadAsText && !Column.IsArray && Column.Name
        is not ("json" or "xml" or "jsonpath" or "xid" or "cid" or "real" or "double precision"
        or "point" or "box" or "circle" or "line" or "lseg" or "path" or "polygon");

    /// <summary>Whether the server may store another value than it is sent.</summary>
    public bool IsRounded => Column.Name is "bpchar" or "name" or "jsonb" or "money"
        || (Column.Size is not null && Column.Name is not ("varchar" or "bit" or "varbit"));

    public static FieldType For(DataType column, int dimensions, Snapshot snapshot)
    {
        // A field holds no array of arrays, and Npgsql sends no array of tid or pg_lsn.
        var isMultirange = Readers.IsMultirange(column);
        if (Readers.Of(column, snapshot) is not [var scalar, ..]
            || (column.IsArray && (dimensions > 1 || isMultirange || column.Name is "tid" or "pg_lsn")))
        {
            return new FieldType(column, "string", null, IsReadAsText: true);
        }

        // PostgreSQL takes text for these two, and a DateTime is sent as its column's type.
        SqlTypes.TryGetDefault(scalar, out var sentAs);
        var isSentRight = !isMultirange
            && (sentAs is null || sentAs == column.Name || column.Name is "varchar" or "name");

        // No constraint on a column keeps NULL out of an array's elements.
        return new FieldType(
            column,
            scalar + (column.IsArray ? "?[]" : isMultirange ? "[]" : ""),
            isSentRight ? null : column.Name + (column.IsArray ? "[]" : ""),
            IsReadAsText: false);
    }

    [GeneratedRegex(@"global::([\w.]+)\.\w+")]
    private static partial Regex Namespace();
}
