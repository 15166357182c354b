using System.Data.Common;
using BusinessDb.Values;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>The shapes of a class's recent results, so that a repeated query matches no names.</summary>
internal sealed class RowShapes(string owner, BusinessField[] fields)
{
    private const int Capacity = 16;
    private readonly BusinessField[] _typedByColumn = Array.FindAll(fields, field => field.NeedsColumnType);

    // Replaced whole, so readers need no lock. A lost race costs one more matching.
    private Entry[] _recent = [];

    public RowShape Of(DbDataReader reader)
    {
        var shape = reader is NpgsqlDataReader npgsql ? Remembered(npgsql) : RowShape.Of(reader, owner, fields);
        foreach (var field in _typedByColumn)
        {
            if (shape.Has(field) && shape.TypeOf(field) is not ColumnType.Other and var type)
            {
                field.SeenAs = type;
            }
        }

        return shape;
    }

    private RowShape Remembered(NpgsqlDataReader reader)
    {
        var recent = _recent;
        foreach (var entry in recent)
        {
            if (entry.Describes(reader))
            {
                return entry.Shape;
            }
        }

        var columns = new (string, uint)[reader.FieldCount];
        for (var i = 0; i < columns.Length; i++)
        {
            columns[i] = (reader.GetName(i), reader.GetDataTypeOID(i));
        }

        var shape = RowShape.Of(reader, owner, fields);
        _recent = [new(columns, shape), .. recent.Take(Capacity - 1)];
        return shape;
    }

    private sealed record Entry((string Name, uint Type)[] Columns, RowShape Shape)
    {
        public bool Describes(NpgsqlDataReader reader)
        {
            if (reader.FieldCount != Columns.Length)
            {
                return false;
            }

            for (var i = 0; i < Columns.Length; i++)
            {
                if (Columns[i].Type != reader.GetDataTypeOID(i) || Columns[i].Name != reader.GetName(i))
                {
                    return false;
                }
            }

            return true;
        }
    }
}
