using BusinessDb.Tool.Connections;
using DbUp.Builder;
using DbUp.Postgresql;

namespace BusinessDb.Tool.Upgrade.Running;

/// <summary>DbUp's record of the scripts that have run, with a format version and a time that has a zone.</summary>
internal sealed class Journal(UpgradeConfiguration dbUp)
    : PostgresqlTableJournal(() => dbUp.ConnectionManager, () => dbUp.Log, Schema, "journal")
{
    private const int Format = 1;
    private const string Schema = "businessdb_upgrade";
    private const string Table = $"{Schema}.journal";

    /// <summary>The names of the scripts that have run. Nothing is written, not even a missing journal.</summary>
    public static async Task<IReadOnlyList<string>> ReadAsync(Database database, CancellationToken cancellationToken)
    {
        await using var connection = await database.OpenAsync(cancellationToken);
        if (await connection.ListAsync<bool>($"SELECT to_regclass('{Table}') IS NULL", [], cancellationToken) is [true])
        {
            return [];
        }

        var newer = $"SELECT format FROM {Table} WHERE format > {Format}";
        if (await connection.ListAsync<int>(newer, [], cancellationToken) is [var format, ..])
        {
            throw new ToolException(
                $"The journal of {database.Name} has format {format}, and this businessdb reads {Format}. " +
                "Update the tool.");
        }

        return await connection.ListAsync<string>($"SELECT scriptname FROM {Table}", [], cancellationToken);
    }

    // Left to a superuser, the table would make the owner's own pg_dump fail.
    protected override string CreateSchemaTableSql(string quotedPrimaryKeyName) => $"""
        CREATE SCHEMA IF NOT EXISTS {Schema};
        CREATE TABLE {Table} (
            scriptname text PRIMARY KEY,
            applied timestamptz NOT NULL,
            applied_by text NOT NULL,
            format integer NOT NULL);
        DO $$
        DECLARE
            owner regrole := (SELECT datdba FROM pg_database WHERE datname = current_database());
        BEGIN
            IF pg_has_role(owner::oid, 'USAGE') THEN
                EXECUTE format('ALTER SCHEMA {Schema} OWNER TO %s', owner);
                EXECUTE format('ALTER TABLE {Table} OWNER TO %s', owner);
            END IF;
        END $$
        """;

    protected override string GetInsertJournalEntrySql(string scriptName, string applied) =>
        $"INSERT INTO {Table} VALUES ({scriptName}, clock_timestamp(), session_user, {Format})";
}
