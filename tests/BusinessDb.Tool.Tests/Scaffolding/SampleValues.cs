namespace BusinessDb.Tool.Tests.Scaffolding;

/// <summary>A value of each type that the rules know.</summary>
internal static class SampleValues
{
    public const string Extensions = "CREATE EXTENSION citext;";

    public static string Of(string type) => $"'{Text(type)}'::{type}";

    private static string Text(string type) => type switch
    {
        "jsonpath" => "$",
        "uuid" => "0b0e5f1c-52f7-4c3a-9d41-7a2f6c8e1b90",
        "date" or "timestamp" or "timestamptz" => "2020-02-29 10:11:12",
        "time" or "timetz" => "10:11:12+02",
        "inet" or "cidr" => "10.0.0.1",
        "macaddr" or "macaddr8" => "08:00:2b:01:02:03",
        "point" or "tid" => "(1,2)",
        "box" or "lseg" or "path" or "polygon" => "((1,2),(3,4))",
        "circle" => "<(1,2),3>",
        "line" => "{1,2,3}",
        "pg_lsn" => "1/2",
        "int4range" or "int8range" or "numrange" => "[1,5)",
        "daterange" or "tsrange" or "tstzrange" => "[2020-01-01,2021-01-01)",
        _ => "1",
    };
}
