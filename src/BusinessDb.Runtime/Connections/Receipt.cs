using System.Data.Common;
using System.Globalization;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>What has become of a write.</summary>
internal enum Fate
{
    Committed,
    Aborted,

    /// <summary>The server says committed. But it has restarted, and after a crash it gives a lost id to another.</summary>
    Unproven,

    /// <summary>It stands in the transaction that asks.</summary>
    Ours,

    /// <summary>It is in another transaction that has not ended.</summary>
    Open,

    /// <summary>It is too long ago for the server to say.</summary>
    Forgotten,
}

/// <summary>
/// Names the transaction or savepoint in which something was written, so that the server can be asked about it.
/// </summary>
/// <param name="transaction">The id of the top-level transaction.</param>
/// <param name="write">The id of the savepoint, or the same again.</param>
/// <param name="life">Tells the run of the server that gave these ids from any other.</param>
internal sealed class Receipt(ulong transaction, ulong write, string life)
{
    // The crash of one backend restarts the server without its postmaster, but resets the statistics.
    private const string Life = """
        extract(epoch FROM greatest(pg_postmaster_start_time(), pg_stat_get_bgwriter_stat_reset_time()))::text
        """;

    private const string OfTransaction =
        $"SELECT pg_current_xact_id()::text AS businessdb_transaction, {Life} AS businessdb_life";

    private const string Question = $"""
        SELECT pg_xact_status($1::text::xid8), pg_current_xact_id_if_assigned()::text IS NOT DISTINCT FROM $2, {Life} = $3
        """;

    // No function gives a savepoint's id, but while it is open it holds a lock on that, and the innermost has the latest.
    private const string OfSavepoint = $"""
        {OfTransaction}, (
            SELECT transactionid::text FROM pg_catalog.pg_lock_status()
            WHERE pid = pg_backend_pid() AND locktype = 'transactionid' AND mode = 'ExclusiveLock'
            ORDER BY age(transactionid) LIMIT 1) AS businessdb_savepoint
        """;

    /// <summary>The same for all writes of one transaction.</summary>
    public (ulong Id, string Life) Transaction => (transaction, life);

    /// <summary>The server has said so once, and need not be asked for each object that shares the receipt.</summary>
    public bool IsCommitted { get; private set; }

    /// <summary>The query whose row <see cref="Read"/> takes. For a savepoint, it must follow the write.</summary>
    public static string Sql(bool ofSavepoint) => ofSavepoint ? OfSavepoint : OfTransaction;

    /// <param name="reader">A reader on that row.</param>
    /// <param name="xmin">The savepoint's id, if a written row has shown it.</param>
    public static Receipt Read(DbDataReader reader, uint? xmin)
    {
        var transaction = ulong.Parse(reader.GetString(0), CultureInfo.InvariantCulture);
        xmin ??= reader.FieldCount > 2 && !reader.IsDBNull(2)
            ? uint.Parse(reader.GetString(2), CultureInfo.InvariantCulture)
            : null;

        // An xmin is the low half of an id. A savepoint's comes after its transaction's, also across a wraparound.
        var write = transaction + (ulong)Math.Max(Distance(transaction, xmin ?? (uint)transaction), 0);
        return new(transaction, write, reader.GetString(1));
    }

    public static async Task<Receipt> OfSavepointAsync(Lease lease, CancellationToken cancellation)
    {
        Receipt? receipt = null;
        using var batch = new NpgsqlBatch(lease.Connection) { BatchCommands = { new NpgsqlBatchCommand(OfSavepoint) } };
        await lease.SendAsync(
            batch,
            async (reader, token) =>
                receipt = await reader.ReadAsync(token).ConfigureAwait(false) ? Read(reader, xmin: null) : null,
            cancellation).ConfigureAwait(false);
        return receipt!;
    }

    /// <summary>Asks about several writes in one round trip.</summary>
    /// <returns>The fates of the first, and of as many others as the server got to.</returns>
    public static async Task<List<Fate>> AskAsync(Lease lease, List<Receipt> receipts, CancellationToken cancellation)
    {
        using var batch = new NpgsqlBatch(lease.Connection);
        receipts.ForEach(receipt => batch.BatchCommands.Add(receipt.ToQuestion()));
        var fates = new List<Fate>(receipts.Count);

        // The question can fail, which must not abort the caller's transaction.
        var scope = lease.IsInTransaction is false ? WriteScope.None : WriteScope.Begin(lease).EndWith(batch);
        try
        {
            await lease.SendAsync(batch, ReadAsync, cancellation).ConfigureAwait(false);
            await scope.CommitAsync(cancellation).ConfigureAwait(false);
            return fates;
        }
        catch (PostgresException error) when (
            error is { SqlState: PostgresErrorCodes.InvalidParameterValue, File: "xid8funcs.c" })
        {
            // The id is in the future: a crash or a failover has lost the transaction.
            return [.. fates, Fate.Aborted];
        }
        finally
        {
            await scope.RollbackAsync().ConfigureAwait(false);
        }

        async ValueTask ReadAsync(NpgsqlDataReader reader, CancellationToken token)
        {
            foreach (var receipt in receipts)
            {
                await reader.ReadAsync(token).ConfigureAwait(false);
                fates.Add(FateIn(reader));
                receipt.IsCommitted = fates[^1] is Fate.Committed;
                await reader.NextResultAsync(token).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Whether a row with this xmin was written no earlier than the transaction began to write.</summary>
    public bool MayOwn(uint xmin) => Distance(transaction, xmin) >= 0;

    private static Fate FateIn(NpgsqlDataReader reader) =>
        (Status: reader.GetValue(0) as string, IsOurs: reader.GetBoolean(1), IsSameLife: reader.GetBoolean(2)) switch
        {
            { Status: "committed", IsSameLife: true } => Fate.Committed,
            { Status: "committed" } => Fate.Unproven,
            { Status: "aborted" } or { IsOurs: true, IsSameLife: false } => Fate.Aborted,
            { Status: "in progress", IsOurs: true } => Fate.Ours,
            { Status: "in progress" } => Fate.Open,
            _ => Fate.Forgotten,
        };

    private static int Distance(ulong transaction, uint xmin) => unchecked((int)(xmin - (uint)transaction));

    private static NpgsqlParameter<string> Text(FormattableString text) =>
        new() { TypedValue = FormattableString.Invariant(text) };

    private NpgsqlBatchCommand ToQuestion() =>
        new(Question) { Parameters = { Text($"{write}"), Text($"{transaction}"), Text($"{life}") } };
}
