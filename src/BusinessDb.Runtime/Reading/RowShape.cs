using System.Data.Common;
using BusinessDb.Objects;
using BusinessDb.Values;

namespace BusinessDb.Reading;

/// <summary>Where in a result each field's column stands, and of which type it is.</summary>
internal sealed class RowShape : ResultColumns
{
    private readonly string[] _names;

    private RowShape(string owner, string[] names, (int, ColumnType)[] columns, BusinessField[] present)
        : base(owner, columns)
    {
        _names = names;
        Present = present;
    }

    /// <summary>The fields that have a column.</summary>
    public BusinessField[] Present { get; }

    public static RowShape Of(DbDataReader reader, string owner, BusinessField[] fields)
    {
        var names = Enumerable.Range(0, reader.FieldCount).Select(reader.GetName).ToArray();
        var columns = new (int Ordinal, ColumnType Type)[fields.Length];
        foreach (var field in fields)
        {
            var ordinal = OrdinalOf(field, names, fields);
            columns[field.Index] = (ordinal, ordinal < 0 ? default : ColumnTypes.Of(reader, ordinal));
            if (columns[field.Index].Type is ColumnType.PaddedText && !field.NeedsColumnType)
            {
                field.SeenAs = ColumnType.PaddedText;
            }

            if (field.IsUpdatable && field.WhyNotStorable(columns[field.Index].Type) is { } why)
            {
                throw new FieldMappingException($"{field.QualifiedName} does not fit the column \"{names[ordinal]}\": {why}");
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
        throw new FieldMappingException(
            $"{missing.QualifiedName} needs the column \"{missing.ColumnName}\", but the result has " +
            $"{(_names.Length == 0 ? "no columns" : "only " + string.Join(", ", _names))}. {fix}");
    }

    private static int OrdinalOf(BusinessField field, string[] names, BusinessField[] fields)
    {
        var matches = Where(name => name == field.ColumnName);
        if (matches.Count == 0)
        {
            matches = Where(name =>
                FieldNames.Resemble(name, field.ColumnName) && !Array.Exists(fields, other => other.ColumnName == name));
        }

        return matches switch
        {
            [] => -1,
            [var only] => only,
            _ => throw new FieldMappingException(
                $"{field.QualifiedName} needs the column \"{field.ColumnName}\", and {matches.Count} columns of the " +
                $"result fit that name: {string.Join(", ", matches.Select(i => names[i]))}. Rename all but one with AS."),
        };

        List<int> Where(Func<string, bool> fits) => [.. Enumerable.Range(0, names.Length).Where(i => fits(names[i]))];
    }
}
