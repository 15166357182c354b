using Npgsql;

namespace BusinessDb.Tool.Catalog;

/// <summary>What a table or view needs of an <c>INSERT</c>, and what it supplies itself. Columns go by their numbers.</summary>
/// <param name="NotNull">The columns that refuse NULL, themselves or by their domain.</param>
/// <param name="Defaulted">The columns that have a default, their own or their domain's, or are generated.</param>
/// <param name="Triggers">The enabled <c>BEFORE</c> triggers for each inserted row, those of its partitions too.</param>
internal sealed record InsertDemands(int[] NotNull, int[] Defaulted, RowTrigger[] Triggers)
{
    // The bits of tgtype: 1 for each row, 2 before, 4 insert.
    public const string Sql = """
        WITH columns AS (
            SELECT attnum::int, attnotnull OR typnotnull AS refuses,
                atthasdef OR attidentity <> '' OR typdefault IS NOT NULL AS has
            FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
            WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped)
        SELECT ARRAY(SELECT attnum FROM columns WHERE refuses ORDER BY 1), ARRAY(SELECT attnum FROM columns WHERE has),
            ARRAY(
                SELECT CASE lanname WHEN 'plpgsql' THEN prosrc END
                FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid JOIN pg_language l ON l.oid = prolang
                WHERE (tgrelid = $1 OR tgrelid IN (SELECT relid FROM pg_partition_tree($1)))
                    AND tgtype & 7 = 7 AND tgenabled IN ('O', 'A'))
        """;

    public static InsertDemands Read(NpgsqlDataReader row) => new(
        row.GetFieldValue<int[]>(0),
        row.GetFieldValue<int[]>(1),
        [.. row.GetFieldValue<string?[]>(2).Select(source => new RowTrigger(Name: "", source, Arguments: []))]);
}
