using System.Data.Common;
using BusinessDb.Values;
using NpgsqlTypes;

namespace BusinessDb.Reading;

/// <summary>Where in a result each field's column stands, and of which type it is.</summary>
internal sealed class RowShape : ResultColumns
{
    private readonly ColumnNames _names;

    private RowShape(string owner, ColumnNames names, (int, ColumnType)[] columns, BusinessField[] present)
        : base(owner, columns)
    {
        _names = names;
        Present = present;
        HasMoney |= Array.Exists(present, static field =>
            field.NeedsColumnType && (field.ParameterOf(null).NpgsqlDbType & ~NpgsqlDbType.Array) is NpgsqlDbType.Money);
    }

    /// <summary>The fields that have a column.</summary>
    public BusinessField[] Present { get; }

    public static RowShape Of(DbDataReader reader, string owner, BusinessField[] fields)
    {
        var names = new ColumnNames(reader, fields.Select(field => field.ColumnName));
        var columns = new (int Ordinal, ColumnType Type)[fields.Length];
        foreach (var field in fields)
        {
            var ordinal = names.OrdinalOf(field.ColumnName, $"{owner}.{field.Name}");
            columns[field.Index] = (ordinal, ordinal < 0 ? default : ColumnTypes.Of(reader, ordinal));
            if (field.IsUpdatable && field.WhyNotStorable(columns[field.Index].Type) is { } why)
            {
                throw new FieldMappingException(
                    $"{field.QualifiedName} does not fit the column \"{reader.GetName(ordinal)}\": {why}");
            }
        }

        return new(owner, names, columns, Array.FindAll(fields, field => columns[field.Index].Ordinal >= 0));
    }

    public bool Has(BusinessField field) => Columns[field.Index].Ordinal >= 0;

    public ColumnType TypeOf(BusinessField field) => Columns[field.Index].Type;

    public RowShape Requiring(BusinessField[] fields)
    {
        if (Present.Length == Columns.Length || Array.Find(fields, field => !Has(field)) is not { } missing)
        {
            return this;
        }

        var fix = missing.IsRowVersion && missing.ValueType == typeof(uint)
            ? $"Neither * nor a view has xmin by itself: select it as 't.xmin AS {missing.ColumnName}'."
            : "Select it under that name, or give the property a [Column].";
        throw _names.Missing(missing.ColumnName, missing.QualifiedName, fix);
    }
}
