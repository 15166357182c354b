using System.Data.Common;
using BusinessDb.Values;

namespace BusinessDb.Reading;

/// <summary>The shapes of a class's recent results, so that a repeated query matches no names.</summary>
internal sealed class RowShapes(string owner, BusinessField[] fields)
{
    private readonly BusinessField[] _typedByColumn = Array.FindAll(fields, field => field.NeedsColumnType);
    private readonly RecentResults<RowShape> _recent = new();

    public RowShape Of(DbDataReader reader)
    {
        var shape = _recent.Find(reader) ?? _recent.Add(reader, RowShape.Of(reader, owner, fields));
        foreach (var field in _typedByColumn)
        {
            if (shape.Has(field) && shape.TypeOf(field) is not ColumnType.Other and var type)
            {
                field.SeenAs = type;
            }
        }

        return shape;
    }
}
