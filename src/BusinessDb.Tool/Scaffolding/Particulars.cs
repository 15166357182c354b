using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.Connections;
using Npgsql;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>What only scaffolding needs to know of relations. It is read for each once.</summary>
internal sealed class Particulars(NpgsqlConnection connection)
{
    private const string RelationSql = """
        SELECT obj_description(oid, 'pg_class'), relrowsecurity,
            relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = oid),
            EXISTS (SELECT FROM pg_constraint WHERE conrelid = $1 AND pg_get_expr(conbin, conrelid) = 'false')
        FROM pg_class WHERE oid = $1
        """;

    private const string ColumnsSql =
        "SELECT attnum::int, col_description(attrelid, attnum) FROM pg_attribute WHERE attrelid = $1";

    // A key that refers to a partitioned table has a child constraint for each partition.
    private const string ForeignKeysSql = """
        SELECT conname::text, confrelid, conkey::int[], confkey::int[] FROM pg_constraint
        WHERE conrelid = $1 AND contype = 'f' AND conparentid = 0 ORDER BY conname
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
            var comments = connection.Rows(ColumnsSql, relation.Oid, row => (row.GetInt32(0), row[1] as string)).ToDictionary();
            _known[relation.Oid] = known = connection.Rows(RelationSql, relation.Oid, row =>
                new RelationParticulars(row[0] as string, row.GetBoolean(1), row.GetBoolean(2), row.GetBoolean(3), comments))[0];
        }

        return known;
    }

    public List<ForeignKey> ForeignKeys(Relation table) => connection.Rows(ForeignKeysSql, table.Oid, row =>
        new ForeignKey(row.GetString(0), row.GetFieldValue<uint>(1), row.GetFieldValue<int[]>(2), row.GetFieldValue<int[]>(3)));

    /// <summary>The column's type as a cast to it must be spelled.</summary>
    public string CastTo(RelationColumn column) => connection.Rows(CastSql, column.TypeOid, row => row.GetString(0))[0];
}

/// <param name="Comment">Its <c>COMMENT</c>.</param>
/// <param name="HasRowSecurity">Whether policies may hide rows that a view shows.</param>
/// <param name="HasHeirs">Whether other tables inherit from it, across which no key is unique.</param>
/// <param name="IsAbstract">Whether <c>CHECK (false)</c> refuses each row of its own.</param>
/// <param name="ColumnComments">By the columns' numbers.</param>
internal sealed record RelationParticulars(
    string? Comment, bool HasRowSecurity, bool HasHeirs, bool IsAbstract, IReadOnlyDictionary<int, string?> ColumnComments);

/// <summary>The numbers of columns, paired in order with those of the table that they refer to.</summary>
internal sealed record ForeignKey(string Name, uint Table, int[] Columns, int[] Referenced);
