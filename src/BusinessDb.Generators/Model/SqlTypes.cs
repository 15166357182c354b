using System.Text.RegularExpressions;

namespace BusinessDb.Generators.Model;

/// <summary>The C# types that can be values, and the PostgreSQL type that each is sent as by default.</summary>
internal static class SqlTypes
{
    private const string Npgsql = "global::NpgsqlTypes.Npgsql";

    // A DateTime is null here because its column, or else its Kind, decides between timestamp and timestamptz.
    private static readonly Dictionary<string, string?> Defaults = new()
    {
        ["bool"] = "boolean",
        ["sbyte"] = "smallint",
        ["byte"] = "smallint",
        ["short"] = "smallint",
        ["ushort"] = "integer",
        ["int"] = "integer",
        ["uint"] = "bigint",
        ["long"] = "bigint",
        ["ulong"] = "numeric",
        ["decimal"] = "numeric",
        ["float"] = "real",
        ["double"] = "double precision",
        ["char"] = "text",
        ["string"] = "text",
        ["byte[]"] = "bytea",
        ["global::System.Numerics.BigInteger"] = "numeric",
        ["global::System.Guid"] = "uuid",
        ["global::System.DateOnly"] = "date",
        ["global::System.TimeOnly"] = "time",
        ["global::System.DateTime"] = null,
        ["global::System.DateTimeOffset"] = "timestamptz",
        ["global::System.TimeSpan"] = "interval",
        ["global::System.Collections.BitArray"] = "varbit",
        ["global::System.Net.IPAddress"] = "inet",
        ["global::System.Net.IPNetwork"] = "cidr",
        ["global::System.Net.NetworkInformation.PhysicalAddress"] = "macaddr",
        [Npgsql + "Interval"] = "interval",
        [Npgsql + "Point"] = "point",
        [Npgsql + "Box"] = "box",
        [Npgsql + "Circle"] = "circle",
        [Npgsql + "Line"] = "line",
        [Npgsql + "LSeg"] = "lseg",
        [Npgsql + "Path"] = "path",
        [Npgsql + "Polygon"] = "polygon",
        [Npgsql + "Inet"] = "inet",
        [Npgsql + "Tid"] = "tid",
        [Npgsql + "LogSequenceNumber"] = "pg_lsn",
        [Npgsql + "TsVector"] = "tsvector",
        [Npgsql + "TsQuery"] = "tsquery",
        [Npgsql + "Range<int>"] = "int4range",
        [Npgsql + "Range<long>"] = "int8range",
        [Npgsql + "Range<decimal>"] = "numrange",
        [Npgsql + "Range<global::System.DateOnly>"] = "daterange",
        [Npgsql + "Range<global::System.DateTimeOffset>"] = "tstzrange",
        [Npgsql + "Range<global::System.DateTime>"] = null,
    };

    private static readonly Regex QuotedNameOrFacets = new("""("[^"]*")|\s*\([^)]*\)""");
    private static readonly Regex ArraySuffix = new(@"(\s*\[\d*\]|\s+(?i:array))+$");

    /// <summary>Whether a type, as generated code spells it, is a supported scalar other than an enum.</summary>
    public static bool TryGetDefault(string scalar, out string? sqlType) => Defaults.TryGetValue(scalar, out sqlType);

    public static bool IsMutable(string scalar) => scalar
        is "byte[]" or "global::System.Collections.BitArray" or Npgsql + "Path" or Npgsql + "Polygon"
        or Npgsql + "TsVector" or Npgsql + "TsQuery";

    public static bool IsRange(string scalar) => scalar.StartsWith(Npgsql + "Range<", StringComparison.Ordinal);

    public static bool IsInteger(string? sqlType) => sqlType?.ToLowerInvariant().Replace("pg_catalog.", "")
        is "smallint" or "int2" or "integer" or "int" or "int4" or "bigint" or "int8";

    /// <summary>
    /// A <c>TypeName</c> as a parameter takes it. Facets go, since a cast to <c>varchar(5)</c> would cut a longer
    /// value short where storing it fails.
    /// </summary>
    public static string? OfScalar(string? typeName, bool isArray)
    {
        if (string.IsNullOrWhiteSpace(typeName))
        {
            return null;
        }

        var bare = QuotedNameOrFacets.Replace(typeName, "$1").Trim();
        bare = isArray ? ArraySuffix.Replace(bare, "") : bare;
        return bare.ToLowerInvariant() switch
        {
            "smallserial" or "serial2" => "smallint",
            "serial" or "serial4" => "integer",
            "bigserial" or "serial8" => "bigint",
            _ => bare,
        };
    }
}
