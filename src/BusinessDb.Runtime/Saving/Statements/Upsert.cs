using BusinessDb.CompilerServices;

namespace BusinessDb.Saving.Statements;

/// <summary>
/// An upsert compares the version only if it finds a row. If someone has deleted that, it inserts it again and counts
/// one row as usual. So its <c>DO UPDATE</c> leaves a mark in a setting that lasts for the transaction, and the mark is
/// checked. Testing <c>xmax</c> instead would fail on a view or a partitioned table.
/// </summary>
internal static class Upsert
{
    /// <summary>Follows each check, or the mark would vouch for the transaction's next upsert too. Its value is ''.</summary>
    public const string Wipe = $"set_config({Setting}, '', true)";

    private const string Setting = "'businessdb.updated'";

    /// <summary>What goes before the condition of its <c>DO UPDATE</c>, to leave the mark.</summary>
    public static string Mark(SaveStatement upsert) => $" set_config({Setting}, {MarkOf(upsert)}, true) IS NOT NULL AND ";

    /// <summary>The condition that the statement has updated a row.</summary>
    public static string HasUpdated(SaveStatement upsert) => $"current_setting({Setting}, true) = {MarkOf(upsert)}";

    /// <summary>A query that returns a row if it has.</summary>
    public static string Check(SaveStatement upsert) => $"SELECT {Wipe} AS businessdb_mark WHERE {HasUpdated(upsert)}";

    private static string MarkOf(SaveStatement upsert) => $"'{upsert.Versions[0].Index}'";
}
