using BusinessDb.Extensions.Live;
using static BusinessDb.Extensions.Live.SqlNames;

namespace BusinessDb;

/// <summary>The SQL that makes a table announce its changes to <see cref="WatchExtensions.WatchAsync"/>.</summary>
public static class ChangeTrigger
{
    private const string RowTrigger = "notify_row_";
    private const string TruncateTrigger = "notify_truncate_";

    /// <summary>A script that creates or replaces the schema's trigger function and the table's two triggers.</summary>
    /// <param name="channel">The channel to notify.</param>
    /// <param name="schema">The table's schema. Like all names here it is quoted, so its case counts.</param>
    /// <param name="table">The table.</param>
    /// <param name="keyColumns">The columns whose values to send. Every user of the database can listen.</param>
    public static string Sql(string channel, string schema, string table, params IEnumerable<string> keyColumns)
    {
        Check(channel, MaxBytes - TruncateTrigger.Length);
        Check(schema);
        Check(table);
        ArgumentNullException.ThrowIfNull(keyColumns);
        string[] key = [.. keyColumns];
        Array.ForEach(key, column => Check(column, argument: nameof(keyColumns)));

        var function = $"{Identifier(schema)}.businessdb_notify_v{ChangePayload.Version}";
        var target = $"{Identifier(schema)}.{Identifier(table)}";

        // The name is an argument because TG_TABLE_NAME would be a partition's.
        var arguments = $"{Literal(channel)}, {Literal($"{schema}.{table}")}";
        return $"""
            {Function(function)}

            CREATE OR REPLACE TRIGGER {Identifier(RowTrigger + channel)} AFTER INSERT OR UPDATE OR DELETE ON {target}
                FOR EACH ROW EXECUTE FUNCTION {function}({string.Join(", ", key.Select(Literal).Prepend(arguments))});
            CREATE OR REPLACE TRIGGER {Identifier(TruncateTrigger + channel)} AFTER TRUNCATE ON {target}
                EXECUTE FUNCTION {function}({arguments});

            """;
    }

    private static string Function(string name) => $$"""
        -- Arguments: the channel, the table's name, the key's columns.
        CREATE OR REPLACE FUNCTION {{name}}() RETURNS trigger LANGUAGE plpgsql AS $body$
        DECLARE
            change jsonb := jsonb_build_object('v', {{ChangePayload.Version}}, 'table', TG_ARGV[1], 'op', TG_OP);
            old_key jsonb := '{}';
            new_key jsonb := '{}';
            name text;
            old_value text;
            new_value text;
            payload text;
        BEGIN
            FOREACH name IN ARRAY TG_ARGV[2:] LOOP
                EXECUTE format('SELECT to_jsonb(($1).%1$I) #>> $3, to_jsonb(($2).%1$I) #>> $3', name)
                    INTO old_value, new_value USING OLD, NEW, '{}'::text[];
                old_key := old_key || jsonb_build_object(name, old_value);
                new_key := new_key || jsonb_build_object(name, new_value);
            END LOOP;

            -- An update sends both keys. PostgreSQL delivers equal payloads once.
            FOREACH payload IN ARRAY ARRAY[
                change || jsonb_build_object('key', CASE TG_OP WHEN 'INSERT' THEN new_key ELSE old_key END),
                change || jsonb_build_object('key', CASE TG_OP WHEN 'DELETE' THEN old_key ELSE new_key END)]
            LOOP
                -- A payload of 8000 bytes would fail the write, so a key that long is left out.
                PERFORM pg_notify(
                    TG_ARGV[0], CASE WHEN octet_length(payload) < 8000 THEN payload ELSE change::text END);
            END LOOP;
            RETURN NULL;
        END $body$;
        """;
}
