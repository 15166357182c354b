using System.Data.Common;
using System.Globalization;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>What has become of a write.</summary>
internal enum Fate
{
    Committed,
    Aborted,

    /// <summary>It stands in the transaction that asks.</summary>
    Ours,

    /// <summary>It is in another transaction that has not ended.</summary>
    Open,

    /// <summary>It is too long ago for the server to say.</summary>
    Forgotten,
}

/// <summary>Names the transaction or savepoint in which something was written, so that the server can be asked about it.</summary>
/// <param name="Transaction">The id of the top-level transaction.</param>
/// <param name="Write">The id of the savepoint, or the same again.</param>
internal sealed record Receipt(ulong Transaction, ulong Write)
{
    private const string OfTransaction = "SELECT pg_current_xact_id()::text AS businessdb_transaction";

    // No function gives a savepoint's id, but while it is open it holds a lock on that, and the innermost has the latest.
    private const string OfSavepoint = $"""
        {OfTransaction}, (
            SELECT transactionid::text FROM pg_catalog.pg_lock_status()
            WHERE pid = pg_backend_pid() AND locktype = 'transactionid' AND mode = 'ExclusiveLock'
            ORDER BY age(transactionid) LIMIT 1) AS businessdb_savepoint
        """;

    /// <summary>The query whose row <see cref="Read"/> takes. For a savepoint, it must follow the write.</summary>
    public static string Sql(bool ofSavepoint) => ofSavepoint ? OfSavepoint : OfTransaction;

    /// <param name="reader">A reader on that row.</param>
    /// <param name="xmin">The savepoint's id, if a written row has shown it.</param>
    public static Receipt Read(DbDataReader reader, uint? xmin)
    {
        var transaction = ulong.Parse(reader.GetString(0), CultureInfo.InvariantCulture);
        xmin ??= reader.FieldCount > 1 && !reader.IsDBNull(1) ? uint.Parse(reader.GetString(1), CultureInfo.InvariantCulture) : null;

        // An xmin is the low half of an id. A savepoint's comes after its transaction's, also across a wraparound.
        return new(transaction, transaction + (ulong)Math.Max(Distance(transaction, xmin ?? (uint)transaction), 0));
    }

    public static async Task<Receipt> OfSavepointAsync(Lease lease, CancellationToken cancellation)
    {
        Receipt? receipt = null;
        using var batch = new NpgsqlBatch(lease.Connection) { BatchCommands = { new NpgsqlBatchCommand(OfSavepoint) } };
        await lease.SendAsync(
            batch,
            async (reader, token) => receipt = await reader.ReadAsync(token).ConfigureAwait(false) ? Read(reader, xmin: null) : null,
            cancellation).ConfigureAwait(false);
        return receipt!;
    }

    /// <summary>Whether a row with this xmin was written no earlier than the transaction began to write.</summary>
    public bool MayOwn(uint xmin) => Distance(Transaction, xmin) >= 0;

    public async Task<Fate> AskAsync(Lease lease, CancellationToken cancellation)
    {
        using var batch = new NpgsqlBatch(lease.Connection);
        batch.BatchCommands.Add(
            new("SELECT pg_xact_status($1::text::xid8), pg_current_xact_id_if_assigned()::text IS NOT DISTINCT FROM $2")
            {
                Parameters = { Text(Write), Text(Transaction) },
            });
        var fate = Fate.Forgotten;

        // The question can fail, which must not abort the caller's transaction.
        var scope = lease.IsInTransaction is false ? WriteScope.None : WriteScope.Begin(lease).EndWith(batch);
        try
        {
            await lease.SendAsync(batch, ReadAsync, cancellation).ConfigureAwait(false);
            await scope.CommitAsync(cancellation).ConfigureAwait(false);
            return fate;
        }
        catch (PostgresException error) when (error is { SqlState: PostgresErrorCodes.InvalidParameterValue, File: "xid8funcs.c" })
        {
            // The id is in the future: a crash or a failover has lost the transaction.
            return Fate.Aborted;
        }
        finally
        {
            await scope.RollbackAsync().ConfigureAwait(false);
        }

        async ValueTask ReadAsync(NpgsqlDataReader reader, CancellationToken token)
        {
            await reader.ReadAsync(token).ConfigureAwait(false);
            fate = (reader.GetValue(0) as string) switch
            {
                "committed" => Fate.Committed,
                "aborted" => Fate.Aborted,
                "in progress" => reader.GetBoolean(1) ? Fate.Ours : Fate.Open,
                _ => Fate.Forgotten,
            };
        }
    }

    private static int Distance(ulong transaction, uint xmin) => unchecked((int)(xmin - (uint)transaction));

    private static NpgsqlParameter<string> Text(ulong id) => new() { TypedValue = id.ToString(CultureInfo.InvariantCulture) };
}
