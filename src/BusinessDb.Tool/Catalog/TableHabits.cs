using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Tool.Catalog;

/// <summary>An enabled <c>BEFORE</c> trigger for each row, on an update.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Source">The body of its function, if that is PL/pgSQL.</param>
/// <param name="Arguments">What it passes to its function.</param>
internal sealed record RowTrigger(string Name, string? Source, string[] Arguments);

/// <summary>What a table does to the rows that are written, and how it tells them apart without a plain key.</summary>
/// <param name="Triggers">Its own, and those of the tables that inherit from it.</param>
/// <param name="Generated">The columns that are computed from others.</param>
/// <param name="Drawn">The columns whose default never repeats: a sequence, or a random UUID.</param>
/// <param name="LooseKeys">The columns that each partial, expression or inherited unique index reads.</param>
internal sealed record TableHabits(RowTrigger[] Triggers, string[] Generated, string[] Drawn, string[][] LooseKeys)
{
    // The bits of tgtype: 1 for each row, 2 before, 16 update.
    private const string TriggersSql = """
        WITH RECURSIVE below(oid) AS (SELECT $1 UNION SELECT inhrelid FROM pg_inherits JOIN below ON inhparent = oid)
        SELECT DISTINCT tgname::text COLLATE "C", CASE lanname WHEN 'plpgsql' THEN prosrc END COLLATE "C",
            string_to_array(encode(tgargs, 'escape'), '\000')
        FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid JOIN pg_language l ON l.oid = prolang
        WHERE tgrelid IN (TABLE below) AND tgtype & 19 = 19 AND tgenabled IN ('O', 'A')
            AND prosrc <> 'suppress_redundant_updates_trigger'
        ORDER BY 1, 2
        """;

    private const string ColumnsSql = """
        SELECT attname::text, attgenerated <> '',
            attidentity <> '' OR coalesce(pg_get_expr(adbin, adrelid) ~ '^(nextval\(|\S*uuid\w*\(\)$)', false)
        FROM pg_attribute LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
        WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped
        ORDER BY attnum
        """;

    private const string LooseKeysSql = """
        WITH RECURSIVE above(oid) AS (SELECT $1 UNION SELECT inhparent FROM pg_inherits JOIN above ON inhrelid = oid)
        SELECT ARRAY(
            SELECT attname::text FROM pg_attribute
            WHERE attrelid = indrelid AND attnum > 0 AND (attnum = ANY(indkey) OR attnum IN (
                SELECT refobjsubid FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = indexrelid)))
        FROM pg_index
        WHERE indrelid IN (TABLE above) AND indisunique AND indisvalid
            AND (indrelid <> $1 OR indpred IS NOT NULL OR indexprs IS NOT NULL)
        """;

    public static TableHabits Load(NpgsqlConnection connection, uint oid)
    {
        var columns =
            Rows(ColumnsSql, row => (Name: row.GetString(0), IsGenerated: row.GetBoolean(1), IsDrawn: row.GetBoolean(2)));
        return new TableHabits(
            Rows(TriggersSql, row => new RowTrigger(row.GetString(0), row[1] as string, row.GetFieldValue<string[]>(2))),
            [.. columns.Where(column => column.IsGenerated).Select(column => column.Name)],
            [.. columns.Where(column => column.IsDrawn).Select(column => column.Name)],
            Rows(LooseKeysSql, row => row.GetFieldValue<string[]>(0)));

        T[] Rows<T>(string sql, Func<NpgsqlDataReader, T> read)
        {
            using var command = new NpgsqlCommand(sql, connection);
            command.Parameters.Add(new() { Value = oid, NpgsqlDbType = NpgsqlDbType.Oid });
            using var reader = command.ExecuteReader();
            var rows = new List<T>();
            while (reader.Read())
            {
                rows.Add(read(reader));
            }

            return [.. rows];
        }
    }
}
