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

    // A default is constant if it calls no function, casts aside. The last column asks whether its own CHECKs refuse it,
    // and leaves out those that call a function of the user's, which is not ours to run.
    private const string ColumnsSql = """
        SELECT attnum::int, col_description(attrelid, attnum),
            (attidentity <> '' OR tree IS NOT NULL) AND NOT (is_constant AND EXISTS (
                SELECT FROM pg_index WHERE indrelid = attrelid AND (indisunique OR indisexclusion)
                    AND attnum = ANY ((indkey::int2[])[0:indnkeyatts - 1]))),
            (SELECT format('SELECT (%s) IS FALSE FROM (SELECT CAST(%s AS %s) AS %I) AS new',
                 string_agg(pg_get_expr(conbin, conrelid), ' AND '), pg_get_expr(adbin, adrelid),
                 format_type(atttypid, atttypmod), attname)
             FROM pg_constraint c
             WHERE is_constant AND adbin IS NOT NULL AND conrelid = attrelid AND contype = 'c' AND conkey = ARRAY[attnum]
                 AND NOT EXISTS (
                     SELECT FROM pg_depend WHERE classid = 'pg_constraint'::regclass AND objid = c.oid
                         AND refclassid IN ('pg_proc'::regclass, 'pg_operator'::regclass))
             HAVING count(*) > 0)
        FROM pg_attribute JOIN pg_type t ON t.oid = atttypid LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum,
            coalesce(adbin::text, typdefaultbin::text) AS tree,
            coalesce(attidentity = '' AND attgenerated = '' AND tree !~ ':funcformat [03]|SQLVALUEFUNCTION', false) AS is_constant
        WHERE attrelid = $1
        """;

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
            var columns = List(ColumnsSql, relation.Oid, row =>
                    (Number: row.GetInt32(0), Comment: row[1] as string, HasDefault: row.GetBoolean(2), Test: row[3] as string))
                .ToDictionary(
                    each => each.Number, each => new ColumnParticulars(each.Comment, each.HasDefault && !Refuses(each.Test)));
            _known[relation.Oid] = known = List(RelationSql, relation.Oid, row =>
                new RelationParticulars(row[0] as string, row.GetBoolean(1), row.GetBoolean(2), columns))[0];
        }

        return known;
    }

    public List<ForeignKey> ForeignKeys(Relation table) => List(ForeignKeysSql, table.Oid, row =>
        new ForeignKey(row.GetString(0), row.GetFieldValue<uint>(1), row.GetFieldValue<int[]>(2), row.GetFieldValue<int[]>(3)));

    /// <summary>The column's type as a cast to it must be spelled.</summary>
    public string CastTo(RelationColumn column) => List(CastSql, column.TypeOid, row => row.GetString(0))[0];

    // A CHECK that fails with an error refuses the value too.
    private bool Refuses(string? test)
    {
        if (test is null)
        {
            return false;
        }

        Scalar("SAVEPOINT testing");
        try
        {
            return Scalar(test) is true;
        }
        catch (PostgresException error) when (error.SqlState[..2] is "22" or "23" or "42")
        {
            return error.SqlState[0] == '2';
        }
        finally
        {
            Scalar("ROLLBACK TO testing; RELEASE testing");
        }
    }

    private object? Scalar(string sql)
    {
        using var command = new NpgsqlCommand(sql, connection);
        return command.ExecuteScalar();
    }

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
/// <param name="HasUsableDefault">
/// Whether an insert can leave it to a default or an identity. A value that is set on a new object is stored only after the
/// insert, which must therefore succeed without it: not so with a constant that a CHECK refuses, or that must be unique.
/// </param>
internal sealed record ColumnParticulars(string? Comment, bool HasUsableDefault);

/// <summary>The numbers of columns, paired in order with those of the table that they refer to.</summary>
internal sealed record ForeignKey(string Name, uint Table, int[] Columns, int[] Referenced);
