using BusinessDb.Tool.ParseTrees;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Tool.Catalog;

/// <summary>Reads one relation from the system catalogs, which every user may read.</summary>
internal static class RelationLoader
{
    private const string Family = """
        WITH RECURSIVE
            below(oid) AS (SELECT $1 UNION SELECT inhrelid FROM pg_inherits JOIN below ON inhparent = oid),
            above(oid) AS (SELECT $1 UNION SELECT inhparent FROM pg_inherits JOIN above ON inhrelid = oid)
        """;

    // From PostgreSQL 18 on, attnotnull is also set by a constraint that is NOT VALID.
    private const string ColumnsSql = $"""
        {Family}
        SELECT a.attnum::int, a.attname::text, quote_ident(a.attname), a.atttypid, a.atttypmod, a.attndims::int,
            a.attnotnull,
            NOT EXISTS (
                SELECT FROM below
                JOIN pg_class c ON c.oid = below.oid
                JOIN pg_attribute b ON b.attrelid = c.oid AND b.attname = a.attname
                WHERE NOT b.attnotnull OR c.relkind = 'f' OR EXISTS (
                    SELECT FROM pg_constraint
                    WHERE conrelid = c.oid AND contype = 'n' AND conkey = ARRAY[b.attnum] AND NOT convalidated)),
            EXISTS (
                SELECT FROM pg_constraint
                WHERE conrelid = $1 AND contype = 'c' AND conkey = ARRAY[a.attnum]
                    AND conbin::text LIKE '%:nulltesttype 1%'),
            a.attgenerated <> '' OR a.attidentity = 'a'
        FROM pg_attribute a
        WHERE a.attrelid = $1 AND NOT a.attisdropped
        ORDER BY a.attnum
        """;

    private const string KeysSql = """
        SELECT (indkey::int2[])[0:indnkeyatts - 1]::int[]
        FROM pg_index JOIN pg_class ON oid = indexrelid
        WHERE indrelid = $1 AND indisunique AND indisvalid AND indpred IS NULL AND indexprs IS NULL
        ORDER BY indisprimary DESC, indnkeyatts, relname
        """;

    // The bits of tgtype: 1 for each row, 2 before, 4 insert, 8 delete, 16 update, 64 instead of.
    private const string RelationSql = $"""
        {Family}
        SELECT c.relname::text, format('%s.%I', c.relnamespace::regnamespace, c.relname),
            format('%s.%I', whole.relnamespace::regnamespace, whole.relname), c.relkind,
            ARRAY(
                SELECT format('%s.%I', relnamespace::regnamespace, relname) FROM pg_class
                WHERE oid IN (TABLE above UNION TABLE below) AND oid <> whole.oid AND NOT relispartition),
            ARRAY(
                SELECT command FROM pg_trigger, (VALUES (2, 16), (3, 4), (4, 8)) AS event(command, bit)
                WHERE tgrelid = $1 AND tgtype & 64 <> 0 AND tgtype & bit <> 0
                UNION
                SELECT ev_type::text::int FROM pg_rewrite WHERE ev_class = $1 AND is_instead AND ev_type <> '1'),
            EXISTS (SELECT FROM pg_trigger WHERE tgrelid IN (TABLE below) AND tgtype & 19 = 19),
            (SELECT ev_action::text FROM pg_rewrite WHERE ev_class = $1 AND ev_type = '1' AND c.relkind = 'v'),
            (SELECT nspname::text FROM pg_namespace WHERE oid = c.relnamespace)
        FROM pg_class c JOIN pg_class whole ON whole.oid = coalesce(pg_partition_root(c.oid), c.oid)
        WHERE c.oid = $1
        """;

    public static Relation Load(NpgsqlConnection connection, uint oid)
    {
        using var batch = new NpgsqlBatch(connection);
        foreach (var sql in (string[])[ColumnsSql, KeysSql, RelationSql])
        {
            batch.BatchCommands.Add(
                new(sql) { Parameters = { new() { Value = oid, NpgsqlDbType = NpgsqlDbType.Oid } } });
        }

        using var reader = batch.ExecuteReader();
        var columns = new List<RelationColumn>();
        while (reader.Read())
        {
            columns.Add(ReadColumn(reader));
        }

        reader.NextResult();
        var keys = new List<int[]>();
        while (reader.Read())
        {
            keys.Add(reader.GetFieldValue<int[]>(0));
        }

        reader.NextResult();
        if (!reader.Read())
        {
            throw Dropped();
        }

        return new Relation
        {
            Oid = oid,
            Name = reader.GetString(0),
            SqlName = reader.GetString(1),
            WholeName = reader.GetString(2),
            Kind = reader.GetChar(3),
            Relatives = [.. reader.GetFieldValue<string[]>(4).Order(StringComparer.Ordinal)],
            Diverted = reader.GetFieldValue<int[]>(5).Select(command => (CommandType)command).ToHashSet(),
            HasBeforeUpdateTrigger = reader.GetBoolean(6),
            Definition = reader.IsDBNull(7) ? null : NodeReader.Read(reader.GetString(7)),
            Schema = reader.GetString(8),
            Columns = columns,
            UniqueKeys = keys,
        };
    }

    public static ToolException Dropped() => new("The schema changed while it was being read. Run the command again.");

    private static RelationColumn ReadColumn(NpgsqlDataReader reader) => new()
    {
        Number = reader.GetInt32(0),
        Name = reader.GetString(1),
        SqlName = reader.GetString(2),
        TypeOid = reader.GetFieldValue<uint>(3),
        TypeModifier = reader.GetInt32(4),
        Dimensions = reader.GetInt32(5),
        DeclaredNotNull = reader.GetBoolean(6),
        EnforcedNotNull = reader.GetBoolean(7),
        CheckedForNull = reader.GetBoolean(8),
        IsGenerated = reader.GetBoolean(9),
    };
}
