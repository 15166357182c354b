using System.Data.Common;
using Npgsql;
using Npgsql.PostgresTypes;

namespace BusinessDb.Values;

/// <summary>The types that a value map must tell apart. For an array or a range, it is the type of the elements.</summary>
internal enum ColumnType
{
    Other,
    Int16,
    Int32,
    Int64,
    UInt32,
    UInt64,
    Numeric,
    Money,
    Double,
    Text,
    PaddedText,
    Date,
    TimeTz,
    Timestamp,
    TimestampTz,
    Interval,
}

internal static class ColumnTypes
{
    public static ColumnType Of(DbDataReader reader, int ordinal) => reader is NpgsqlDataReader npgsql
        ? Of(npgsql.GetPostgresType(ordinal))
        : Of(reader.GetFieldType(ordinal));

    /// <summary>Classifies a built-in type by any of its names.</summary>
    public static ColumnType Named(string? name) => name switch
    {
        "int2" or "smallint" or "smallserial" => ColumnType.Int16,
        "int4" or "int" or "integer" or "serial" => ColumnType.Int32,
        "int8" or "bigint" or "bigserial" => ColumnType.Int64,
        "xid" or "oid" or "cid" => ColumnType.UInt32,
        "xid8" => ColumnType.UInt64,
        "numeric" or "decimal" => ColumnType.Numeric,
        "money" => ColumnType.Money,
        "float8" or "double precision" => ColumnType.Double,
        "text" or "varchar" or "name" or "json" or "jsonb" => ColumnType.Text,
        "bpchar" => ColumnType.PaddedText,
        "date" or "daterange" => ColumnType.Date,
        "timetz" or "time with time zone" => ColumnType.TimeTz,
        "timestamp" or "timestamp without time zone" or "tsrange" => ColumnType.Timestamp,
        "timestamptz" or "timestamp with time zone" or "tstzrange" => ColumnType.TimestampTz,
        "interval" => ColumnType.Interval,
        _ => ColumnType.Other,
    };

    private static ColumnType Of(PostgresType type) => type switch
    {
        PostgresArrayType array => Of(array.Element),
        PostgresDomainType domain => Of(domain.BaseType),
        PostgresMultirangeType multirange => Of(multirange.Subrange),
        PostgresRangeType range => Of(range.Subtype),
        _ => Named(type.InternalName),
    };

    private static ColumnType Of(Type type) => Type.GetTypeCode(type) switch
    {
        TypeCode.Int16 => ColumnType.Int16,
        TypeCode.Int32 => ColumnType.Int32,
        TypeCode.Int64 => ColumnType.Int64,
        TypeCode.UInt32 => ColumnType.UInt32,
        TypeCode.UInt64 => ColumnType.UInt64,
        TypeCode.Decimal => ColumnType.Numeric,
        _ => ColumnType.Other,
    };
}
