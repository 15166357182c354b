using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.Connections;
using Npgsql;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>
/// Decides which columns an insert leaves to their defaults. A value that is set on a new object is stored only after the
/// insert, which must therefore succeed without it.
/// </summary>
internal sealed class DefaultRules(NpgsqlConnection connection)
{
    // A default is constant if it calls no function, casts aside.
    private const string ColumnsSql = """
        SELECT attnum::int, quote_ident(attname), attnotnull,
            attgenerated = '' AND attidentity <> 'a' AND (attidentity <> '' OR tree IS NOT NULL),
            CASE WHEN attidentity = '' AND tree::text !~ ':funcformat [03]|SQLVALUEFUNCTION' THEN
                format('CAST(%s AS %s)', pg_get_expr(tree, attrelid), format_type(atttypid, atttypmod)) END
        FROM pg_attribute JOIN pg_type t ON t.oid = atttypid LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum,
            coalesce(adbin, typdefaultbin) AS tree
        WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped
        """;

    // An expression that calls a function of the user's is left out, since that is not ours to run.
    private const string RulesSql = """
        WITH calling AS NOT MATERIALIZED (
            SELECT classid, objid FROM pg_depend WHERE refclassid IN ('pg_proc'::regclass, 'pg_operator'::regclass))
        SELECT CASE WHEN contype = 'c' THEN 'Check' WHEN condeferrable THEN 'DeferrableReference' ELSE 'Reference' END,
            quote_ident(conname), coalesce(conkey::int[], '{}'),
            CASE WHEN NOT EXISTS (SELECT FROM calling WHERE classid = c.tableoid AND objid = c.oid) THEN
                'NOT (' || pg_get_expr(conbin, conrelid) || ')' END
        FROM pg_constraint c WHERE conrelid = $1 AND contype IN ('c', 'f')
        UNION ALL
        SELECT 'Unique', quote_ident(relname),
            (indkey::int2[])[0:indnkeyatts - 1]::int[] || ARRAY(
                SELECT found[1]::int FROM regexp_matches(concat(indexprs, indpred), ':varattno (\d+)', 'g') AS found),
            CASE WHEN NOT EXISTS (SELECT FROM calling WHERE classid = c.tableoid AND objid = c.oid) THEN
                pg_get_expr(indpred, indrelid) END
        FROM pg_index JOIN pg_class c ON c.oid = indexrelid WHERE indrelid = $1 AND (indisunique OR indisexclusion)
        ORDER BY 2, 1
        """;

    private enum Kind
    {
        Check,
        Unique,
        Reference,
        DeferrableReference,
    }

    /// <summary>Each column that has a default, by its number, with the name of what could refuse that, or null.</summary>
    public Dictionary<int, string?> Of(Relation table)
    {
        var drawn = TableHabits.Load(connection, table.Oid).Drawn;
        var columns = connection.Rows(ColumnsSql, table.Oid, row => new Column(
            row.GetInt32(0), row.GetString(1), row.GetBoolean(2), row.GetBoolean(3), row[4] as string,
            drawn.Contains(table.Column(row.GetInt32(0))!.Name)));
        var rules = connection.Rows(RulesSql, table.Oid, row =>
            new Rule(Enum.Parse<Kind>(row.GetString(0)), row.GetString(1), row.GetFieldValue<int[]>(2), row[3] as string));
        var verdicts = columns.Where(column => column.HasDefault).ToDictionary(column => column.Number, _ => (string?)null);

        // A rule that two defaults satisfy together may fail once another rule has given one of them to the user.
        for (var isSettled = false; !isSettled;)
        {
            isSettled = true;
            foreach (var rule in rules)
            {
                var read = columns.FindAll(column => rule.Columns.Contains(column.Number));
                var left = read.FindAll(column => column.HasDefault && verdicts[column.Number] is null);
                var atRisk = left.FindAll(column => IsAtRisk(table, column, rule));
                if (atRisk.Count > 0 && CouldRefuse(table, rule, read, left))
                {
                    atRisk.ForEach(column => verdicts[column.Number] = rule.Name);
                    isSettled = false;
                }
            }
        }

        return verdicts;
    }

    private static bool IsAtRisk(Relation table, Column column, Rule rule) => rule.Kind switch
    {
        // Making keys stays the server's job, whichever function does it.
        Kind.Check => column.Constant is not null
            || !(column.IsDrawn || table.UniqueKeys.Any(key => key is [var only] && only == column.Number)),
        Kind.Unique => column.Constant is not null,

        // A number that was just drawn refers to nothing, unless that row may follow.
        _ when column.IsDrawn => rule is { Kind: Kind.Reference, Columns.Length: 1 },
        _ => column is { Constant: not null, IsNotNull: true },
    };

    private bool CouldRefuse(Relation table, Rule rule, List<Column> read, List<Column> left)
    {
        // Such a CHECK judges nothing that the user gives, so it is taken to pass unless it is seen to fail.
        var isOfDefaults = rule.Kind == Kind.Check && left.Count == read.Count;
        if (rule.Concern is null || (isOfDefaults && left.Exists(column => column.Constant is null)))
        {
            return !isOfDefaults;
        }

        var values = read.Select(column =>
            left.Contains(column) && column.Constant is { } constant ? $"{constant} AS {column.SqlName}" : column.SqlName);
        var row = $"SELECT {string.Join(", ", values)} FROM json_populate_record(NULL::{table.SqlName}, NULL) AS any_row";
        return CanHold(rule.Concern, row, isOfDefaults);
    }

    // The planner folds the constants in, and drops a condition that contradicts itself. It needs no right on the table.
    private bool CanHold(string condition, string row, bool isConstant)
    {
        Run("SAVEPOINT testing; SET LOCAL constraint_exclusion = on");
        try
        {
            var query = $"SELECT FROM ({row}) AS new WHERE {condition}";
            return isConstant
                ? Run($"SELECT 'holds' FROM ({query}) AS found").Count > 0
                : !Run($"EXPLAIN (COSTS OFF) {query}").Exists(line => line.Trim() == "One-Time Filter: false");
        }
        catch (PostgresException error) when (error.SqlState[..2] is "22" or "23" or "42")
        {
            // A CHECK that fails with an error refuses the value too.
            return error.SqlState[0] == '2' || !isConstant;
        }
        finally
        {
            Run("ROLLBACK TO testing; RELEASE testing");
        }
    }

    private List<string> Run(string sql) => connection.Rows(sql, null, row => row.GetString(0));

    private sealed record Column(int Number, string SqlName, bool IsNotNull, bool HasDefault, string? Constant, bool IsDrawn);

    /// <param name="Kind">What it demands.</param>
    /// <param name="Name">That of the constraint or index.</param>
    /// <param name="Columns">Those that it reads.</param>
    /// <param name="Concern">What holds for each row that it could refuse; null where that could be any.</param>
    private sealed record Rule(Kind Kind, string Name, int[] Columns, string? Concern);
}
