using System.Text.RegularExpressions;
using BusinessDb.Tool.Connections;
using BusinessDb.Tool.Upgrade.Steps;

namespace BusinessDb.Tool.Upgrade.Running;

/// <summary>
/// What a failed <c>CREATE INDEX CONCURRENTLY</c> leaves behind. Such an index promises nothing, not even uniqueness, yet
/// <c>IF NOT EXISTS</c> takes it for the work done. It is never dropped for the user: one that someone else is still
/// building looks the same.
/// </summary>
internal sealed class InvalidIndexes(Database database, ScriptFile fix, IReadOnlyList<string[]> before)
{
    private const string Sql = """
        SELECT ARRAY[relname::text, format('%s.%I', relnamespace::regnamespace, relname)]
        FROM pg_index JOIN pg_class ON oid = indexrelid WHERE NOT indisvalid AND relkind = 'i' ORDER BY 1
        """;

    /// <summary>Notes those that are there before a fix runs.</summary>
    public static async Task<InvalidIndexes> NoteAsync(Database database, ScriptFile fix, CancellationToken cancellationToken) =>
        new(database, fix, await ListAsync(database, cancellationToken));

    public async Task<bool> AnyNamedAsync(CancellationToken cancellationToken) =>
        (await ListAsync(database, cancellationToken)).Exists(index => IsNamed(index[0]));

    /// <summary>How to remove those that are new, or that the fix names.</summary>
    public async Task<IEnumerable<string>> AdviceAsync(CancellationToken cancellationToken) =>
        from index in await ListAsync(database, cancellationToken)
        where IsNamed(index[0]) || !before.Any(old => old[1] == index[1])
        select $"Remove the invalid index first: DROP INDEX CONCURRENTLY {index[1]};";

    private static async Task<List<string[]>> ListAsync(Database database, CancellationToken cancellationToken)
    {
        await using var connection = await database.OpenAsync(cancellationToken);
        return await connection.ListAsync<string[]>(Sql, [], cancellationToken);
    }

    private bool IsNamed(string index) => fix.Statements.Any(statement => Regex.IsMatch(
        statement.Sql,
        $@"(?<![\w$]){Regex.Escape(index.Replace("\"", "\"\""))}(?![\w$])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant));
}
