using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>What PostgreSQL's casts drop without a word. Each answer completes "which …"; null means nothing.</summary>
internal static class Losses
{
    private const int NameLength = 63;
    private const int Microseconds = 6;

    /// <summary>What makes a value of one type the wrong kind of value for a column of another.</summary>
    public static string? OfKind(DataType from, DataType to) => (from.Name, to.Name) switch
    {
        ("numeric" or "real" or "double precision", "smallint" or "integer" or "bigint") when from.Scale is not <= 0 =>
            "drops the fraction",
        ("timestamp" or "timestamptz", "date") => "drops the time of day",
        ("timestamp" or "timestamptz", "time" or "timetz") => "drops the date",
        ("timestamptz", "timestamp") or ("timestamp", "timestamptz") => "shifts it by the session's time zone",
        ("timetz", "time") => "drops the time zone",
        ("inet", "cidr") => "drops the host part",
        ("bytea", _) when IsText(to) => "writes it in hex",
        _ => null,
    };

    /// <summary>What keeps some value of one type from coming back the same from another.</summary>
    public static string? OfValue(DataType from, DataType to) => OfKind(from, to) ?? (from.Name, to.Name) switch
    {
        ("numeric" or "bigint", "real" or "double precision") or ("double precision" or "integer", "real") =>
            "rounds it",
        ("real" or "double precision", "numeric") => "rounds it",
        ("numeric", "numeric") when IsLess(to.Scale, from.Scale) => "rounds it",
        ("interval", "time") => "drops the days",
        ("time" or "timetz" or "timestamp" or "timestamptz", _)
            when to.Name == from.Name && IsLess(to.Size, from.Size ?? Microseconds) => "rounds the seconds",
        _ when IsText(from) && IsText(to) && IsLess(Length(to), Length(from)) => "cuts it short",
        _ => null,
    };

    private static bool IsText(DataType type) => type.Name is "text" or "varchar" or "bpchar" or "name" or "citext";

    private static int? Length(DataType type) => type.Name == "name" ? NameLength : type.Size;

    // Null is no limit.
    private static bool IsLess(int? limit, int? other) => limit is not null && (other is null || limit < other);
}
