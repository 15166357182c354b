using BusinessDb.Tool.Catalog;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>What only scaffolding needs to know of relations. It is read for each once.</summary>
internal sealed class Particulars(NpgsqlConnection connection)
{
    private const string RelationSql = """
        SELECT obj_description(oid, 'pg_class'), relrowsecurity,
            relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = oid)
        FROM pg_class WHERE oid = $1
        """;

    private const string ColumnsSql = """
        SELECT attnum::int, col_description(attrelid, attnum), atthasdef OR attidentity <> '' OR typdefaultbin IS NOT NULL
        FROM pg_attribute JOIN pg_type t ON t.oid = atttypid WHERE attrelid = $1
        """;

    // A cast to a domain, or to a type with a length, would cut a value short where storing it fails.
    private const string CastSql = """
        WITH RECURSIVE beneath (oid, base) AS (
            SELECT oid, typbasetype FROM pg_type WHERE oid = $1
            UNION SELECT t.oid, typbasetype FROM beneath JOIN pg_type t ON t.oid = base)
        SELECT format_type(oid, -1) FROM beneath WHERE base = 0
        """;

    private readonly Dictionary<uint, RelationParticulars> _known = [];

    public RelationParticulars Of(Relation relation)
    {
        if (!_known.TryGetValue(relation.Oid, out var known))
        {
            var columns = List(ColumnsSql, relation.Oid, row =>
                KeyValuePair.Create(row.GetInt32(0), new ColumnParticulars(row[1] as string, row.GetBoolean(2))));
            _known[relation.Oid] = known = List(RelationSql, relation.Oid, row =>
                new RelationParticulars(row[0] as string, row.GetBoolean(1), row.GetBoolean(2), columns.ToDictionary()))[0];
        }

        return known;
    }

    /// <summary>The column's type as a cast to it must be spelled.</summary>
    public string CastTo(RelationColumn column) => List(CastSql, column.TypeOid, row => row.GetString(0))[0];

    private List<T> List<T>(string sql, uint oid, Func<NpgsqlDataReader, T> read)
    {
        using var command = new NpgsqlCommand(sql, connection);
        command.Parameters.Add(new() { Value = oid, NpgsqlDbType = NpgsqlDbType.Oid });
        using var reader = command.ExecuteReader();
        var rows = new List<T>();
        while (reader.Read())
        {
            rows.Add(read(reader));
        }

        return rows;
    }
}

/// <param name="Comment">Its <c>COMMENT</c>.</param>
/// <param name="HasRowSecurity">Whether policies may hide rows that a view shows.</param>
/// <param name="HasHeirs">Whether other tables inherit from it, across which no key is unique.</param>
/// <param name="Columns">By their numbers.</param>
internal sealed record RelationParticulars(
    string? Comment, bool HasRowSecurity, bool HasHeirs, IReadOnlyDictionary<int, ColumnParticulars> Columns);

/// <param name="Comment">Its <c>COMMENT</c>.</param>
/// <param name="HasDefault">Whether the server fills it: by a default of its own or its domain's, or as an identity.</param>
internal sealed record ColumnParticulars(string? Comment, bool HasDefault);
