using Npgsql;

namespace BusinessDb.Connections;

/// <summary>
/// Keeps a wrong prepared statement from being used. Npgsql finds a prepared statement by its text alone, and remembers
/// its name, its columns and the types that the server chose for its parameters. All three can go out of date, and it
/// has no way to forget one. So from then on we end the text with a comment that it has not seen: the statement is
/// prepared afresh, and the old one ages out. The counters are the process's, since a borrowed connection goes back to a
/// pool that we never see. Until something goes wrong, they are 0 and the text is sent as written.
/// </summary>
internal static class Preparation
{
    private const string Mark = "\n/* businessdb ";

    // Statements share these by their hash. The price of sharing is to be prepared once more.
    private static readonly int[] Renewals = new int[1024];
    private static volatile bool _hasRenewed;
    private static int _generation;
    private static long _unique;

    /// <summary>A number that no text has held before.</summary>
    public static long Unique() => Interlocked.Increment(ref _unique);

    /// <summary>The text to send for a statement.</summary>
    public static string TextOf(string sql, Lease lease)
    {
        var unique = HasForeignColumns(sql) ? Unique() : lease.FreshStart;
        var scope = lease.CallerSettings?.ParseScope ?? 0;
        var age = _hasRenewed ? Volatile.Read(ref _generation) + (long)Volatile.Read(ref RenewalsOf(sql)) : 0;
        return unique == 0 && scope == 0 && age == 0 ? sql : $"{Bare(sql)}{Mark}{age:x}.{scope:x}.{unique:x} */";
    }

    /// <summary>Gives each statement of a batch the text to send.</summary>
    public static void Apply(NpgsqlBatch batch, Lease lease)
    {
        for (var i = 0; i < batch.BatchCommands.Count; i++)
        {
            batch.BatchCommands[i].CommandText = TextOf(batch.BatchCommands[i].CommandText, lease);
        }
    }

    /// <summary>What was prepared for this statement, on any connection, is never used again.</summary>
    public static void Renew(string sql)
    {
        Interlocked.Increment(ref RenewalsOf(sql));
        _hasRenewed = true;
    }

    /// <summary>The same for all statements, since the schema has changed and each would have to fail once to find out.</summary>
    public static void RenewAll()
    {
        Interlocked.Increment(ref _generation);
        _hasRenewed = true;
    }

    /// <summary>The columns of a <c>FETCH</c> or an <c>EXECUTE</c> are another statement's, and change with no error.</summary>
    private static bool HasForeignColumns(string sql) => FirstWord.IsEither(sql, "FETCH", "EXECUTE");

    private static ref int RenewalsOf(string sql) => ref Renewals[(uint)string.GetHashCode(Bare(sql)) % Renewals.Length];

    // Behind a semicolon, Npgsql would take the comment for a statement of its own.
    private static ReadOnlySpan<char> Bare(string sql) =>
        sql.EndsWith(" */", StringComparison.Ordinal) && sql.LastIndexOf(Mark, StringComparison.Ordinal) is >= 0 and var mark
            ? sql.AsSpan(0, mark)
            : sql.AsSpan().TrimEnd("; \t\r\n");
}
