using System.Data.Common;
using BusinessDb.Values;

namespace BusinessDb.Reading;

/// <summary>The shapes of a class's recent results, so that a repeated query matches no names.</summary>
internal sealed class RowShapes(string owner, BusinessField[] fields)
{
    private readonly RecentResults<RowShape> _recent = new();
    private volatile RowShape? _fetched;

    /// <summary>Whether the <c>[FetchSql]</c> must be asked for its columns before the fields can be sent.</summary>
    public bool AreColumnTypesInDoubt => _fetched is null && Array.Exists(fields, static each => each.IsColumnTypeInDoubt);

    public RowShape Of(DbDataReader reader)
    {
        var shape = _recent.Find(reader) ?? _recent.Add(reader, RowShape.Of(reader, owner, fields));
        if (_fetched is null)
        {
            Guess(shape);
        }

        return shape;
    }

    /// <summary>Takes the columns of the <c>[FetchSql]</c> as the fields' own. Any other statement may have cast them.</summary>
    public void TakeAsFetched(RowShape shape, DbDataReader reader)
    {
        if (shape == _fetched)
        {
            return;
        }

        lock (_recent)
        {
            foreach (var field in shape.Present)
            {
                var cell = shape.CellAt(reader, field.Index);
                field.SeenAs = cell.Type;
                field.HasFixedScale = cell.Type is ColumnType.Money or ColumnType.Int16 or ColumnType.Int32 or ColumnType.Int64
                    || (cell.Type is ColumnType.Numeric && reader.GetDataTypeName(cell.Ordinal).Contains('('));
                field.IsSeenInFetch = true;
            }

            _fetched = shape;
        }
    }

    // A guess raises the doubt about a char(n), and lets ApplyJson check a DateTime's Kind. Nothing is stored by it.
    private void Guess(RowShape shape)
    {
        foreach (var field in shape.Present)
        {
            var type = shape.TypeOf(field);
            if (type != field.SeenAs
                && (type is ColumnType.PaddedText || (field.NeedsColumnType && type is not ColumnType.Other)))
            {
                lock (_recent)
                {
                    field.SeenAs = field.IsSeenInFetch ? field.SeenAs : type;
                }
            }
        }
    }
}
