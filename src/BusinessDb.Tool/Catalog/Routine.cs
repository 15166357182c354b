using System.Text.RegularExpressions;

namespace BusinessDb.Tool.Catalog;

/// <summary>A function, as an expression or an operator calls it.</summary>
/// <param name="Name">Its name without the schema.</param>
/// <param name="IsBuiltIn">Whether it is PostgreSQL's own, so that its name tells what it does.</param>
/// <param name="IsStrict">Whether a NULL argument makes it return NULL.</param>
/// <param name="TakesRangeOrJson">
/// Whether it is such an overload. <c>lower</c> of an unbounded range is NULL, and so, from PostgreSQL 18 on, is a JSON
/// null cast to a number.
/// </param>
internal sealed partial record Routine(string Name, bool IsBuiltIn, bool IsStrict, bool TakesRangeOrJson)
{
    /// <summary>Whether it never returns NULL unless an argument is NULL. Being strict does not promise that.</summary>
    public bool IsTotal =>
        IsBuiltIn && !TakesRangeOrJson && (Operators().IsMatch(Name) || TotalFunctions().IsMatch(Name));

    /// <summary>Whether it never returns NULL, whatever its arguments.</summary>
    public bool IsNeverNull => IsBuiltIn && Name is "concat" or "count" or "row_number" or "rank" or "dense_rank"
        or "json_build_object" or "jsonb_build_object" or "json_build_array" or "jsonb_build_array";

    /// <summary>Whether it is an aggregate that has a value once it has seen a value.</summary>
    public bool Folds => IsBuiltIn && Name is "min" or "max" or "sum" or "avg" or "bool_and" or "bool_or" or "every"
        or "string_agg";

    /// <summary>Whether it is an aggregate that has a value once it has seen a row.</summary>
    public bool Collects => IsBuiltIn && Name is "array_agg" or "json_agg" or "jsonb_agg";

    [GeneratedRegex("""
        ^(int[248]{1,2}|float[48]{1,2}|numeric_|text_?|bpchar|name|bool|uuid_|enum_|oid|xid|date_|time_|interval_
        |timestamp_|timestamptz_)(eq|ne|lt|le|gt|ge|pl|mi|mul|div|mod|add|sub|um|uminus|cat|like|iclike|pli|mii)
        (_interval|_date|_timestamp|_timestamptz)?$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Operators();

    [GeneratedRegex("""
        ^(int[248]|float[48]|numeric|text|varchar|bpchar|name|bool|date|timestamp|timestamptz|interval
        |abs|round|ceil|floor|lower|upper|initcap|length|char_length|btrim|ltrim|rtrim|lpad|rpad|left|right|substr
        |replace|md5|textanycat|anytextcat|now|clock_timestamp|statement_timestamp|gen_random_uuid|random|nextval)$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex TotalFunctions();
}
