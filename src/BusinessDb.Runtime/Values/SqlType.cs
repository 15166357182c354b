using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Values;

/// <summary>The PostgreSQL type that a parameter is sent as.</summary>
internal sealed class SqlType
{
    private readonly NpgsqlDbType? _builtIn;

    /// <summary>A type by its name in SQL.</summary>
    public SqlType(string name)
        : this(Normalize(name), suffix: "")
    {
    }

    private SqlType(string catalogName, string suffix)
    {
        Name = catalogName + suffix;
        Kind = ColumnTypes.Named(Name);

        // Npgsql parses a type's name anew for each parameter, but looks a built-in type up by its number. It would take
        // a type of another schema, such as shop.money, for the built-in one of that name.
        var builtIn = new NpgsqlParameter { DataTypeName = Name }.NpgsqlDbType;
        _builtIn = (builtIn is NpgsqlDbType.Unknown && Name is not "unknown") || Name.Contains('.') ? null : builtIn;
    }

    /// <summary>Leaves the type to the server, as a quoted literal does.</summary>
    public static SqlType Unknown { get; } = new("unknown");

    public static SqlType PaddedText { get; } = new("bpchar");

    public string Name { get; }

    public ColumnType Kind { get; }

    public SqlType ArrayType => field ??= new(Name, "[]");

    /// <summary>The type that a parameter has been given.</summary>
    public static SqlType Of(NpgsqlParameter parameter) => new(parameter.DataTypeName!, suffix: "");

    public NpgsqlParameter Parameter<T>(T value) => Typed(new NpgsqlParameter<T> { TypedValue = value });

    public NpgsqlParameter Null() => Typed(new NpgsqlParameter { Value = DBNull.Value });

    private NpgsqlParameter Typed(NpgsqlParameter parameter)
    {
        if (_builtIn is { } builtIn)
        {
            parameter.NpgsqlDbType = builtIn;
        }
        else
        {
            parameter.DataTypeName = Name;
        }

        return parameter;
    }

    /// <summary>Spells a name as the catalog does: folded to lower case unless quoted.</summary>
    private static string Normalize(string name)
    {
        var parts = name.Trim().Split('"');
        var folded = string.Concat(parts.Select((part, i) =>
            i % 2 == 1 ? part : part is "" && i > 0 && i < parts.Length - 1 ? "\"" : part.ToLowerInvariant()));
        return folded.Replace("pg_catalog.", "", StringComparison.Ordinal) switch
        {
            // To Npgsql, "char" is the catalog's one-byte type, which would cut a string short.
            "char" => "bpchar",
            "int" or "serial" => "integer",
            "smallserial" => "smallint",
            "bigserial" => "bigint",
            "float" => "double precision",
            var other => other,
        };
    }
}
