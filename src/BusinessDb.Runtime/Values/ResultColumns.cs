using System.Data.Common;

namespace BusinessDb.Values;

/// <summary>Where in a result the wanted columns stand, and of which type each is.</summary>
/// <param name="owner">The class or method that reads the result.</param>
/// <param name="columns">For each wanted column its ordinal, which is negative if the result lacks it.</param>
internal class ResultColumns(string owner, (int Ordinal, ColumnType Type)[] columns)
{
    public string Owner => owner;

    /// <summary>The amounts that are read or sent for it are right only where the server's currency has cents.</summary>
    public bool HasMoney { get; protected init; } = Array.Exists(columns, static column => column.Type is ColumnType.Money);

    protected (int Ordinal, ColumnType Type)[] Columns { get; } = columns;

    public static ResultColumns OfSingleValue(DbDataReader reader, string caller) => reader.FieldCount == 1
        ? new(caller, [(0, ColumnTypes.Of(reader, 0))])
        : throw new FieldMappingException(
            $"{caller} returns single values, but its statement returns {reader.FieldCount} columns. " +
            "Select one column, or return a business object.");

    public Cell CellAt(DbDataReader reader, int index)
    {
        var (ordinal, type) = Columns[index];
        return new(reader, ordinal, type);
    }
}
