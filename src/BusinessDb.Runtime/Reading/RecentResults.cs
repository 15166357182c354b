using System.Data.Common;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>What was worked out from the columns of recent results, so that a repeated query matches no names.</summary>
internal sealed class RecentResults<TShape>
    where TShape : class
{
    private const int Capacity = 16;

    // Replaced whole, so readers need no lock. A lost race costs one more matching.
    private Entry[] _recent = [];

    public TShape? Find(DbDataReader reader)
    {
        if (reader is NpgsqlDataReader npgsql)
        {
            foreach (var entry in _recent)
            {
                if (entry.Describes(npgsql))
                {
                    return entry.Shape;
                }
            }
        }

        return null;
    }

    public TShape Add(DbDataReader reader, TShape shape)
    {
        if (reader is NpgsqlDataReader npgsql)
        {
            var columns = Enumerable.Range(0, reader.FieldCount).Select(i => (npgsql.GetName(i), npgsql.GetDataTypeOID(i)));
            _recent = [new([.. columns], shape), .. _recent.Take(Capacity - 1)];
        }

        return shape;
    }

    private sealed record Entry((string Name, uint Type)[] Columns, TShape Shape)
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
