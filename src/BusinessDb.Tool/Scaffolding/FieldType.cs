using System.Text.RegularExpressions;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.SchemaRules;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>The C# type for a column.</summary>
/// <param name="Column">The column's type.</param>
/// <param name="Qualified">With <c>global::</c> and namespaces, and without the <c>?</c> of the whole.</param>
/// <param name="TypeName">What <c>[Column]</c> must say so that values are sent as the column's type.</param>
internal sealed partial record FieldType(DataType Column, string Qualified, string? TypeName)
{
    public static FieldType Xid { get; } = new(DataType.Parse("xid"), "uint", null);

    /// <summary>The cast with which it is read, such as <c>::text</c> where no C# type stands for it; or nothing.</summary>
    public string ReadCast { get; private init; } = "";

    /// <summary>The cast that turns such a value back into the column's type.</summary>
    public string SendCast { get; private init; } = "";

    public bool IsConverted => ReadCast != "";

    public string Name => Readers.WithoutNamespaces(Qualified);

    public IEnumerable<string> Namespaces => Namespace().Matches(Qualified).Select(match => match.Groups[1].Value);

    /// <summary>Whether it is known to have no <c>=</c>, or one that holds between different values.</summary>
    public bool LacksEquality =>
        Column.Name is "json" or "xml" or "jsonpath" or "point" or "box" or "circle" or "line" or "lseg" or "path" or "polygon";

    /// <summary>Whether anybody would take it for a key without a unique index that says so.</summary>
    public bool CanBeKey => !IsConverted && !Column.IsArray && !LacksEquality
        && Column.Name is not ("xid" or "cid" or "real" or "double precision");

    /// <summary>Whether the server may store another value than it is sent.</summary>
    public bool IsRounded => IsConverted || Column.Name is "bpchar" or "name" or "jsonb"
        || (Column.Size is not null && Column.Name is not ("varchar" or "bit" or "varbit"));

    /// <param name="column">The column's type.</param>
    /// <param name="dimensions">Those that its array is declared with.</param>
    /// <param name="snapshot">Knows the enums.</param>
    /// <param name="enumName">The C# enum for it, if any.</param>
    /// <param name="spelled">Gives the type as a cast spells it.</param>
    public static FieldType For(DataType column, int dimensions, Snapshot snapshot, string? enumName, Func<string> spelled)
    {
        // A field holds no array of arrays, and Npgsql sends no array of tid or pg_lsn.
        var isMultirange = Readers.IsMultirange(column);
        if (Readers.Of(column, snapshot) is not [var scalar, ..]
            || (column.IsArray && (dimensions > 1 || isMultirange || column.Name is "tid" or "pg_lsn")))
        {
            return new FieldType(column, "string", null) { ReadCast = "::text", SendCast = $"::{spelled()}" };
        }

        // No constraint on a column keeps NULL out of an array's elements.
        var brackets = column.IsArray ? "[]" : "";
        var qualified = (enumName ?? scalar) + (column.IsArray ? "?[]" : isMultirange ? "[]" : "");

        // Only the server knows how many digits of an amount stand after the point.
        if (column.Name == "money")
        {
            return new FieldType(column, qualified, null) { ReadCast = $"::numeric{brackets}", SendCast = $"::money{brackets}" };
        }

        // PostgreSQL takes text for these two. A DateTime has no default: before the first read, its Kind would decide.
        SqlTypes.TryGetDefault(scalar, out var sentAs);
        var isSentRight = !isMultirange && (sentAs == column.Name || column.Name is "varchar" or "name");
        return new FieldType(column, qualified, isSentRight ? null : column.Name + brackets);
    }

    [GeneratedRegex(@"global::([\w.]+)\.\w+")]
    private static partial Regex Namespace();
}
