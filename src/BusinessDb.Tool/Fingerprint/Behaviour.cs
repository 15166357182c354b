namespace BusinessDb.Tool.Fingerprint;

/// <summary>
/// The facts that format 2 adds: what makes a schema act and refuse. Each query gives pairs of a fact and an expression,
/// of which only the constants count.
/// </summary>
internal static class Behaviour
{
    // "used" has what the expressions of an object name: the user's functions, sequences of no column, a policy's columns.
    private const string With = $"""
        {Structure.WithOwnObjects}, domain AS (
            SELECT t.oid, format('%I.%I', nspname, typname) AS name, typdefaultbin
            FROM pg_type t JOIN user_schema s ON s.oid = typnamespace
            WHERE typtype = 'd' AND ('pg_type'::regclass::oid, t.oid) NOT IN (TABLE of_extension)
        ), owned_sequence AS (
            SELECT objid AS oid, refobjid, refobjsubid FROM pg_depend JOIN pg_sequence ON seqrelid = objid
            WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass AND deptype IN ('a', 'i')
        ), used AS (
            SELECT classid, objid, 'using ' || string_agg(DISTINCT name COLLATE "C", ', ' ORDER BY name COLLATE "C") AS names
            FROM (
                SELECT classid, objid, format('%s.%I()', pronamespace::regnamespace, proname)
                FROM pg_depend JOIN pg_proc ON refclassid = 'pg_proc'::regclass AND oid = refobjid
                WHERE ('pg_proc'::regclass::oid, oid) NOT IN (TABLE of_extension) AND oid >= 16384
                UNION ALL
                SELECT classid, objid, seqrelid::regclass::text
                FROM pg_depend JOIN pg_sequence ON refclassid = 'pg_class'::regclass AND seqrelid = refobjid
                WHERE seqrelid NOT IN (SELECT oid FROM owned_sequence)
                UNION ALL
                SELECT classid, objid, quote_ident(attname)
                FROM pg_depend JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
                WHERE refclassid = 'pg_class'::regclass AND classid = 'pg_policy'::regclass
            ) AS parts (classid, objid, name)
            GROUP BY classid, objid
        )
        """;

    private const string Checks = $"""
        {With}
        SELECT ARRAY[concat_ws(' ', name, 'check',
                (SELECT '(' || string_agg(quote_ident(attname), ', ' ORDER BY attname) || ')'
                 FROM pg_attribute WHERE attrelid = conrelid AND attnum = ANY (conkey)),
                CASE WHEN connoinherit THEN 'no inherit' END, CASE WHEN NOT convalidated THEN 'not valid' END, names),
            pg_get_expr(conbin, conrelid)]
        FROM (SELECT oid, 0::oid, name FROM relation UNION ALL SELECT 0::oid, oid, name FROM domain) AS o (rel, type, name)
        JOIN pg_constraint c ON conrelid = rel AND contypid = type AND contype = 'c'
        LEFT JOIN used ON classid = 'pg_constraint'::regclass AND objid = c.oid
        """;

    private const string Defaults = $"""
        {With}
        SELECT ARRAY[concat_ws(' ', name, 'column', quote_ident(attname),
                CASE attgenerated WHEN 's' THEN 'generated stored' WHEN 'v' THEN 'generated virtual' ELSE 'default' END, names),
            pg_get_expr(adbin, adrelid)]
        FROM relation r JOIN pg_attrdef d ON adrelid = r.oid JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum
        LEFT JOIN used ON classid = 'pg_attrdef'::regclass AND objid = d.oid
        UNION ALL
        SELECT ARRAY[name || ' default', pg_get_expr(typdefaultbin, 0)] FROM domain WHERE typdefaultbin IS NOT NULL
        """;

    // A column's own sequence is known by its column, since its name can depend on what the table was once called.
    private const string Sequences = $"""
        {With}, sequence AS (
            SELECT seqrelid AS oid, concat_ws(' ', format_type(seqtypid, NULL), 'from', seqmin, 'to', seqmax,
                'start', seqstart, 'increment', seqincrement, CASE WHEN seqcycle THEN 'cycle' END) AS steps
            FROM pg_sequence WHERE ('pg_class'::regclass::oid, seqrelid) NOT IN (TABLE of_extension)
        )
        SELECT ARRAY[format('%s column %I %s %s', name, attname,
            CASE attidentity WHEN 'a' THEN 'identity always' WHEN 'd' THEN 'identity by default' ELSE 'sequence' END, steps), '']
        FROM sequence JOIN owned_sequence USING (oid) JOIN relation r ON r.oid = refobjid
        JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
        UNION ALL
        SELECT ARRAY[format('%I.%I (sequence %s)', nspname, relname, steps), '']
        FROM sequence JOIN pg_class c USING (oid) JOIN user_schema s ON s.oid = relnamespace
        WHERE c.oid NOT IN (SELECT oid FROM owned_sequence)
        """;

    // A unique index on plain columns is a fact of format 1 already. The bits of indoption: 1 descending, 2 nulls first.
    private const string Indexes = $"""
        {With}, part AS (
            SELECT indexrelid, place, place <= indnkeyatts AS is_key, concat_ws(' ',
                coalesce(quote_ident(attname), '<expression>'),
                (SELECT quote_ident(opcname) FROM pg_opclass WHERE oid = indclass[place - 1] AND NOT opcdefault),
                (ARRAY[NULL, 'desc nulls last', 'nulls first', 'desc'])[indoption[place - 1] + 1],
                (SELECT 'with ' || oprname FROM pg_constraint JOIN pg_operator o ON o.oid = conexclop[place]
                 WHERE conindid = indexrelid AND contype IN ('x', 'p', 'u'))) AS words
            FROM relation JOIN pg_index ON indrelid = oid
            CROSS JOIN unnest(indkey::int2[]) WITH ORDINALITY AS key (number, place)
            LEFT JOIN pg_attribute ON attrelid = indrelid AND attnum = number
        ), parts AS (
            SELECT indexrelid, '(' || string_agg(words, ', ' ORDER BY place) FILTER (WHERE is_key) || ')' AS keys,
                'include (' || string_agg(words, ', ' ORDER BY place) FILTER (WHERE NOT is_key) || ')' AS others
            FROM part GROUP BY indexrelid
        )
        SELECT ARRAY[concat_ws(' ', name,
                CASE WHEN indisexclusion THEN 'exclusion' WHEN indisunique THEN 'unique index' ELSE 'index' END,
                amname, keys, others, CASE WHEN indpred IS NOT NULL THEN 'partial' END,
                CASE WHEN NOT indimmediate THEN 'deferrable' END),
            concat_ws(' ', pg_get_expr(indexprs, indrelid), pg_get_expr(indpred, indrelid))]
        FROM relation r JOIN pg_index ON indrelid = r.oid JOIN parts USING (indexrelid)
        JOIN pg_class c ON c.oid = indexrelid JOIN pg_am a ON a.oid = relam
        WHERE indisvalid
          AND (NOT indisunique OR indisexclusion OR others IS NOT NULL OR indexprs IS NOT NULL OR indpred IS NOT NULL)
        """;

    // A body in quotes is stored as it was sent, so it is the same everywhere but for its line ends. Functions that
    // come with a range type are no work of the user's, and differ between versions.
    private const string Functions = $"""
        {With}
        SELECT ARRAY[concat_ws(' ', format('%I.%I', nspname, proname),
                CASE prokind WHEN 'p' THEN 'procedure' WHEN 'a' THEN 'aggregate' ELSE 'function' END,
                '(' || pg_get_function_identity_arguments(p.oid) || ')', 'returns ' || pg_get_function_result(p.oid),
                CASE WHEN prokind <> 'a' THEN concat_ws(' ', quote_ident(lanname),
                    CASE provolatile WHEN 'i' THEN 'immutable' WHEN 's' THEN 'stable' END,
                    CASE WHEN proisstrict THEN 'strict' END, CASE WHEN prosecdef THEN 'security definer' END,
                    (SELECT 'sets ' || string_agg(name, ', ' ORDER BY name COLLATE "C")
                     FROM unnest(proconfig) AS setting, lower(split_part(setting, '=', 1)) AS name),
                    'body ' || left(encode(sha256(convert_to(nullif(replace(prosrc, chr(13), ''), ''), 'UTF8')), 'hex'), 12))
                END,
                nullif(pronargdefaults, 0) || ' optional'),
            pg_get_expr(proargdefaults, 0)]
        FROM pg_proc p JOIN user_schema s ON s.oid = pronamespace JOIN pg_language l ON l.oid = prolang
        WHERE ('pg_proc'::regclass::oid, p.oid) NOT IN (SELECT classid, objid FROM pg_depend WHERE deptype IN ('e', 'i'))
        """;

    // The bits of tgtype: 1 for each row, 2 before, 64 instead of, and one for each event.
    private const string TriggersAndRules = $"""
        {With}, state (code, words) AS (VALUES ('D', 'disabled'), ('R', 'on replicas'), ('A', 'always'))
        SELECT ARRAY[concat_ws(' ', name, 'trigger', quote_ident(tgname),
                CASE WHEN tgtype & 2 <> 0 THEN 'before' WHEN tgtype & 64 <> 0 THEN 'instead of' ELSE 'after' END,
                (SELECT string_agg(event, ' or ' ORDER BY bit)
                 FROM (VALUES (4, 'insert'), (8, 'delete'), (16, 'update'), (32, 'truncate')) AS events (bit, event)
                 WHERE tgtype & bit <> 0),
                (SELECT 'of (' || string_agg(quote_ident(attname), ', ' ORDER BY attname) || ')'
                 FROM pg_attribute WHERE attrelid = tgrelid AND attnum = ANY (tgattr)),
                CASE WHEN tgtype & 1 <> 0 THEN 'for each row' END, CASE WHEN tgqual IS NOT NULL THEN 'conditional' END,
                CASE WHEN tginitdeferred THEN 'deferred' WHEN tgdeferrable THEN 'deferrable' END,
                (SELECT words FROM state WHERE code = tgenabled::text), 'runs', tgfoid::regprocedure),
            pg_get_triggerdef(t.oid)]
        FROM relation r JOIN pg_trigger t ON tgrelid = r.oid AND NOT tgisinternal
        UNION ALL
        SELECT ARRAY[concat_ws(' ', name, 'rule', quote_ident(rulename),
            'on', (ARRAY['select', 'update', 'insert', 'delete'])[ev_type::text::int], CASE WHEN is_instead THEN 'instead' END,
            (SELECT words FROM state WHERE code = ev_enabled::text)), '']
        FROM relation r JOIN pg_rewrite ON ev_class = r.oid AND ev_type <> '1'
        UNION ALL
        SELECT ARRAY[concat_ws(' ', format('%s.%I', pronamespace::regnamespace, proname), 'runs for event trigger',
            quote_ident(evtname), 'on', evtevent, (SELECT words FROM state WHERE code = evtenabled::text)), '']
        FROM pg_event_trigger e JOIN pg_proc p ON p.oid = evtfoid
        WHERE ('pg_event_trigger'::regclass::oid, e.oid) NOT IN (TABLE of_extension)
        """;

    private const string Policies = $"""
        {With}
        SELECT ARRAY[concat_ws(' ', name, 'policy', quote_ident(polname), CASE WHEN NOT polpermissive THEN 'restrictive' END,
                'for', CASE polcmd
                    WHEN 'r' THEN 'select' WHEN 'a' THEN 'insert' WHEN 'w' THEN 'update' WHEN 'd' THEN 'delete' ELSE 'all' END,
                (SELECT 'to ' || string_agg(quote_ident(rolname), ', ' ORDER BY rolname)
                 FROM pg_roles WHERE oid = ANY (polroles)),
                CASE WHEN polqual IS NOT NULL THEN 'filters' END, CASE WHEN polwithcheck IS NOT NULL THEN 'checks' END, names),
            concat_ws(' ', pg_get_expr(polqual, polrelid), pg_get_expr(polwithcheck, polrelid))]
        FROM relation r JOIN pg_policy p ON polrelid = r.oid
        LEFT JOIN used ON classid = 'pg_policy'::regclass AND objid = p.oid
        UNION ALL
        SELECT ARRAY[name || ' row security' || CASE WHEN relforcerowsecurity THEN ' forced' ELSE '' END, '']
        FROM relation JOIN pg_class USING (oid) WHERE relrowsecurity
        UNION ALL
        SELECT ARRAY[concat_ws(' ', name, option_name, CASE option_name WHEN 'check_option' THEN lower(option_value) END), '']
        FROM relation JOIN pg_class USING (oid), pg_options_to_table(reloptions)
        WHERE CASE WHEN option_name IN ('security_barrier', 'security_invoker') THEN option_value::boolean
            ELSE option_name = 'check_option' END
        """;

    public static IReadOnlyList<string> Queries { get; } =
        [Checks, Defaults, Sequences, Indexes, Functions, TriggersAndRules, Policies];
}
