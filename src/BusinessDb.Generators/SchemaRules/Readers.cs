using System.Text.RegularExpressions;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>Which C# types read which PostgreSQL types. A test holds this table against the runtime.</summary>
internal static class Readers
{
    private const string Bcl = "global::System.";
    private const string Npgsql = "global::NpgsqlTypes.Npgsql";

    private static readonly string[] Integers =
        ["sbyte", "byte", "short", "ushort", "int", "uint", "long", "ulong", Bcl + "Numerics.BigInteger"];

    private static readonly string[] Numbers = ["decimal", "double", "float", .. Integers];
    private static readonly string[] Strings = ["string", "char"];
    private static readonly string[] Texts = [.. Strings, "byte[]"];

    /// <summary>The scalars that read each type, as generated code spells them. The first is the natural one.</summary>
    public static IReadOnlyDictionary<string, string[]> ByType { get; } = new Dictionary<string, string[]>
    {
        ["boolean"] = ["bool"],
        ["smallint"] = ["short", .. Numbers],
        ["integer"] = ["int", .. Numbers],
        ["bigint"] = ["long", .. Numbers],
        ["oid"] = ["uint", .. Integers],
        ["xid"] = ["uint", .. Integers],
        ["cid"] = ["uint", .. Integers],
        ["xid8"] = ["ulong", .. Integers],
        ["numeric"] = Numbers,
        ["money"] = ["decimal"],
        ["real"] = ["float", "double"],
        ["double precision"] = ["double", "float"],
        ["text"] = Texts,
        ["varchar"] = Texts,
        ["bpchar"] = Texts,
        ["name"] = Texts,
        ["citext"] = Texts,
        ["json"] = Texts,
        ["jsonb"] = Texts,
        ["jsonpath"] = Strings,
        ["xml"] = Texts,
        ["bytea"] = ["byte[]"],
        ["uuid"] = [Bcl + "Guid"],
        ["date"] = [Bcl + "DateOnly", Bcl + "DateTime"],
        ["time"] = [Bcl + "TimeOnly", Bcl + "TimeSpan"],
        ["timetz"] = [Bcl + "DateTimeOffset"],
        ["timestamp"] = [Bcl + "DateTime"],
        ["timestamptz"] = [Bcl + "DateTimeOffset", Bcl + "DateTime"],
        ["interval"] = [Npgsql + "Interval", Bcl + "TimeSpan"],
        ["bit"] = [Bcl + "Collections.BitArray", "bool", .. Strings],
        ["varbit"] = [Bcl + "Collections.BitArray", "bool", .. Strings],
        ["inet"] = [Npgsql + "Inet", Bcl + "Net.IPAddress"],
        ["cidr"] = [Bcl + "Net.IPNetwork"],
        ["macaddr"] = [Bcl + "Net.NetworkInformation.PhysicalAddress"],
        ["macaddr8"] = [Bcl + "Net.NetworkInformation.PhysicalAddress"],
        ["point"] = [Npgsql + "Point"],
        ["box"] = [Npgsql + "Box"],
        ["circle"] = [Npgsql + "Circle"],
        ["line"] = [Npgsql + "Line"],
        ["lseg"] = [Npgsql + "LSeg"],
        ["path"] = [Npgsql + "Path"],
        ["polygon"] = [Npgsql + "Polygon"],
        ["tid"] = [Npgsql + "Tid"],
        ["pg_lsn"] = [Npgsql + "LogSequenceNumber", "ulong"],
        ["tsvector"] = [Npgsql + "TsVector"],
        ["tsquery"] = [Npgsql + "TsQuery"],
        ["int4range"] = [Range("int")],
        ["int8range"] = [Range("long")],
        ["numrange"] = [Range("decimal")],
        ["daterange"] = [Range(Bcl + "DateOnly"), Range(Bcl + "DateTime")],
        ["tsrange"] = [Range(Bcl + "DateTime")],
        ["tstzrange"] = [Range(Bcl + "DateTimeOffset"), Range(Bcl + "DateTime")],
    };

    public static bool IsInteger(ValueModel value) =>
        value.Kind == ScalarKind.Numbers || Integers.Contains(value.Scalar);

    /// <summary>The scalars that read a type or its elements; null for a type of which nothing is known.</summary>
    public static string[]? Of(DataType type, Snapshot snapshot) =>
        snapshot.Enums.ContainsKey(type.Name) ? Strings
        : ByType.TryGetValue(type.Name.Replace("multirange", "range"), out var scalars) ? scalars
        : null;

    public static bool IsMultirange(DataType type) =>
        type.Name.EndsWith("multirange", StringComparison.Ordinal) && type.Name.IndexOf('.') < 0;

    /// <summary>False only where it is certain that the C# type cannot stand for the PostgreSQL type.</summary>
    public static bool CanRead(ValueModel value, DataType type, Snapshot snapshot)
    {
        var scalar =
            value.Kind switch { ScalarKind.Labels => "string", ScalarKind.Numbers => "long", _ => value.Scalar };
        return Of(type, snapshot) is not { } scalars
            || (scalars.Contains(scalar)
                && (value.Collection != Collection.None) == (type.IsArray || IsMultirange(type)));
    }

    /// <summary>The natural C# type for a PostgreSQL type, as a person writes it.</summary>
    public static string? Suggest(DataType type, Snapshot snapshot) =>
        Of(type, snapshot) is [var natural, ..]
            ? WithoutNamespaces(natural) + (type.IsArray || IsMultirange(type) ? "[]" : "")
            : null;

    public static string WithoutNamespaces(string type) =>
        Regex.Replace(type, @"global::(@?\w+\.)*", "");

    private static string Range(string bound) => $"{Npgsql}Range<{bound}>";
}
