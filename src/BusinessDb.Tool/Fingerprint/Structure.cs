namespace BusinessDb.Tool.Fingerprint;

/// <summary>The facts of format 1: relations, columns, keys and types.</summary>
internal static class Structure
{
    /// <summary>Opens a query with what counts as the user's own.</summary>
    public const string WithOwnObjects = """
        WITH user_schema AS (
            SELECT oid, nspname FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'
        ), of_extension AS (
            SELECT classid, objid FROM pg_depend WHERE deptype = 'e'
        ), relation AS (
            SELECT c.oid, c.relkind, format('%I.%I', nspname, relname) AS name
            FROM pg_class c JOIN user_schema s ON s.oid = relnamespace
            WHERE relkind IN ('r', 'p', 'f', 'v', 'm', 'c') AND NOT relispartition
              AND (nspname, relname) <> ('businessdb_upgrade', 'journal')
              AND ('pg_class'::regclass::oid, c.oid) NOT IN (TABLE of_extension)
              AND ('pg_type'::regclass::oid, reltype) NOT IN (TABLE of_extension)
        )
        """;

    // Nothing here is an expression that the server prints back, such as a view's query or a default: that text
    // differs between versions. Nor is it a constraint's name, which can depend on the order of creation.
    public const string Facts = $"""
        {WithOwnObjects}, action (code, words) AS (
            VALUES ('r', 'restrict'), ('c', 'cascade'), ('n', 'set null'), ('d', 'set default')
        )
        SELECT format('%s (%s)', name, CASE relkind
            WHEN 'r' THEN 'table' WHEN 'p' THEN 'partitioned table' WHEN 'f' THEN 'foreign table'
            WHEN 'v' THEN 'view' WHEN 'm' THEN 'materialized view' ELSE 'composite type' END)
        FROM relation

        UNION ALL
        SELECT format('%s inherits %s', name, inhparent::regclass) FROM relation JOIN pg_inherits ON inhrelid = oid

        -- PostgreSQL 18 has NOT NULL constraints that are NOT VALID: such a column may still hold NULL.
        UNION ALL
        SELECT format('%s column %I %s', name, attname, format_type(atttypid, atttypmod)) || CASE
            WHEN attnotnull AND NOT EXISTS (
                SELECT FROM pg_constraint
                WHERE conrelid = attrelid AND contype = 'n' AND conkey = ARRAY[attnum] AND NOT convalidated)
            THEN ' not null' ELSE '' END
        FROM relation JOIN pg_attribute ON attrelid = oid AND attnum > 0 AND NOT attisdropped

        UNION ALL
        SELECT concat_ws(' ', name, CASE WHEN indisprimary THEN 'primary key' ELSE 'unique' END,
            (SELECT '(' || string_agg(coalesce(quote_ident(attname), '<expression>'), ', ' ORDER BY place) || ')'
             FROM unnest(indkey::int2[]) WITH ORDINALITY AS part (number, place)
             LEFT JOIN pg_attribute ON attrelid = indrelid AND attnum = number
             WHERE place <= indnkeyatts),
            CASE WHEN to_jsonb(i) ->> 'indnullsnotdistinct' = 'true' THEN 'nulls not distinct' END,
            CASE WHEN indpred IS NOT NULL THEN 'partial' END,
            CASE WHEN NOT indimmediate THEN 'deferrable' END)
        FROM relation JOIN pg_index i ON indrelid = oid AND indisunique AND indisvalid

        -- A key that refers to a partitioned table has a child constraint for each partition.
        UNION ALL
        SELECT concat_ws(' ', name, 'foreign key',
            (SELECT format('(%s) references %s (%s)',
                 string_agg(quote_ident(a.attname), ', ' ORDER BY place), confrelid::regclass,
                 string_agg(quote_ident(b.attname), ', ' ORDER BY place))
             FROM unnest(conkey, confkey) WITH ORDINALITY AS part (here, there, place)
             JOIN pg_attribute a ON a.attrelid = conrelid AND a.attnum = here
             JOIN pg_attribute b ON b.attrelid = confrelid AND b.attnum = there),
            (SELECT 'on update ' || words FROM action WHERE code = confupdtype::text),
            (SELECT 'on delete ' || words FROM action WHERE code = confdeltype::text),
            CASE WHEN condeferrable THEN 'deferrable' END)
        FROM relation r JOIN pg_constraint ON conrelid = r.oid AND contype = 'f' AND conparentid = 0

        UNION ALL
        SELECT format('%I.%I (%s)', nspname, typname, CASE typtype
            WHEN 'e' THEN concat_ws(' ', 'enum',
                (SELECT string_agg(quote_literal(enumlabel), ', ' ORDER BY enumsortorder)
                 FROM pg_enum WHERE enumtypid = t.oid))
            WHEN 'd' THEN concat_ws(' ', 'domain over', format_type(typbasetype, typtypmod),
                CASE WHEN typnotnull THEN 'not null' END)
            ELSE (SELECT 'range of ' || format_type(rngsubtype, NULL) FROM pg_range WHERE rngtypid = t.oid) END)
        FROM pg_type t JOIN user_schema s ON s.oid = typnamespace
        WHERE typtype IN ('e', 'd', 'r') AND ('pg_type'::regclass::oid, t.oid) NOT IN (TABLE of_extension)
        """;
}
