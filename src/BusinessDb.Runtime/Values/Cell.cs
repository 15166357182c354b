using System.Data.Common;
using System.Runtime.CompilerServices;
using Npgsql;

namespace BusinessDb.Values;

/// <summary>One column of a reader's current row.</summary>
internal readonly record struct Cell(DbDataReader Reader, int Ordinal, ColumnType Type)
{
    public bool IsNull => Reader.IsDBNull(Ordinal);

    // A generic virtual call is slow. On the sealed class it is a direct one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Get<T>() =>
        Reader is NpgsqlDataReader npgsql ? npgsql.GetFieldValue<T>(Ordinal) : Reader.GetFieldValue<T>(Ordinal);
}

/// <summary>How many values of a scalar type a column holds.</summary>
internal enum Layout
{
    Single,
    Array,
    Multirange,
}

/// <summary>An element of a PostgreSQL array. The default is NULL.</summary>
internal readonly record struct Element<T>(T Value, bool HasValue = true);
