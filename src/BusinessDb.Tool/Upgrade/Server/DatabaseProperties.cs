using BusinessDb.Tool.Connections;
using Npgsql;

namespace BusinessDb.Tool.Upgrade.Server;

/// <summary>Copies what <c>CREATE DATABASE … TEMPLATE</c> leaves behind.</summary>
internal static class DatabaseProperties
{
    // $1 is the source and $2 its clone. The server writes the statements, as it knows best how to quote.
    private const string Statements = """
        WITH source AS (SELECT * FROM pg_database WHERE datname = $1)
        SELECT statement FROM (
            SELECT 1, format('ALTER DATABASE %I OWNER TO %s', $2, datdba::regrole) FROM source

            UNION ALL
            SELECT 2, format('COMMENT ON DATABASE %I IS %L', $2, shobj_description(oid, 'pg_database')) FROM source

            -- No list of grants means the default ones, which the clone has already.
            UNION ALL
            SELECT 3, format('REVOKE ALL ON DATABASE %I FROM PUBLIC, %s', $2, datdba::regrole)
            FROM source WHERE datacl IS NOT NULL

            UNION ALL
            SELECT 4, format('GRANT %s ON DATABASE %I TO %s %s', privilege_type, $2,
                CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
                CASE WHEN is_grantable THEN 'WITH GRANT OPTION' END)
            FROM source, aclexplode(datacl)

            -- Given as one literal, a list of names would become one name.
            UNION ALL
            SELECT 5, CASE WHEN name IN ('search_path', 'temp_tablespaces') OR name ~ '^\w+_libraries$'
                THEN format('SELECT set_config(%L, %L, true); %s SET %I FROM CURRENT', name, value, target, name)
                ELSE format('%s SET %I TO %L', target, name, value) END
            FROM source JOIN pg_db_role_setting ON setdatabase = source.oid, unnest(setconfig) AS setting, LATERAL (
                SELECT split_part(setting, '=', 1) AS name, substr(setting, strpos(setting, '=') + 1) AS value,
                    CASE setrole WHEN 0 THEN format('ALTER DATABASE %I', $2)
                        ELSE format('ALTER ROLE %s IN DATABASE %I', setrole::regrole, $2) END AS target) AS parts

            UNION ALL
            SELECT 6, format('ALTER DATABASE %I CONNECTION LIMIT %s', $2, datconnlimit) FROM source
        ) AS statements (place, statement)
        ORDER BY place
        """;

    public static async Task CopyAsync(
        NpgsqlConnection connection, string source, string clone, CancellationToken cancellationToken)
    {
        foreach (var statement in await connection.ListAsync<string>(Statements, [source, clone], cancellationToken))
        {
            await connection.RunAsync(statement, [], cancellationToken);
        }
    }
}
